// The tree builder's types.
#include "TreeBuilder.h"
#include "clang/AST/DeclCXX.h"
#include "clang/AST/DeclTemplate.h"
#include "clang/Basic/SourceManager.h"

using namespace clang;

namespace relrepair {
namespace {

TypeClass classify(const clang::Type &Canonical) {
  if (Canonical.isDependentType() || Canonical.isUndeducedType())
    return TypeClass::Dependent;
  if (Canonical.isVoidType())
    return TypeClass::Void;
  if (Canonical.isBooleanType())
    return TypeClass::Bool;
  if (Canonical.isCharType())
    return TypeClass::Char;
  if (Canonical.isEnumeralType())
    return TypeClass::Enum;
  if (Canonical.isIntegerType())
    return TypeClass::Integer;
  if (Canonical.isRealFloatingType())
    return TypeClass::Real;
  if (Canonical.isPointerType())
    return TypeClass::Pointer;
  if (Canonical.isArrayType())
    return TypeClass::Array;
  return Canonical.isRecordType() ? TypeClass::Record : TypeClass::Other;
}

bool isGetter(const CXXMethodDecl &Method) {
  return Method.isConst() && Method.param_empty() && Method.getIdentifier() &&
         !Method.isDeleted() &&
         Method.getReturnType().getNonReferenceType()->isScalarType();
}

/// The types of the local \p Variable in the instances of its function.
llvm::SmallVector<QualType> typesInInstances(const VarDecl &Variable) {
  const auto *Function = dyn_cast<FunctionDecl>(Variable.getDeclContext());
  const FunctionTemplateDecl *Template =
      Function ? Function->getDescribedFunctionTemplate() : nullptr;
  llvm::SmallVector<QualType> Found;
  if (!Template)
    return Found;
  for (const FunctionDecl *Instance : Template->specializations())
    for (const Decl *Inside : Instance->decls())
      if (const auto *Local = dyn_cast<VarDecl>(Inside);
          Local && Local->getLocation() == Variable.getLocation())
        Found.push_back(Local->getType().getCanonicalType());
  return Found;
}

} // namespace

const Type *TreeBuilder::typeOf(const ValueDecl &Declared) {
  const Type *AsWritten = typeOf(Declared.getType());
  const auto *Variable = dyn_cast<VarDecl>(&Declared);
  if (!Variable || AsWritten->Class != TypeClass::Dependent ||
      !Variable->getType()->getContainedAutoType())
    return AsWritten;
  const llvm::SmallVector<QualType> Deduced = typesInInstances(*Variable);
  if (Deduced.empty())
    return AsWritten;
  if (llvm::all_equal(Deduced))
    return typeOf(Deduced.front());
  return Deduced.front()->isScalarType() ? AsWritten
                                         : typeOf(Context.UnknownAnyTy);
}

const Type *TreeBuilder::typeOf(const Expr &Written) {
  if (const auto *Name = dyn_cast<DeclRefExpr>(&Written);
      Name && Written.isTypeDependent())
    return typeOf(*Name->getDecl());
  const Type *Found = typeOf(Written.getType());
  // The braces of `int count{0}` are no operand, though they have its type.
  return isa<InitListExpr>(Written) && Found->Class != TypeClass::Array &&
                 Found->Class != TypeClass::Record
             ? typeOf(Context.UnknownAnyTy)
             : Found;
}

void TreeBuilder::addMembers(const RecordDecl &Record, Type &Into) {
  const auto *Class = dyn_cast<CXXRecordDecl>(&Record);
  auto AddGetter = [&](const Decl *Declared) {
    if (const auto *Method = dyn_cast<CXXMethodDecl>(Declared);
        Method && isGetter(*Method))
      Into.Members.push_back({Method->getNameAsString() + "()",
                              typeOf(Method->getReturnType()),
                              Method->getAccess() == AS_public, false});
  };
  if (Sources.isInSystemHeader(Record.getLocation())) {
    for (const char *Name : {"empty", "size"})
      if (Class)
        llvm::for_each(Class->lookup(&Context.Idents.get(Name)), AddGetter);
    return;
  }
  for (const FieldDecl *Field : Record.fields())
    if (Field->getIdentifier())
      Into.Members.push_back(
          {Field->getNameAsString(), typeOf(Field->getType()),
           Field->getAccess() == AS_public || Field->getAccess() == AS_none,
           !Field->getType().getNonReferenceType().isConstQualified()});
  if (!Class)
    return;
  llvm::for_each(Class->methods(), AddGetter);
  for (const CXXBaseSpecifier &Specifier : Class->bases()) {
    const Type *Base = typeOf(Specifier.getType());
    Into.Bases.push_back(Base);
    if (Base != &Into)
      llvm::append_range(Into.Bases, Base->Bases);
  }
}

const Type *TreeBuilder::typeOf(QualType Written) {
  if (Written.isNull())
    Written = Context.DependentTy;
  const clang::Type *Canonical =
      Written.getNonReferenceType().getCanonicalType().getTypePtr();
  if (const Type *Known = Types.lookup(Canonical))
    return Known;
  Type &Added = Tree.Types.emplace_back();
  // A record's members may lead back to it.
  Types[Canonical] = &Added;
  Added.Class = classify(*Canonical);
  Added.Spelling =
      QualType(Canonical, 0).getAsString(Context.getPrintingPolicy());
  if (Added.isNumber()) {
    Added.Bits = Context.getTypeSize(Canonical);
    Added.Signed = !Canonical->isUnsignedIntegerType();
  }
  if (Added.Class == TypeClass::Array && Canonical->isConstantArrayType() &&
      !Canonical->isIncompleteType() && Canonical->isConstantSizeType())
    Added.Bits = Context.getTypeSize(Canonical);
  if (Added.Class == TypeClass::Pointer) {
    Added.Element = typeOf(Canonical->getPointeeType());
    Added.ElementIsConst = Canonical->getPointeeType().isConstQualified();
  }
  if (Added.Class == TypeClass::Array)
    Added.Element = typeOf(cast<clang::ArrayType>(Canonical)->getElementType());
  if (const RecordDecl *Record = Canonical->getAsRecordDecl();
      Record && Record->getDefinition())
    addMembers(*Record->getDefinition(), Added);
  return &Added;
}

} // namespace relrepair

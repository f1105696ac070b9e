// The tree builder's types.
#include "TreeBuilder.h"
#include "clang/AST/DeclCXX.h"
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

} // namespace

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

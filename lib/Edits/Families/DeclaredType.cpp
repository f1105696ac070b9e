// declared-type: retypes a declaration, and the conversions that go with it.
#include "../Format.h"
#include "../Proposer.h"
#include "../Syntax.h"
#include "../Visitors.h"
#include <cmath>

namespace relrepair::edits {
namespace {

struct Retyping {
  llvm::StringRef From;
  llvm::StringRef To;
  Feature Kind;
  /// Whether it is also tried on all declarations of the type at once.
  bool AlsoEverywhere = false;
};

constexpr Retyping Retypings[] = {
    {"int", "long long", Feature::SignedTypeWidened, /*AlsoEverywhere=*/true},
    {"float", "double", Feature::FloatBecomesDouble, /*AlsoEverywhere=*/true},
    {"char", "int", Feature::CharBecomesInt},
    {"short", "int", Feature::SignedTypeWidened},
    {"unsigned int", "long long", Feature::UnsignedBecomesLongLong},
    {"unsigned short", "int", Feature::UnsignedShortBecomesInt},
    {"unsigned char", "int", Feature::CharBecomesInt},
    {"unsigned long", "long long", Feature::WideTypeBecomesSigned},
    {"unsigned long long", "long long", Feature::WideTypeBecomesSigned},
    {"long long", "unsigned long long", Feature::LongLongBecomesUnsigned},
    {"long", "unsigned long long", Feature::LongBecomesUnsigned},
    {"int", "double", Feature::IntBecomesDouble},
    {"long long", "double", Feature::LongLongBecomesDouble},
    {"double", "long double", Feature::DoubleBecomesLongDouble},
    {"double", "long long", Feature::RealBecomesInteger},
    {"float", "long long", Feature::RealBecomesInteger},
};

const Type &scalarOf(const Type &Declared) {
  return Declared.Element ? scalarOf(*Declared.Element) : Declared;
}

/// The words of a built-in type at the start of a declaration or function.
std::optional<Range> typeWordsOf(const Node &Declaration) {
  const llvm::StringRef TypeWords[] = {"int",    "long", "short", "unsigned",
                                       "signed", "char", "float", "double"};
  const llvm::StringRef Qualifiers[] = {"static", "const", "register", "inline",
                                        "constexpr"};
  std::optional<Range> Found;
  for (llvm::StringRef Rest = Declaration.Text;;) {
    llvm::StringRef Word = Rest.take_while(isWordLetter);
    auto Begin = static_cast<unsigned>(Declaration.Span.End - Rest.size());
    if (llvm::is_contained(TypeWords, Word))
      Found = Range{Found ? Found->Begin : Begin,
                    Begin + static_cast<unsigned>(Word.size())};
    else if (Found || !llvm::is_contained(Qualifiers, Word))
      return Found;
    Rest = Rest.drop_front(Word.size()).ltrim();
  }
}

/// The canonical spelling of what \p At declares, if it can be retyped.
llvm::StringRef declaredSpelling(const Node &At) {
  // A parameter's type must agree with the function's other declarations, and
  // differ from those of its overloads.
  if (const Symbol *Owner = At.Parent && At.Parent->is(NodeKind::Function)
                                ? At.Parent->Named
                                : nullptr;
      Owner && (Owner->Callable.IsOverloaded || !Owner->Callable.isEditable()))
    return "";
  if (At.is(NodeKind::Function) && At.Named && !At.Named->Callable.isEditable())
    return "";
  if (At.is(NodeKind::Function))
    return At.Token == "main" || !At.Named ? llvm::StringRef()
                                           : At.ValueType->Spelling;
  if (!At.is(NodeKind::Declaration) || At.Children.empty() ||
      (At.Parent && At.Parent->Token == "main") ||
      At.Children[0]->child(Role::Width))
    return "";
  return scalarOf(*At.Children.front()->ValueType).Spelling;
}

/// Whether the type of \p Expression follows that of one of \p Changed.
bool followsType(const Node &Expression,
                 llvm::ArrayRef<const Symbol *> Changed) {
  if (Expression.Named)
    return llvm::is_contained(Changed, Expression.Named);
  if (Expression.is(NodeKind::Subscript) || Expression.is(NodeKind::Call))
    return followsType(*Expression.Children[0], Changed);
  if (Expression.is(NodeKind::Cast) || Expression.isComparison() ||
      isLogical(Expression))
    return false;
  return llvm::any_of(Expression.Children, [&](const Node *Part) {
    return Part->Part != Role::Condition && followsType(*Part, Changed);
  });
}

/// Proposes one edit that gives \p Declarations the type \p To, and updates the
/// conversions that print or read what they declare.
void retype(llvm::ArrayRef<const Node *> Declarations, llvm::StringRef To,
            const FeatureVector &Features, Proposer &Out) {
  std::vector<Replacement> Parts;
  std::vector<const Symbol *> Changed;
  for (const Node *Declaration : Declarations)
    if (std::optional<Range> Words = typeWordsOf(*Declaration)) {
      Parts.push_back({Declaration->File, *Words, To.str()});
      if (Declaration->Named)
        Changed.push_back(Declaration->Named);
      else
        for (const Node *Variable : Declaration->Children)
          Changed.push_back(Variable->Named);
    }
  if (Parts.empty())
    return;
  bool ToReal = To.ends_with("double");
  for (const Node &Call : Out.tree().Nodes)
    for (const FormattedArgument &Use : formattedArguments(Call)) {
      bool StaysAsItIs = Use.Spec.Letter == 's' ||
                         (Use.Spec.Letter == 'c' && !Use.Reads) ||
                         (!ToReal && !Use.Reads && !Use.Argument->Named &&
                          Use.Argument->ValueType->isReal());
      if (!StaysAsItIs && followsType(*Use.Argument, Changed))
        Parts.push_back(
            {Call.File, Use.Spec.TypePart, conversionFor(To, Use.Reads).str()});
    }
  const Node &First = *Declarations.front();
  bool IsLocal = Declarations.size() == 1 && First.Function &&
                 First.Parent != First.Function;
  Out.propose(IsLocal ? First.Parent : nullptr, Parts, Features);
}

/// Whether a declared variable starts as a string, or some use of it needs an
/// integer or a pointer to its present type.
bool needsPresentType(const Node &Declaration, llvm::StringRef To) {
  bool ToReal = To.ends_with("double");
  if (anyNode(Declaration, [](const Node &Part) {
        return Part.is(NodeKind::String) && Part.Part == Role::Initializer;
      }))
    return true;
  for (const Node *Variable : Declaration.Children)
    for (const Node *Use : Variable->Named ? Variable->Named->Uses
                                           : std::vector<const Node *>()) {
      if (Use->Parent && Use->Parent->Overloaded && !Use->Parent->FromLibrary)
        return true;
      if (mustKeepType(*Use))
        return true;
      if (Use->ValueType->isAddress() &&
          (Use->Part == Role::Argument ||
           Variable->ValueType->Class == TypeClass::Pointer) &&
          Variable->ValueType->Element->Bits == 8)
        return true;
      for (const Node *Outer = Use;
           ToReal && Outer->Parent && Outer->Parent->isExpression();
           Outer = Outer->Parent)
        if (Outer->Parent->isBinary({"%", "%=", "&", "|", "^", "<<", ">>"}) ||
            (Outer->Parent->isBinary({"+", "-", "+=", "-="}) &&
             Outer->Parent->ValueType->isAddress()) ||
            (Outer->Parent->is(NodeKind::Subscript) &&
             Outer->Part == Role::Right))
          return !Outer->Parent->Overloaded;
    }
  return false;
}

void widenBitField(const Node &Width, Proposer &Out) {
  const auto Bits = static_cast<int64_t>(Width.Parent->ValueType->Bits);
  const int64_t Old = Width.Value.value_or(Bits);
  for (int64_t Added : {1, 2, 3, 4, 8, 16})
    if (Old + Added <= Bits)
      Out.replace(Width, llvm::Twine(Old + Added),
                  FeatureVector(Feature::BitFieldWidened)
                      .with(Feature::BitsAdded, std::log2(Added)));
}

} // namespace

void declaredType(const Node &At, Proposer &Out) {
  if (At.Part == Role::Width)
    widenBitField(At, Out);
  llvm::StringRef From = declaredSpelling(At);
  for (const Retyping &Row : Retypings)
    if (Row.From == From && !needsPresentType(At, Row.To))
      retype(&At, Row.To, Row.Kind, Out);
}

void widenEverything(Proposer &Out) {
  for (const Retyping &Row : Retypings) {
    if (!Row.AlsoEverywhere)
      continue;
    std::vector<const Node *> Declarations;
    for (const Node &At : Out.tree().Nodes)
      if (declaredSpelling(At) == Row.From)
        Declarations.push_back(&At);
    if (Declarations.size() > 1)
      retype(Declarations, Row.To, {Row.Kind, Feature::InAllDeclarations}, Out);
  }
}

} // namespace relrepair::edits

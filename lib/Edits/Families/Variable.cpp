// variable: reads or writes something else that is in scope.
#include "../Syntax.h"
#include "../Synthesis.h"
#include "../Values.h"
#include "../Visitors.h"
#include <cmath>

namespace relrepair::edits {
namespace {

bool isInterchangeable(const Type &Old, const Type &New) {
  if (Old.Class == TypeClass::Array && New.Class == TypeClass::Array)
    return Old.Element == New.Element;
  return &Old == &New;
}

/// Proposes each of \p Choices, which have one type, in place of \p At.
void replaceWith(const Node &At, llvm::ArrayRef<Operand> Choices,
                 const FeatureVector &Features, Proposer &Out) {
  // Only numbers that are read share a stand-in: in C a ?: cannot be assigned
  // to, and it would make an array decay to a pointer.
  StandIns Code;
  if (!At.Frozen && !isWritten(At) && Choices.front().ValueType->isNumber())
    Code = standIn(At, pickExpression(textsOf(Choices), 0));
  for (auto [Index, Choice] : llvm::enumerate(Choices)) {
    if (makesPointless(At, Choice.Text))
      continue;
    Edit &Proposed = Out.replace(At, Choice.Text, Features + Choice.Features);
    Proposed.Code = Code;
    Proposed.Arguments[0] = static_cast<int64_t>(Index);
    Proposed.Mistake = mistake(At.Text, Choice.Text);
  }
}

/// Proposes \p Choices in place of a number that is read. A real never replaces
/// an integer.
void replaceNumber(const Node &At, std::vector<Operand> Choices,
                   const FeatureVector &Features, Proposer &Out) {
  llvm::erase_if(Choices, [&](const Operand &Choice) {
    // Another type may make a user's operator ambiguous.
    return Choice.Text == At.Text ||
           (((At.Parent->Overloaded && !At.Parent->FromLibrary) ||
             mustKeepType(At)) &&
            Choice.ValueType != At.ValueType) ||
           (Choice.ValueType->isReal() && !At.ValueType->isReal());
  });
  for (const auto &Group : groupByType(Choices))
    replaceWith(At, Group,
                Features.with(Feature::ChangesOperandType,
                              Group.front().ValueType != At.ValueType),
                Out);
}

void replaceMember(const Node &At, Proposer &Out) {
  const std::vector<const Node *> Taken = casesBeside(At);
  std::vector<llvm::StringRef> Names;
  for (const Symbol &Other : Out.tree().Symbols)
    if (Other.Kind == At.Named->Kind && Other.Family == At.Named->Family &&
        Other.ValueType == At.Named->ValueType && !Other.FromLibrary &&
        !Other.Name.empty() && isAccessible(Other, At) &&
        (!Other.ReadOnly || At.Named->ReadOnly) &&
        std::ranges::find(Taken, &Other, &Node::Named) == Taken.end())
      Names.emplace_back(Other.Name);
  const double Choices = std::max(1.0, static_cast<double>(Names.size()) / 2);
  for (llvm::StringRef Name : Names)
    Out.retype(At, Name,
               FeatureVector(Feature::MemberReplaced)
                   .with(Feature::MemberChoices, std::log2(Choices)));
}

} // namespace

void variable(const Node &At, Proposer &Out) {
  if (!At.Function || !At.isExpression())
    return;
  if (At.Named && !At.Token.empty() &&
      ((At.is(NodeKind::Member) && At.Named->Kind == SymbolKind::Field) ||
       At.Named->Kind == SymbolKind::Enumerator)) {
    replaceMember(At, Out);
    return;
  }
  if (!At.is(NodeKind::Name) ||
      (!At.Named->Declaration && At.Named->Kind != SymbolKind::Field) ||
      At.Named->Kind == SymbolKind::Function || At.Part == Role::Extent ||
      At.Part == Role::CaseValue)
    return;
  std::vector<Operand> Choices = Out.scope().variables(Point::before(At));
  bool IsNumber = isReadNumber(At);
  llvm::erase_if(Choices, [&](const Operand &Choice) {
    if (IsNumber)
      return !Choice.ValueType->isNumber();
    return Choice.Text == At.Text ||
           (!Choice.Assignable && !At.Named->ReadOnly) ||
           !isInterchangeable(*At.ValueType, *Choice.ValueType);
  });
  Choices.resize(std::min(Choices.size(), IsNumber
                                              ? limits::MaxNumberReplacements
                                              : limits::MaxOtherReplacements));
  if (IsNumber)
    replaceNumber(At, Choices, Feature::VariableReplaced, Out);
  else if (!Choices.empty())
    replaceWith(At, Choices,
                {Feature::VariableReplaced, Feature::ReplacedIsNotReadNumber},
                Out);
}

void operandExpression(const Node &At, Proposer &Out) {
  bool IsAccess = At.is(NodeKind::Name) || At.is(NodeKind::Subscript) ||
                  At.is(NodeKind::Member) || At.is(NodeKind::Call) ||
                  At.is(NodeKind::Sizeof);
  bool IsIndex =
      At.Parent && At.Parent->is(NodeKind::Subscript) && isArithmetic(At);
  if (!(IsAccess || IsIndex || isLiteral(At)) || !isReadNumber(At) ||
      At.Frozen ||
      (At.Parent->is(NodeKind::Return) && At.Function->Token == "main"))
    return;
  std::vector<Operand> Choices =
      Out.scope().numbers(Point::before(At), limits::MaxNumberReplacements);
  if (isLiteral(At) && namesTruthValue(At))
    llvm::erase_if(Choices, [](const Operand &Choice) {
      return Choice.ValueType->Class != TypeClass::Bool;
    });
  if (At.is(NodeKind::Name))
    llvm::erase_if(Choices,
                   [](const Operand &Choice) { return Choice.IsVariable; });
  replaceNumber(At, Choices, Feature::OperandReplaced, Out);
  if (isLiteral(At) || !isPure(At) ||
      (mustKeepType(At) && At.ValueType->Spelling != "int"))
    return;
  StandIns Code = standIn(At, "((int)" + argument(0) + ")");
  std::vector<Constant> Values =
      Out.scope().constants(Point::before(At), limits::MaxConstantReplacements);
  Values.insert(
      Values.begin(),
      {{Out.number(0, *At.ValueType), 0, false, Feature::ReplacementIsZero},
       {Out.number(1, *At.ValueType), 1, false, Feature::ReplacementIsOne}});
  for (const Constant &Value : Values) {
    if (Value.IsCharacter || Value.Value < 0 ||
        makesPointless(At, Value.Text, Value.Value) ||
        (At.ValueType->Class == TypeClass::Bool && Value.Value > 1))
      continue;
    Edit &Proposed = Out.replace(
        At, Value.Text, Value.Features.with(Feature::OperandBecomesConstant));
    Proposed.Code = Code;
    Proposed.Arguments[0] = Value.Value;
  }
}

} // namespace relrepair::edits

// variable: reads or writes something else that is in scope.
#include "../Syntax.h"
#include "../Synthesis.h"
#include "../Values.h"
#include "../Visitors.h"

namespace relrepair::edits {
namespace {

constexpr size_t MaxChoices = 14;

bool isInterchangeable(const Type &Old, const Type &New) {
  if (Old.Class == TypeClass::Array && New.Class == TypeClass::Array)
    return Old.Element == New.Element;
  return &Old == &New;
}

/// Proposes each of \p Choices, which have one type, in place of \p At.
void replaceWith(const Node &At, llvm::ArrayRef<Operand> Choices, double Cost,
                 Proposer &Out) {
  // C has no conditional lvalue, and arrays would lose their bounds.
  StandIns Code;
  if (!At.Frozen && !isWritten(At) && Choices.front().ValueType->isNumber())
    Code = standIn(At, pickExpression(textsOf(Choices), 0));
  for (auto [Index, Choice] : llvm::enumerate(Choices)) {
    Edit &Made = Out.replace(At, Choice.Text, Cost + Choice.Cost);
    Made.Code = Code;
    Made.Arguments[0] = static_cast<int64_t>(Index);
    Made.Mistake = mistake(At.Text, Choice.Text);
  }
}

/// Other numbers for a number that is read. A real never stands for an integer.
void replaceNumber(const Node &At, std::vector<Operand> Choices, double Cost,
                   Proposer &Out) {
  llvm::erase_if(Choices, [&](const Operand &Choice) {
    return Choice.Text == At.Text ||
           (Choice.ValueType->isReal() && !At.ValueType->isReal());
  });
  for (const auto &Group : groupByType(Choices))
    replaceWith(At, Group,
                Cost + (Group.front().ValueType == At.ValueType ? 0 : 0.7),
                Out);
}

void replaceMember(const Node &At, Proposer &Out) {
  const std::vector<const Node *> Taken = casesBeside(At);
  for (const Symbol &Other : Out.tree().Symbols)
    if (Other.Kind == At.Named->Kind && Other.Family == At.Named->Family &&
        Other.ValueType == At.Named->ValueType && !Other.FromLibrary &&
        !Other.Name.empty() &&
        std::ranges::find(Taken, &Other, &Node::Named) == Taken.end())
      Out.retype(At, Other.Name, 2.8);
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
  Choices.resize(
      std::min(Choices.size(), IsNumber ? MaxChoices : MaxChoices / 2));
  if (IsNumber)
    replaceNumber(At, Choices, 2.8, Out);
  else if (!Choices.empty())
    replaceWith(At, Choices, 3.2, Out);
}

void operandExpression(const Node &At, Proposer &Out) {
  bool IsAccess = At.is(NodeKind::Name) || At.is(NodeKind::Subscript) ||
                  At.is(NodeKind::Member) || At.is(NodeKind::Call);
  bool IsIndex =
      At.Parent && At.Parent->is(NodeKind::Subscript) && isArithmetic(At);
  if (!(IsAccess || IsIndex || isLiteral(At)) || !isReadNumber(At) ||
      At.Frozen ||
      (At.Parent->is(NodeKind::Return) && At.Function->Token == "main"))
    return;
  std::vector<Operand> Choices =
      Out.scope().numbers(Point::before(At), MaxChoices);
  if (At.is(NodeKind::Name))
    llvm::erase_if(Choices,
                   [](const Operand &Choice) { return Choice.IsVariable; });
  replaceNumber(At, Choices, 3.6, Out);
  if (isLiteral(At) || !isPure(At))
    return;
  // A constant is the likeliest way to fit one test by accident.
  StandIns Code = standIn(At, "((int)" + argument(0) + ")");
  std::vector<Constant> Values = Out.scope().constants(Point::before(At), 6);
  Values.insert(Values.begin(), {{"0", 0, false, -0.6}, {"1", 1, false, -0.3}});
  for (const Constant &Value : Values) {
    if (Value.IsCharacter || Value.Value < 0)
      continue;
    Edit &Made = Out.replace(At, Value.Text, 5.2 + Value.Cost);
    Made.Code = Code;
    Made.Arguments[0] = Value.Value;
  }
}

} // namespace relrepair::edits

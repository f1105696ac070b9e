// missing-guard: protects an operation from null, empty, zero or a bad index,
// and gives a recursion its base case.
#include "../Exits.h"
#include "../Syntax.h"
#include "../Visitors.h"

namespace relrepair::edits {
namespace {

/// What can go wrong in one operation.
struct Hazard {
  const Node *Operand;
  /// The tests that hold when it does, and when it does not.
  std::string Unsafe, Safe;
  Feature Kind;
};

bool hasMember(const Type &Record, llvm::StringRef Text) {
  return std::ranges::find(Record.Members, Text, &Member::Text) !=
         Record.Members.end();
}

bool isDereferenced(const Node &Pointer) {
  const Node &User = *Pointer.Parent;
  if (Pointer.Part == Role::Argument)
    return (calleeName(User).starts_with("str") ||
            calleeName(User).starts_with("mem")) &&
           User.Children[0]->Named && User.Children[0]->Named->FromLibrary;
  return User.is(NodeKind::Member) || User.isUnary({"*"}) ||
         (User.is(NodeKind::Subscript) && Pointer.Part == Role::Left);
}

std::vector<Hazard> indexHazards(const Node &Index, const Proposer &Out) {
  const Node &Indexed = *Index.Parent->Children[0];
  const std::string Text = operandText(Index, precedenceOf("<") + 1);
  std::string Size;
  if (hasMember(*Indexed.ValueType, "size()") && isPure(Indexed))
    Size = operandText(Indexed, UnaryPrecedence + 1) + ".size()";
  if (const Node *Declared =
          Indexed.Named ? Indexed.Named->Declaration : nullptr;
      Declared && Declared->child(Role::Extent) &&
      Indexed.ValueType->Class == TypeClass::Array)
    Size = operandText(*Declared->child(Role::Extent), precedenceOf("<") + 1);
  std::vector<Hazard> Found;
  if (!Size.empty())
    Found.push_back({&Index, Out.binary(Text, ">=", Size),
                     Out.binary(Text, "<", Size), Feature::BoundsGuardAdded});
  if (Index.ValueType->Signed && (!Size.empty() || Index.isBinary({"-"})))
    Found.push_back({&Index, Out.binary(Text, "<", "0"),
                     Out.binary(Text, ">=", "0"), Feature::BoundsGuardAdded});
  return Found;
}

std::vector<Hazard> hazardsOf(const Node &Operand, const Proposer &Out) {
  const Node &User = *Operand.Parent;
  if (isLiteral(Operand) || Operand.Text.size() > limits::MaxGuardedOperand ||
      Operand.Text.contains('\n') || !isPure(Operand))
    return {};
  const std::string Text = operandText(Operand, UnaryPrecedence + 1);
  if (Operand.ValueType->Class == TypeClass::Pointer &&
      (Operand.Named || Operand.is(NodeKind::Subscript) ||
       Operand.is(NodeKind::Call)) &&
      isDereferenced(Operand))
    return {{&Operand, Out.nullTest(Text, true), Out.nullTest(Text, false),
             Feature::NullGuardAdded}};
  if (User.isBinary({"/", "%", "/=", "%="}) && Operand.Part == Role::Right &&
      Operand.ValueType->isNumber())
    return {{&Operand, Out.binary(Text, "==", "0"), Out.binary(Text, "!=", "0"),
             Feature::ZeroGuardAdded}};
  if (hasMember(*Operand.ValueType, "empty()") &&
      ((User.is(NodeKind::Member) &&
        llvm::is_contained(
            {"front", "back", "top", "pop", "pop_back", "pop_front", "peek"},
            User.Token)) ||
       (User.is(NodeKind::Subscript) && User.Children[1]->Value == 0)))
    return {{&Operand, Text + ".empty()", "!" + Text + ".empty()",
             Feature::EmptyGuardAdded}};
  if (User.is(NodeKind::Subscript) && Operand.Part == Role::Right &&
      Operand.ValueType->Class == TypeClass::Integer)
    return indexHazards(Operand, Out);
  return {};
}

/// Whether the same operation has been done on the way to this one, so that a
/// crash would have come there.
bool isRepeated(const Hazard &Risk, const Node &Statement,
                const Proposer &Out) {
  const Node &Operand = *Risk.Operand;
  for (const Node *Earlier = &Statement; Earlier;
       Earlier = sibling(*Earlier, -1)) {
    bool IsWritten = false;
    bool IsUsed = false;
    forEachNode(*Earlier, [&](const Node &Part) {
      if (Part.Text != Operand.Text || Part.Span.Begin >= Operand.Span.Begin)
        return;
      IsWritten |= isWritten(Part);
      IsUsed |= Part.isExpression() && statementAround(Part) == Earlier &&
                !anyNode(*Earlier, isLogical) && !hazardsOf(Part, Out).empty();
    });
    if (IsWritten || IsUsed || Earlier->is(NodeKind::Label))
      return !IsWritten && IsUsed;
  }
  return false;
}

Edit &proposeExit(Gap Where, llvm::StringRef Condition, const Exit &Way,
                  Feature Kind, Proposer &Out) {
  return proposeInsertion(Where, Way.guard(Condition, Out),
                          Way.Features.with(Kind), Out);
}

/// Puts the test into the condition that holds the operation, if there is one.
void guardClause(const Hazard &Risk, Proposer &Out) {
  const Node *Clause = Risk.Operand;
  while (Clause->isExpression() &&
         (!isTested(*Clause) || Clause->Parent->isUnary({"!"}) ||
          Clause->Parent->is(NodeKind::Parentheses)))
    Clause = Clause->Parent;
  if (!Clause->isExpression())
    return;
  for (llvm::StringRef Operator : {"&&", "||"}) {
    std::string Test = Operator == "&&" ? Risk.Safe : Risk.Unsafe;
    if (Clause->is(NodeKind::Parentheses) &&
        llvm::StringRef(Test).contains('='))
      Test = ("(" + llvm::Twine(Test) + ")").str();
    const int Precedence = precedenceOf(Operator);
    Out.replace(
           *Clause,
           fitted(Out.binary(Test, Operator, operandText(*Clause, Precedence)),
                  Precedence, *Clause),
           FeatureVector(Risk.Kind).with(Feature::ClauseIsAlternative,
                                         Operator == "||"))
        .Prevents = Mishap::Crash;
  }
}

void guardOperation(const Hazard &Risk, Proposer &Out) {
  const Node *Statement = statementAround(*Risk.Operand);
  if (!Statement || Statement->Frozen || isRepeated(Risk, *Statement, Out))
    return;
  guardClause(Risk, Out);
  const Gap Where{Statement, Gap::Side::Before};
  // A guard before a loop would protect only its first pass.
  const bool ChangesInLoop =
      Statement->isLoop() && anyNode(*Risk.Operand, [&](const Node &Part) {
        return Part.is(NodeKind::Name) && modifies(*Statement, *Part.Named);
      });
  if (Statement->Part == Role::Else || ChangesInLoop ||
      !Out.scope().fits(*Risk.Operand, Where.point()))
    return;
  for (const Exit &Way : exitsAt(Where, Out))
    proposeExit(Where, Risk.Unsafe, Way, Risk.Kind, Out).Prevents =
        Mishap::Crash;
  if (Statement->is(NodeKind::ExpressionStatement) && isItem(*Statement))
    Out.replace(*Statement,
                indentedAs(*Statement,
                           withBody(Out.ifHead(Risk.Safe),
                                    unindented(*Statement, Out), Out),
                           Out),
                {Risk.Kind, Feature::GuardSkipsOneStatement})
        .Prevents = Mishap::Crash;
}

std::vector<const Symbol *> parametersOf(const Node &Function) {
  std::vector<const Symbol *> Parameters;
  for (const Node *Declaration : Function.Children)
    if (Declaration->is(NodeKind::Declaration))
      for (const Node *Variable : Declaration->Children)
        if (Variable->Named && !Variable->Named->Name.empty())
          Parameters.push_back(Variable->Named);
  return Parameters;
}

void addBaseCases(Gap Where, Proposer &Out) {
  const Node &Function = *Where.Anchor->Function;
  const std::vector<const Symbol *> Parameters = parametersOf(Function);
  for (const Symbol *Counter : Parameters) {
    if (Counter->ValueType->Class != TypeClass::Integer)
      continue;
    std::vector<Exit> Exits = exitsAt(Where, Out);
    std::vector<std::string> Tests{Out.binary(Counter->Name, "<=", "0"),
                                   Out.binary(Counter->Name, "<=", "1")};
    for (const Symbol *Other : Parameters) {
      if (Other->ValueType == Function.ValueType)
        Exits.push_back(
            {{"return " + Other->Name + ";"}, Feature::LikelierExits});
      if (Other != Counter && Other->ValueType == Counter->ValueType)
        for (llvm::StringRef Relation : {">", ">="})
          Tests.push_back(Out.binary(Counter->Name, Relation, Other->Name));
    }
    for (const std::string &Test : Tests)
      for (const Exit &Way : Exits)
        proposeExit(Where, Test, Way, Feature::BaseCaseAdded, Out);
  }
}

/// A function that links or copies one object into another often breaks when
/// they are the same.
void addAliasGuards(Gap Where, Proposer &Out) {
  const Node &Function = *Where.Anchor->Function;
  const std::vector<const Symbol *> Parameters = parametersOf(Function);
  std::vector<std::string> Tests;
  for (auto [Index, First] : llvm::enumerate(Parameters)) {
    for (const Symbol *Second : llvm::drop_begin(Parameters, Index + 1))
      if (First->ValueType->Class == TypeClass::Pointer &&
          First->ValueType->Element->Class == TypeClass::Record &&
          First->ValueType->Element == Second->ValueType->Element)
        Tests.push_back(Out.binary(First->Name, "==", Second->Name));
    if (Function.Named && Function.Named->Callable.HasThis &&
        First->IsReference && First->ValueType == Function.Named->Owner)
      Tests.push_back(Out.binary("this", "==", "&" + First->Name));
  }
  if (Tests.empty())
    return;
  // There is nothing to do, which is no error. So the usual result goes first.
  const llvm::StringRef Last = Where.Anchor->Parent->Children.back()->Text;
  for (const Exit &Way : exitsAt(Where, Out)) {
    const bool IsUsual = Way.Statements == std::vector{Last.str()} ||
                         Way.Statements[0] == "return;";
    for (const std::string &Test : Tests)
      proposeInsertion(Where, Way.guard(Test, Out),
                       IsUsual ? FeatureVector(Feature::AliasGuardAdded)
                               : Way.Features.with(Feature::AliasGuardAdded)
                                     .with(Feature::AliasGuardFails),
                       Out);
  }
}

/// A declaration, an assertion, or an if that refuses a bad argument.
bool isPreamble(const Node *Statement) {
  if (!Statement->is(NodeKind::If))
    return Statement->is(NodeKind::Declaration) ||
           Statement->is(NodeKind::Empty) ||
           Statement->Text.contains_insensitive("assert");
  const Node *Then = Statement->child(Role::Then);
  return Then && !Statement->child(Role::Else) && leaves(*Then) &&
         !anyNode(*Then, [](const Node &Part) {
           return Part.is(NodeKind::Call) && Part.Parent->is(NodeKind::Return);
         });
}

} // namespace

void missingGuard(const Node &At, Proposer &Out) {
  if (!At.Function)
    return;
  if (At.isExpression())
    for (const Hazard &Risk : hazardsOf(At, Out))
      guardOperation(Risk, Out);
  if (!isItem(At) || At.Frozen || At.Parent->Parent != At.Function)
    return;
  if (!sibling(At, -1) && isRecursive(*At.Function))
    addBaseCases({&At, Gap::Side::Before}, Out);
  if (&At == *std::find_if_not(At.Parent->Children.begin(),
                               At.Parent->Children.end() - 1, isPreamble))
    addAliasGuards({&At, Gap::Side::Before}, Out);
}

} // namespace relrepair::edits

#include "relrepair/Frontend/Portability.h"
#include "ControlFlow.h"
#include "Effects.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace relrepair {
namespace {

/// The causes of a difference between compilers, the likeliest first. GCC and
/// Clang usually differ on the first few, and usually agree on the last.
enum class Cause : uint8_t {
  ArgumentOrder,
  CompilerMacro,
  ReturnedLocal,
  UnsequencedChange,
  MissingReturn,
  UninitializedRead,
  ShortAllocation,
  OperandOrder,
  ComparedLiteral,
};

using Conflict = std::pair<Access, Access>;

/// A pair of accesses whose order matters, with a change in first place.
std::optional<Conflict> findConflict(const Effects &Left,
                                     const Effects &Right) {
  for (const Access &First : Left)
    for (auto Second = Right.lower_bound({First.Name});
         Second != Right.end() && Second->Name == First.Name; ++Second)
      if (First.conflictsWith(*Second))
        return First.Writes ? Conflict(First, *Second)
                            : Conflict(*Second, First);
  return std::nullopt;
}

/// A clause about arguments or operands: "more than one uses the input".
std::string describe(const Conflict &Found) {
  const auto &[Change, Other] = Found;
  if (Change.IsLibraryState)
    return ("more than one uses " + Change.Name).str();
  std::string Object = ("'" + Change.Name + "'").str();
  if (Change.Indirect)
    Object = "the contents of " + Object;
  return Other.Writes ? "more than one changes " + Object
                      : "one changes " + Object + ", which another reads";
}

/// The node that uses the value of \p Code, looking through parentheses.
const Node *consumerOf(const Node &Code) {
  const Node *Parent = Code.Parent;
  while (Parent && Parent->is(NodeKind::Parentheses))
    Parent = Parent->Parent;
  return Parent;
}

bool isAutomatic(const Symbol *Variable) {
  return Variable && Variable->Kind == SymbolKind::Local &&
         !outlivesItsCall(*Variable);
}

class DependenceFinder {
public:
  explicit DependenceFinder(const SyntaxTree &Tree)
      : Tree(Tree), Analysis(Tree) {}
  std::vector<CompilerDependence> run();

private:
  void report(Cause Why, const Node &Code, const Twine &Reason) {
    Findings.push_back({Why, {Code.File, Code.Span, Reason.str()}});
  }
  void checkArguments(const Node &Call);
  void checkOperands(const Node &Operator);
  void checkEnd(const Node &Function);
  void checkReturnedAddress(const Node &Return);
  void checkFirstUse(const Node &Variable);
  void checkAllocation(const Node &Call);
  void checkLiteralComparison(const Node &Comparison);
  void checkMacros(unsigned File);

  const SyntaxTree &Tree;
  EffectAnalysis Analysis;
  std::vector<std::pair<Cause, CompilerDependence>> Findings;
};

void DependenceFinder::checkArguments(const Node &Call) {
  Effects Earlier;
  for (const Node *Argument : Call.Children) {
    if (Argument->Part == Role::Callee)
      continue;
    const Effects &Current = Analysis.effectsOf(*Argument);
    if (std::optional<Conflict> Found = findConflict(Earlier, Current)) {
      report(Cause::ArgumentOrder, Call,
             "the arguments may be evaluated in any order, and " +
                 describe(*Found));
      return;
    }
    Earlier.insert(Current.begin(), Current.end());
  }
}

void DependenceFinder::checkOperands(const Node &Operator) {
  if (Operator.isBinary({"&&", "||", ","}) ||
      (Tree.OrdersOperands &&
       (Operator.is(NodeKind::Subscript) || Operator.isAssignment() ||
        Operator.isBinary({"<<", ">>"}))))
    return;
  const Node &Left = *Operator.child(Role::Left);
  const Effects &Right = Analysis.effectsOf(*Operator.child(Role::Right));
  const bool IsPlainAssignment = Operator.isBinary({"="});
  std::optional<Conflict> Found =
      findConflict(IsPlainAssignment ? Analysis.addressEffectsOf(Left)
                                     : Analysis.effectsOf(Left),
                   Right);
  // The store follows the right side's calls, but not its own changes.
  if (std::optional<Access> Store = accessTo(Left);
      !Found && IsPlainAssignment && Store) {
    Store->Writes = true;
    for (const Access &Inner : Right)
      if (Inner.Writes && !Inner.InCall && Inner.conflictsWith(*Store))
        Found = {Inner, *Store};
  }
  if (!Found)
    return;
  if (Found->first.InCall || Found->second.InCall)
    report(Cause::OperandOrder, Operator,
           "the operands may be evaluated in any order, and " +
               describe(*Found));
  else
    report(Cause::UnsequencedChange, Operator,
           "'" + Found->first.Name + "' is changed and " +
               (Found->second.Writes ? "changed again" : "also read") +
               " in one expression, in no defined order");
}

void DependenceFinder::checkEnd(const Node &Function) {
  const Node *Body = Function.child(Role::Body);
  const TypeClass Result = Function.ValueType->Class;
  if (!Body || Result == TypeClass::Void || Function.Token == "main" ||
      !canComplete(*Body))
    return;
  // A deduced result may well be void.
  if (Result == TypeClass::Dependent &&
      StringRef(Function.ValueType->Spelling).contains("auto"))
    return;
  // C allows it as long as nobody uses the result.
  auto DiscardsResult = [](const Node *Use) {
    const Node *Call = consumerOf(*Use);
    const Node *Consumer = Call ? consumerOf(*Call) : nullptr;
    return Use->Part == Role::Callee && Consumer &&
           Consumer->is(NodeKind::ExpressionStatement);
  };
  if (!Tree.IsCxx && Function.Named && !Function.Named->Uses.empty() &&
      all_of(Function.Named->Uses, DiscardsResult))
    return;
  std::string Name =
      Function.Named ? "'" + Function.Named->Name + "'" : "the lambda";
  report(Cause::MissingReturn, *Body,
         Name + " can reach its end without returning a value");
  Findings.back().second.Span.Begin = Body->Span.End - 1;
}

void DependenceFinder::checkReturnedAddress(const Node &Return) {
  const Node *Value = Return.child(Role::Operand);
  if (!Value || Value->UsedAs->Class != TypeClass::Pointer)
    return;
  Value = &Value->withoutParentheses();
  if (Value->isUnary({"&"}))
    Value = &Value->child(Role::Operand)->withoutParentheses();
  else if (Value->ValueType->Class != TypeClass::Array)
    return;
  if (Value->is(NodeKind::Name) && isAutomatic(Value->Named) &&
      Value->Named->Declaration &&
      Value->Named->Declaration->Function == Return.Function &&
      !isReference(*Value->Named))
    report(Cause::ReturnedLocal, Return,
           "the local '" + Value->Named->Name +
               "' no longer exists when its address is used");
}

void DependenceFinder::checkFirstUse(const Node &Variable) {
  const Node *Declaration = Variable.Parent;
  if (!isAutomatic(Variable.Named) || !Variable.Children.empty() ||
      Variable.Text != Variable.Token || Variable.Named->Uses.empty() ||
      !Variable.ValueType->isNumber() || Declaration->Part == Role::None)
    return;
  const std::vector<const Node *> &Uses = Variable.Named->Uses;
  const Node *First = Uses[0];
  const Node *Consumer = consumerOf(*First);
  if (Consumer->isBinary({"="}) && First->isInside(*Consumer->Children[0])) {
    // Only `sum = sum + x` reads it before it is set.
    if (Uses.size() < 2 || !Uses[1]->isInside(*Consumer))
      return;
    First = Uses[1];
    Consumer = consumerOf(*First);
  }
  // Anything else may take its address, or bind a reference to it.
  bool IsRead = (Consumer->is(NodeKind::Binary) && !Consumer->Overloaded &&
                 Consumer->ValueType->Class != TypeClass::Dependent) ||
                Consumer->isUnary({"++", "--", "-", "!", "~"}) ||
                Consumer->is(NodeKind::Subscript) || Consumer->isStatement() ||
                (Consumer->is(NodeKind::Call) && !Tree.IsCxx);
  if (IsRead)
    report(Cause::UninitializedRead, *First,
           "'" + Variable.Token + "' may be read before it has a value");
}

void DependenceFinder::checkAllocation(const Node &Call) {
  const Symbol *Callee = calleeOf(Call);
  const Node *Size = Call.child(Role::Argument);
  if (!Callee || Callee->Name != "malloc" || !Size)
    return;
  const Node *Consumer = consumerOf(Call);
  const Type *Pointer = Consumer && Consumer->is(NodeKind::Cast)
                            ? Consumer->ValueType
                            : Call.UsedAs;
  constexpr unsigned ByteBits = 8;
  if (Pointer->Element && Pointer->Element->Bits > ByteBits &&
      !Size->Text.contains("size") &&
      Size->Text.find_first_of("*<") == StringRef::npos)
    report(Cause::ShortAllocation, Call,
           "the size seems to count elements and not bytes, and what an "
           "overrun does depends on the heap");
}

void DependenceFinder::checkLiteralComparison(const Node &Comparison) {
  if (!Comparison.Overloaded &&
      any_of(Comparison.Children, [](const Node *Operand) {
        return Operand->withoutParentheses().is(NodeKind::String);
      }))
    report(Cause::ComparedLiteral, Comparison,
           "this compares the address of a string literal, and not its text");
}

void DependenceFinder::checkMacros(unsigned File) {
  const StringRef Text = Tree.textOf(File);
  for (StringRef Line : split(Text, '\n')) {
    Line = Line.trim();
    if (!Line.starts_with("#"))
      continue;
    for (StringRef Macro : {"__clang", "__llvm__", "__OPTIMIZE__", "__GNUC__"})
      if (Line.contains(Macro)) {
        auto Begin = static_cast<unsigned>(Line.begin() - Text.begin());
        Findings.push_back(
            {Cause::CompilerMacro,
             {File,
              {Begin, Begin + static_cast<unsigned>(Line.size())},
              "this asks which compiler is at work, or how it is set"}});
        break;
      }
  }
}

std::vector<CompilerDependence> DependenceFinder::run() {
  for (const Node &Code : Tree.Nodes) {
    bool IsConstructorCall = (Code.is(NodeKind::Construction) ||
                              Code.is(NodeKind::OtherExpression)) &&
                             Code.ValueType->Class == TypeClass::Record &&
                             Code.Text.ends_with(")");
    if (Code.is(NodeKind::Call) || IsConstructorCall)
      checkArguments(Code);
    if (Code.is(NodeKind::Call))
      checkAllocation(Code);
    if (Code.is(NodeKind::Binary) || Code.is(NodeKind::Subscript))
      checkOperands(Code);
    if (Code.isComparison())
      checkLiteralComparison(Code);
    if (Code.is(NodeKind::Function))
      checkEnd(Code);
    if (Code.is(NodeKind::Return))
      checkReturnedAddress(Code);
    if (Code.is(NodeKind::Variable))
      checkFirstUse(Code);
  }
  for (unsigned File = 0; File < Tree.Files.size(); ++File)
    checkMacros(File);
  stable_sort(Findings, less_first());
  // In a chain such as `f() + f() + f()`, the whole stands for its parts.
  std::vector<CompilerDependence> Places;
  for (auto &[Why, Place] : Findings)
    if (Places.empty() || Places.back().File != Place.File ||
        Places.back().Reason != Place.Reason ||
        !Places.back().Span.contains(Place.Span))
      Places.push_back(std::move(Place));
  return Places;
}

} // namespace

std::vector<CompilerDependence>
findCompilerDependences(const SyntaxTree &Tree) {
  return DependenceFinder(Tree).run();
}

} // namespace relrepair

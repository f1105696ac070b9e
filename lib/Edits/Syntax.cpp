#include "Syntax.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringSwitch.h"
#include "llvm/ADT/Twine.h"

namespace relrepair::edits {
namespace {

constexpr int AssignmentPrecedence = 2;
constexpr int ConditionalPrecedence = 3;
constexpr int PostfixPrecedence = 16;

const Node &outermostParentheses(const Node &Expression) {
  const Node *Outer = &Expression;
  while (Outer->Parent && Outer->Parent->is(NodeKind::Parentheses))
    Outer = Outer->Parent;
  return *Outer;
}

/// The loosest operator that may stand at \p Position without parentheses.
int requiredAt(const Node &Position) {
  const Node *Parent = Position.Parent;
  if (!Parent || Parent->isStatement() || Parent->is(NodeKind::Parentheses))
    return 0;
  // A chain of && or of || means the same however it is grouped.
  if (isLogical(*Parent))
    return precedenceOf(*Parent);
  if (Parent->is(NodeKind::Binary))
    return precedenceOf(*Parent) +
           (Position.Part == Role::Right && !Parent->isAssignment() ? 1 : 0);
  if (Parent->is(NodeKind::Conditional))
    return precedenceOf(*Parent) + (Position.Part == Role::Condition ? 1 : 0);
  if (Position.Part == Role::Operand || Position.Part == Role::Left)
    return UnaryPrecedence;
  return AssignmentPrecedence;
}

} // namespace

int precedenceOf(llvm::StringRef BinaryOperator) {
  return llvm::StringSwitch<int>(BinaryOperator)
      .Case(",", 1)
      .Case("||", 4)
      .Case("or", 4)
      .Case("&&", 5)
      .Case("and", 5)
      .Case("|", 6)
      .Case("^", 7)
      .Case("&", 8)
      .Case("==", 9)
      .Case("!=", 9)
      .Case("<", 10)
      .Case("<=", 10)
      .Case(">", 10)
      .Case(">=", 10)
      .Case("<<", 11)
      .Case(">>", 11)
      .Case("+", 12)
      .Case("-", 12)
      .Case("*", 13)
      .Case("/", 13)
      .Case("%", 13)
      .Default(AssignmentPrecedence);
}

int precedenceOf(const Node &Expression) {
  if (Expression.is(NodeKind::Binary))
    return precedenceOf(Expression.Token);
  if (Expression.is(NodeKind::Conditional))
    return ConditionalPrecedence;
  if (llvm::is_contained(
          {NodeKind::Unary, NodeKind::Cast, NodeKind::New, NodeKind::Sizeof},
          Expression.Kind))
    return UnaryPrecedence;
  return Expression.is(NodeKind::OtherExpression) ||
                 Expression.is(NodeKind::Throw)
             ? AssignmentPrecedence
             : PostfixPrecedence;
}

std::string operandText(const Node &Expression, int Precedence) {
  return precedenceOf(Expression) < Precedence
             ? ("(" + Expression.Text + ")").str()
             : Expression.Text.str();
}

std::string fitted(llvm::StringRef Text, int Precedence, const Node &Replaced) {
  return Precedence < requiredAt(Replaced) ? ("(" + Text + ")").str()
                                           : Text.str();
}

bool anyNode(const Node &Root, llvm::function_ref<bool(const Node &)> Test) {
  return Test(Root) || llvm::any_of(Root.Children, [&](const Node *Child) {
           return anyNode(*Child, Test);
         });
}

void forEachNode(const Node &Root,
                 llvm::function_ref<void(const Node &)> Visit) {
  Visit(Root);
  for (const Node *Child : Root.Children)
    forEachNode(*Child, Visit);
}

const Node *userOf(const Node &Expression) {
  return outermostParentheses(Expression).Parent;
}

bool isArithmetic(const Node &Expression) {
  return Expression.isBinary({"+", "-", "*", "/", "%"});
}

bool isLogical(const Node &Expression) {
  return Expression.isBinary({"&&", "||"}) && !Expression.Overloaded;
}

bool hasIntegralOperands(const Node &Binary) {
  return !Binary.Overloaded && Binary.Children[0]->ValueType->isIntegral() &&
         Binary.Children[1]->ValueType->isIntegral();
}

bool hasNumberOperands(const Node &Binary) {
  return !Binary.Overloaded && Binary.Children[0]->ValueType->isNumber() &&
         Binary.Children[1]->ValueType->isNumber();
}

bool isTested(const Node &Expression) {
  const Node &Outer = outermostParentheses(Expression);
  return Outer.isExpression() &&
         (Outer.Part == Role::Condition ||
          (Outer.Parent &&
           (isLogical(*Outer.Parent) || Outer.Parent->isUnary({"!"}))));
}

bool isWritten(const Node &Expression) {
  const Node &Outer = outermostParentheses(Expression);
  const Node *User = Outer.Parent;
  return User &&
         (Outer.IsBound || (User->isAssignment() && Outer.Part == Role::Left) ||
          User->isUnary({"++", "--", "&"}) ||
          (User->isBinary({">>"}) && User->Overloaded));
}

bool isDiscarded(const Node &Expression) {
  const Node *User = userOf(Expression);
  if (User && User->isBinary({","}))
    return isDiscarded(*User);
  return Expression.Part == Role::Start || Expression.Part == Role::Advance ||
         (User && User->is(NodeKind::ExpressionStatement));
}

bool isReadNumber(const Node &Expression) {
  if (!Expression.isExpression() || !Expression.Function ||
      !Expression.ValueType->isNumber() || !Expression.UsedAs->isNumber() ||
      isWritten(Expression) || isDiscarded(Expression))
    return false;
  for (const Node *Outer = &Expression; Outer && Outer->isExpression();
       Outer = Outer->Parent)
    if (llvm::is_contained({Role::Extent, Role::CaseValue, Role::Width},
                           Outer->Part))
      return false;
  return true;
}

bool isInExtent(const Node &Expression) {
  return Expression.Part == Role::Extent ||
         (Expression.Parent && Expression.Parent->isExpression() &&
          isInExtent(*Expression.Parent));
}

bool isLiteral(const Node &Expression) {
  return Expression.is(NodeKind::Integer) || Expression.is(NodeKind::Real) ||
         Expression.is(NodeKind::Character) ||
         (Expression.is(NodeKind::Macro) && Expression.Value);
}

const Node &chainAround(const Node &Test) {
  const Node *Chain = &Test;
  while (userOf(*Chain) &&
         userOf(*Chain)->isBinary({Test.Token == "==" ? "||" : "&&"}))
    Chain = userOf(*Chain);
  return *Chain;
}

bool isInValueList(const Node &Test) {
  auto IsListed = [&](const Node &Clause) {
    return Clause.isBinary({Test.Token}) && isLiteral(*Clause.Children[1]) &&
           Clause.Children[0]->Text == Test.Children[0]->Text;
  };
  if (!Test.isBinary({"==", "!="}) || !IsListed(Test))
    return false;
  return anyNode(chainAround(Test), [&](const Node &Clause) {
    return &Clause != &Test && IsListed(Clause);
  });
}

bool makesPointless(const Node &Operand, llvm::StringRef Text,
                    std::optional<int64_t> Value) {
  const Node *Operation = Operand.Parent;
  if (!Operation || !Operation->is(NodeKind::Binary) || Operation->Overloaded ||
      Operation->Children.size() != 2)
    return false;
  const bool IsRight = Operation->Children[1] == &Operand;
  if (Operation->Children[IsRight ? 0 : 1]->Text == Text)
    return Operation->isComparison() ||
           Operation->isBinary({"-", "/", "%", "&", "|", "^", "&&", "||", "="});
  if (Value && !isLiteral(Operand) &&
      isLiteral(*Operation->Children[IsRight ? 0 : 1]))
    return true;
  if (Value == 0)
    return Operation->isBinary({"+", "-", "*", "/", "%", "&", "|", "^", "<<",
                                ">>", "+=", "-=", "*=", "/=", "%="});
  // A factor of 1 with a suffix, as in `1LL * x`, changes the type.
  return Value == 1 && Text == "1" &&
         (Operation->isBinary({"*"}) ||
          (IsRight && Operation->isBinary({"/", "%", "*=", "/=", "%="})));
}

bool isOutput(const Node &Expression) {
  if (!Expression.is(NodeKind::Call))
    return Expression.Overloaded && Expression.Token == "<<";
  const llvm::StringRef Callee = calleeName(Expression);
  return llvm::is_contained({"printf", "fprintf", "puts", "fputs", "putchar"},
                            Callee);
}

bool isJump(const Node &Statement) {
  return Statement.is(NodeKind::Return) || Statement.is(NodeKind::Break) ||
         Statement.is(NodeKind::Continue);
}

bool isPure(const Node &Expression) {
  return !anyNode(Expression, [](const Node &Part) {
    if (Part.is(NodeKind::Call))
      return Part.Children.size() > 1 || !Part.Children[0]->Named ||
             (Part.Children[0]->is(NodeKind::Name) &&
              !Part.Children[0]->Named->Declaration);
    return Part.isAssignment() || Part.isUnary({"++", "--"}) ||
           llvm::is_contained({NodeKind::OtherExpression, NodeKind::New,
                               NodeKind::Throw, NodeKind::Construction},
                              Part.Kind) ||
           (Part.isBinary({"<<", ">>"}) && Part.Overloaded);
  });
}

llvm::StringRef calleeName(const Node &Call) {
  return Call.is(NodeKind::Call) ? Call.child(Role::Callee)->Token : "";
}

bool mustKeepType(const Node &Operand) {
  const Node *Outer = &Operand;
  while (Outer->Parent &&
         (Outer->Parent->is(NodeKind::Parentheses) ||
          Outer->Parent->isUnary({"-"}) || isArithmetic(*Outer->Parent)))
    Outer = Outer->Parent;
  if (Outer->Part != Role::Argument || !Outer->Parent->is(NodeKind::Call))
    return false;
  const Node &Callee = *Outer->Parent->child(Role::Callee);
  return (!Callee.Named || Callee.Named->FromLibrary) &&
         llvm::is_contained({"min", "max", "minmax", "clamp", "swap"},
                            Callee.Text.substr(Callee.Text.rfind(':') + 1));
}

std::vector<const Node *> argumentsOf(const Node &Call) {
  std::vector<const Node *> Arguments;
  for (const Node *Child : Call.Children)
    if (Child->Part == Role::Argument)
      Arguments.push_back(Child);
  return Arguments;
}

bool haveSameScope(const Node &Function, const Node &Other) {
  return &Function == &Other || (Function.Named && Other.Named &&
                                 Function.Named->Family == Other.Named->Family);
}

const Node *statementAround(const Node &Inner) {
  for (const Node *Outer = &Inner; Outer && Outer != Inner.Function;
       Outer = Outer->Parent)
    if (isItem(*Outer) || isBareBody(*Outer))
      return Outer;
  return nullptr;
}

const Node *expressionOf(const Node &Statement) {
  return Statement.is(NodeKind::ExpressionStatement)
             ? Statement.child(Role::Operand)
             : nullptr;
}

std::vector<const Node *> streamedBy(const Node &Chain) {
  if (!Chain.isBinary({"<<"}) || !Chain.Overloaded)
    return {&Chain};
  std::vector<const Node *> Operands = streamedBy(*Chain.Children[0]);
  Operands.push_back(Chain.Children[1]);
  return Operands;
}

bool modifies(const Node &Code, const Symbol &Changed) {
  return llvm::any_of(Changed.Uses, [&](const Node *Use) {
    if (!Use->isInside(Code))
      return false;
    // A method gets a const object unless it may change it.
    for (; Use->Parent && Use->ValueType->Class != TypeClass::Pointer &&
           Use == Use->Parent->Children[0] &&
           (Use->Parent->is(NodeKind::Subscript) ||
            Use->Parent->is(NodeKind::Member));
         Use = Use->Parent)
      if (const Symbol *Method = Use->Parent->Named;
          Method && Method->Kind == SymbolKind::Function)
        return !Method->Callable.IsConst &&
               (!Method->FromLibrary ||
                !llvm::is_contained({"size", "empty", "length", "find", "count",
                                     "substr", "c_str"},
                                    Method->Name));
    return isWritten(*Use);
  });
}

llvm::SmallVector<llvm::StringRef> namesIn(llvm::StringRef Text) {
  llvm::SmallVector<llvm::StringRef> Names;
  while (!(Text = Text.drop_until(isWordLetter)).empty()) {
    if (!llvm::isDigit(Text.front()))
      Names.push_back(Text.take_while(isWordLetter));
    Text = Text.drop_while(isWordLetter);
  }
  return Names;
}

const Node *loopAround(const Node &Inner) {
  for (const Node *Outer = Inner.Parent; Outer && Outer != Inner.Function;
       Outer = Outer->Parent)
    if (Outer->isLoop())
      return Outer;
  return nullptr;
}

} // namespace relrepair::edits

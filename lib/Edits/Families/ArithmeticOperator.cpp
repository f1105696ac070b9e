// arithmetic-operator: retypes one of + - * / % and adds no parentheses.
#include "../Proposer.h"
#include "../Syntax.h"
#include "../Visitors.h"

namespace relrepair::edits {
namespace {

/// Whether a % typed for this operator would get a real operand. It binds
/// tighter than + and -, so it takes only the nearest factors.
bool remainderOfReals(const Node &Binary) {
  const Node *Left = Binary.Children[0];
  const Node *Right = Binary.Children[1];
  if (Left->isBinary({"+", "-"}))
    Left = Left->Children[1];
  while (Right->isBinary({"*", "/", "%"}))
    Right = Right->Children[0];
  return Left->ValueType->isReal() || Right->ValueType->isReal();
}

/// Whether \p At adds an integer to a library's iterator, or subtracts one. No
/// other operator of a library is known to have an opposite.
bool movesIterator(const Node &At) {
  return At.FromLibrary && At.isBinary({"+", "-"}) &&
         At.ValueType == At.Children[0]->ValueType &&
         At.Children[1]->ValueType->Class == TypeClass::Integer;
}

} // namespace

void arithmeticOperator(const Node &At, Proposer &Out) {
  if (movesIterator(At))
    Out.retype(At, At.Token == "+" ? "-" : "+",
               Feature::ArithmeticOperatorRetyped);
  if (!isArithmetic(At) || At.FromLibrary ||
      At.Children[1]->ValueType->isAddress())
    return;
  bool WasAdditive = At.isBinary({"+", "-"});
  for (llvm::StringRef Token : {"*", "/", "%", "+", "-"}) {
    bool IsAdditive = Token == "+" || Token == "-";
    if ((!IsAdditive && At.Children[0]->ValueType->isAddress()) ||
        (Token == "%" && remainderOfReals(At)) ||
        !Out.scope().hasOperator(At, Token))
      continue;
    Out.retype(
        At, Token,
        FeatureVector(Feature::ArithmeticOperatorRetyped)
            .with(Feature::ChangesPrecedence, WasAdditive != IsAdditive));
  }
}

} // namespace relrepair::edits

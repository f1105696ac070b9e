// arithmetic-operator: retypes one of + - * / % and adds no parentheses.
#include "../Proposer.h"
#include "../Syntax.h"
#include "../Visitors.h"

namespace relrepair::edits {
namespace {

/// Whether \p Token, typed for this operator, would get an operand that it does
/// not take. It binds tighter than + and -, so it gets only the nearest
/// factors.
bool getsUnfitFactor(const Node &Binary, llvm::StringRef Token) {
  const Node *Left = Binary.Children[0];
  const Node *Right = Binary.Children[1];
  if (Left->ValueType->isAddress())
    return true;
  if (Left->isBinary({"+", "-"}))
    Left = Left->Children[1];
  while (Right->isBinary({"*", "/", "%"}))
    Right = Right->Children[0];
  return Left->ValueType->isAddress() ||
         (Token == "%" &&
          (Left->ValueType->isReal() || Right->ValueType->isReal()));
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
    if ((!IsAdditive && getsUnfitFactor(At, Token)) ||
        !Out.scope().hasOperator(At, Token))
      continue;
    Out.retype(
        At, Token,
        FeatureVector(Feature::ArithmeticOperatorRetyped)
            .with(Feature::ChangesPrecedence, WasAdditive != IsAdditive));
  }
}

} // namespace relrepair::edits

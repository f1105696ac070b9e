// term: adds an arithmetic term to an expression, or drops one.
#include "../Syntax.h"
#include "../Synthesis.h"
#include "../Visitors.h"

namespace relrepair::edits {
namespace {

/// Whether a term may be added to \p At. A part of a sum takes none, as adding
/// to the whole sum does the same.
bool takesTerm(const Node &At) {
  if (!isReadNumber(At) || At.is(NodeKind::Parentheses) || At.isComparison() ||
      isLogical(At) || At.isUnary({"!"}) || At.isAssignment() ||
      At.ValueType->Class == TypeClass::Bool || isTested(At))
    return false;
  if (At.Parent->is(NodeKind::Return) && At.Function->Token == "main")
    return false;
  return !isLiteral(At) && !At.Parent->isBinary({"+", "-"});
}

std::string extended(const Node &At, llvm::StringRef Operator,
                     llvm::StringRef Term, const Proposer &Out) {
  int Precedence = precedenceOf(Operator);
  return fitted(Out.binary(operandText(At, Precedence), Operator, Term),
                Precedence, At);
}

StandIns extendedCode(const Node &At, llvm::StringRef Operator,
                      const std::string &Term) {
  if (At.Frozen)
    return nullptr;
  return standIn(At, "((" + At.Text + ")" + Operator + Term + ")");
}

void addConstants(const Node &At, llvm::StringRef Operator,
                  llvm::ArrayRef<Constant> Terms, const FeatureVector &Features,
                  Proposer &Out) {
  StandIns Code = extendedCode(At, Operator, "(int)" + argument(0));
  for (const Constant &Term : Terms) {
    Edit &Proposed = Out.replace(At, extended(At, Operator, Term.Text, Out),
                                 Features + Term.Features);
    Proposed.Code = Code;
    Proposed.Arguments[0] = Term.Value;
    Proposed.Mistake = mistake(At.Text, (Operator + Term.Text).str());
  }
}

/// Drops \p Span from \p At, and the parentheses that \p Kept does not need.
Edit &dropTerm(const Node &At, Range Span, const Node &Kept,
               const FeatureVector &Features, Proposer &Out) {
  const Node *Around = At.Parent;
  if (Around && Around->is(NodeKind::Parentheses) && Around->Parent &&
      Around->Parent->is(NodeKind::Binary) && !Kept.is(NodeKind::Macro) &&
      precedenceOf(Kept) > UnaryPrecedence)
    return Out.replace(*Around, Kept.Text, Features);
  if (const Node &Bare = Kept.withoutParentheses(); &Bare != &Kept && Around)
    return Out.replace(At, fitted(Bare.Text, precedenceOf(Bare), At), Features);
  return Out.replace(At, Span, "", Features);
}

} // namespace

void term(const Node &At, Proposer &Out) {
  if (At.isBinary({"+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>"}) &&
      (hasNumberOperands(At) || At.ValueType->isAddress())) {
    const Node &Right = *At.Children[1];
    dropTerm(At, {At.Children[0]->Span.End, At.Span.End}, *At.Children[0],
             FeatureVector(Feature::RightTermDropped)
                 .with(Feature::DroppedTermIsLiteral, isLiteral(Right)),
             Out)
        .Mistake = mistake((At.Token + Right.Text).str(), "");
    if (hasNumberOperands(At) && (!isLiteral(Right) || At.Token == "+") &&
        (Right.ValueType == At.ValueType || !mustKeepType(At)))
      dropTerm(At, {At.Span.Begin, Right.Span.Begin}, Right,
               Feature::LeftTermDropped, Out);
  }
  // Nobody writes `x + 1 - 2`; other families change the 1 or its sign.
  if (takesTerm(At) &&
      !(At.isBinary({"+", "-"}) && At.Children[1]->is(NodeKind::Integer)))
    for (llvm::StringRef Operator : {"+", "-"})
      addConstants(
          At, Operator,
          {{"1", 1, false, {}}, {"2", 2, false, Feature::OffsetIsTwo}},
          FeatureVector(Feature::OffsetAdded)
              .with(Feature::OffsetInsideArithmetic, isArithmetic(*At.Parent)),
          Out);
}

void termFromScope(const Node &At, Proposer &Out) {
  bool IsSummand =
      isReadNumber(At) && !isLiteral(At) && At.Parent->isBinary({"+", "-"});
  bool IsWhole = takesTerm(At);
  if ((!IsWhole && !IsSummand) || At.Frozen)
    return;
  Point Here = Point::before(At);
  std::vector<Constant> Constants = {{"2", 2, false, Feature::TermIsTwo},
                                     {"10", 10, false, Feature::TermIsTen}};
  for (const Constant &Known :
       Out.scope().constants(Here, limits::MaxTermConstants))
    if (Known.Value > 2 && Known.Value != 10)
      Constants.push_back(Known);
  if (At.ValueType->Class == TypeClass::Char)
    Constants.push_back({"'0'", '0', true, {}});
  std::vector<Operand> Operands =
      Out.scope().numbers(Here, limits::MaxTermOperands);
  llvm::erase_if(Operands, [&](const Operand &Candidate) {
    return (Candidate.ValueType->isReal() && !At.ValueType->isReal()) ||
           (Candidate.ValueType != At.ValueType && mustKeepType(At));
  });
  for (llvm::StringRef Operator : {"+", "-", "*", "/", "%"}) {
    bool Adds = Operator == "+" || Operator == "-";
    if ((Adds && !IsWhole) || (Operator == "%" && At.ValueType->isReal()))
      continue;
    FeatureVector Features = FeatureVector(Feature::TermAdded)
                                 .with(Feature::TermIsMultiplicative, !Adds);
    addConstants(At, Operator, Constants,
                 Features.with(Feature::TermIsConstant), Out);
    for (const auto &Group : groupByType(Operands)) {
      StandIns Code =
          extendedCode(At, Operator, pickExpression(textsOf(Group), 0));
      for (auto [Index, Term] : llvm::enumerate(Group)) {
        Edit &Proposed = Out.replace(At, extended(At, Operator, Term.Text, Out),
                                     Features + Term.Features);
        Proposed.Code = Code;
        Proposed.Arguments[0] = static_cast<int64_t>(Index);
      }
    }
  }
}

} // namespace relrepair::edits

// condition: tightens, loosens or replaces a condition.
#include "../Syntax.h"
#include "../Synthesis.h"
#include "../Values.h"
#include "../Visitors.h"
#include "llvm/ADT/StringExtras.h"

namespace relrepair::edits {
namespace {

/// \p At joined to \p Clause by && or ||.
std::string joined(const Node &At, llvm::StringRef Operator,
                   llvm::StringRef Clause, const Proposer &Out) {
  int Precedence = precedenceOf(Operator);
  return fitted(Out.binary(operandText(At, Precedence), Operator, Clause),
                Precedence, At);
}

/// Sets of characters that programs often test for, each in sorted order.
constexpr llvm::StringLiteral CommonCharacterSets[] = {
    "aeiou", "aeiouy", "AEIOU",   "AEIOUY", "AEIOUaeiou", "AEIOUYaeiouy",
    "\t ",   "\t\n ",  "\t\n\r ", "\n\r",   "!.?",        "*+-/",
    "%*+-/", "+-",     "([{",     ")]}",    "\"'"};

/// The characters in the list of values that \p Test is part of.
std::string charactersListedWith(const Node &Test) {
  std::string Listed;
  forEachNode(chainAround(Test), [&](const Node &Clause) {
    if (isInValueList(Clause) && Clause.Children[1]->is(NodeKind::Character))
      Listed += static_cast<char>(Clause.Children[1]->Value.value_or(0));
  });
  return Listed;
}

bool isCommonSet(std::string Characters) {
  llvm::sort(Characters);
  return llvm::is_contained(CommonCharacterSets, Characters);
}

FeatureVector featuresOfDropping(const Node &Clause) {
  FeatureVector Features(Feature::ClauseDropped);
  if (!isInValueList(Clause))
    return Features;
  std::string Listed = charactersListedWith(Clause);
  std::erase(Listed, Clause.Children[1]->Value.value_or(0));
  return Features.with(Feature::ListBecomesCommonSet, isCommonSet(Listed));
}

char otherCaseOf(char Letter) {
  return llvm::isLower(Letter) ? llvm::toUpper(Letter) : llvm::toLower(Letter);
}

/// A list that ignores the case of its letters lacks a letter in both cases.
/// \p Head is the text of the list's last test \p At, without its value.
void addBothCases(const Node &At, llvm::StringRef Operator,
                  llvm::StringRef Head, Proposer &Out) {
  const std::string Known = charactersListedWith(At);
  if (Known.empty() || !llvm::all_of(Known, [&](char Letter) {
        return llvm::isAlpha(Letter) &&
               llvm::is_contained(Known, otherCaseOf(Letter));
      }))
    return;
  auto Tests = [&](llvm::StringRef Lower, llvm::StringRef Upper) {
    return Out.binary((Head + Lower).str(), Operator, (Head + Upper).str());
  };
  StandIns Code = standIn(
      At, "(" + At.Text + Operator +
              Tests("(int)" + argument(0), "(int)" + argument(1)) + ")");
  for (char Lower = 'a'; Lower <= 'z'; ++Lower) {
    if (llvm::is_contained(Known, Lower))
      continue;
    const char Upper = otherCaseOf(Lower);
    Edit &Proposed = Out.replace(
        At,
        joined(At, Operator,
               Tests(characterLiteral(Lower), characterLiteral(Upper)), Out),
        FeatureVector({Feature::CaseAdded, Feature::CaseIsCharacter,
                       Feature::BothLetterCasesAdded})
            .with(Feature::ListBecomesCommonSet,
                  isCommonSet(Known + Lower + Upper)));
    Proposed.Code = Code;
    Proposed.Arguments = {Lower, Upper};
  }
}

/// Adds one more value to a list such as `x == 'a' || x == 'e'`.
void addCase(const Node &At, Proposer &Out) {
  if (!At.isBinary({"==", "!="}) || !hasIntegralOperands(At) || At.Frozen ||
      !isLiteral(*At.Children[1]) || !isPure(At))
    return;
  llvm::StringRef Operator = At.Token == "==" ? "||" : "&&";
  const Node *User = userOf(At);
  bool InList = User && User->isBinary({Operator});
  if (InList && (User->Span.End > At.Span.End + 1 ||
                 (User->Parent && User->Parent->isBinary({Operator}))))
    return;
  const Node &Listed = *At.Children[1];
  int64_t Value = Listed.Value.value_or(0);
  std::vector<Constant> Cases;
  if (Listed.is(NodeKind::Character)) {
    const std::string Known = charactersListedWith(At);
    for (char Letter = '\n'; Letter <= LastPrintable;
         Letter = std::max<char>(' ', static_cast<char>(Letter + 1)))
      Cases.push_back(
          {characterLiteral(Letter), Letter, true,
           FeatureVector(Feature::CaseIsCharacter)
               .with(Feature::ListBecomesCommonSet, isCommonSet(Known + Letter))
               .with(Feature::CaseDiffersInLetterCase,
                     llvm::isLower(Letter) !=
                         llvm::isLower(static_cast<char>(Value)))});
  } else {
    Cases = valuesLike(Value, Out.scope().constants(Point::before(At),
                                                    limits::MaxCaseConstants));
  }
  llvm::StringRef Head = At.Text.drop_back(Listed.Text.size());
  addBothCases(At, Operator, Head, Out);
  StandIns Code = standIn(At, "(" + At.Text + Operator + Head + "(int)" +
                                  argument(0) + ")");
  for (const Constant &Case : Cases) {
    if (Case.Value != static_cast<int>(Case.Value))
      continue;
    Edit &Proposed =
        Out.replace(At, joined(At, Operator, (Head + Case.Text).str(), Out),
                    Case.Features.with(Feature::CaseAdded)
                        .with(Feature::CaseStartsList, !InList));
    Proposed.Code = Code;
    Proposed.Arguments[0] = Case.Value;
  }
}

/// Rewrites `a < b < c` and `x == 1 || 2` to mean what they do in mathematics.
void spellOut(const Node &At, Proposer &Out) {
  if (!At.is(NodeKind::Binary) || !isPure(At))
    return;
  const Node &Left = *At.Children[0];
  const Node &Right = *At.Children[1];
  if (At.isComparison() && Left.isComparison()) {
    std::string Second =
        Out.binary(Left.Children[1]->Text, At.Token, Right.Text);
    Out.replace(
           At,
           fitted(Out.binary(Left.Text, "&&", Second), precedenceOf("&&"), At),
           Feature::ChainedComparisonSpelledOut)
        .Mistake = mistake("chain", "&&");
  }
  if (!isLogical(At) || !Left.isComparison() || Right.is(NodeKind::Binary) ||
      !Right.ValueType->isNumber() || Right.is(NodeKind::Parentheses))
    return;
  std::vector<Replacement> Parts;
  llvm::StringRef Head = Left.Text.drop_back(Left.Children[1]->Text.size());
  const Node *Link = &At;
  for (const Node *Outer = Link; Outer && Outer->isBinary({At.Token});
       Outer = Outer->Parent) {
    Link = Outer;
    if (const Node &Bare = *Link->Children[1]; !Bare.is(NodeKind::Binary))
      Parts.push_back({At.File, Range::at(Bare.Span.Begin), Head.str()});
  }
  Out.propose(Link, Parts, Feature::ValueListSpelledOut).Mistake =
      mistake("list", At.Token);
}

bool isTruthValue(const Node &At) {
  return isTested(At) || isLogical(At) || At.isComparison();
}

/// Proposes synthesized clauses, joined to \p At by \p Operator.
void addClauses(const Node &At, llvm::StringRef Operator, bool AtFront,
                const FeatureVector &Features, Proposer &Out) {
  auto Code = [&](const std::string &Clause) {
    std::string Existing = ("(" + At.Text + ")").str();
    return standIn(At, "(" + (AtFront ? Clause : Existing) + Operator +
                           (AtFront ? Existing : Clause) + ")");
  };
  auto Text = [&](const std::string &Clause) {
    int Precedence = precedenceOf(Operator);
    std::string New =
        AtFront
            ? fitted(Out.binary(Clause, Operator, operandText(At, Precedence)),
                     Precedence, At)
            : joined(At, Operator, Clause, Out);
    return llvm::SmallVector<Replacement, 2>{{At.File, At.Span, New}};
  };
  fillWithConditions(
      {&At, Point::before(At), Code, Text, Features, limits::MaxClauseOperands},
      Out);
}

} // namespace

void condition(const Node &At, Proposer &Out) {
  if (isLogical(At)) {
    Out.replace(At, {At.Children[0]->Span.End, At.Span.End}, "",
                featuresOfDropping(At.Children[1]->withoutParentheses()));
    bool LeftIsChain = isLogical(At.Children[0]->withoutParentheses());
    Out.replace(At, {At.Span.Begin, At.Children[1]->Span.Begin}, "",
                featuresOfDropping(At.Children[0]->withoutParentheses())
                    .with(Feature::DroppedClauseIsChain, LeftIsChain));
  }
  if (At.is(NodeKind::Conditional))
    for (Role Branch : {Role::Then, Role::Else})
      Out.replace(At, At.child(Branch)->Text,
                  Feature::ConditionalBecomesBranch);
  addCase(At, Out);
  spellOut(At, Out);
}

void conditionFromScope(const Node &At, Proposer &Out) {
  if (!At.isExpression() || !At.Function || At.Frozen ||
      At.is(NodeKind::Parentheses) || !isTruthValue(At))
    return;
  const Node *User = userOf(At);
  bool IsClause = User && isLogical(*User);
  // Index checks and the like must come before what they protect.
  bool NeedsGuard = anyNode(At, [](const Node &Part) {
    return Part.is(NodeKind::Subscript) || Part.isBinary({"/", "%"}) ||
           Part.isUnary({"*"});
  });
  for (llvm::StringRef Operator : {"&&", "||"}) {
    // A clause is added to a chain once, at its top.
    if (IsClause && User->Token == Operator)
      continue;
    if (IsClause && Operator == "||" && !isLogical(At))
      continue;
    FeatureVector Features =
        FeatureVector(Feature::ClauseAdded)
            .with(Feature::ClauseIsAlternative, Operator == "||")
            .with(Feature::ClauseIsNested, IsClause);
    addClauses(At, Operator, /*AtFront=*/false, Features, Out);
    if (NeedsGuard && !IsClause && Operator == "&&")
      addClauses(At, Operator, /*AtFront=*/true,
                 Features.with(Feature::ClauseComesFirst), Out);
  }
  if (isLogical(At) || !isPure(At))
    return;
  auto Code = [&](const std::string &Clause) {
    return standIn(At, "(" + Clause + "!=0)");
  };
  auto Text = [&](const std::string &Clause) {
    return llvm::SmallVector<Replacement, 2>{
        {At.File, At.Span, fitted(Clause, precedenceOf("=="), At)}};
  };
  fillWithConditions(
      {&At, Point::before(At), Code, Text, Feature::ConditionReplaced}, Out);
}

} // namespace relrepair::edits

// else-branch: adds or drops an else.
#include "../Syntax.h"
#include "../Synthesis.h"
#include "../Visitors.h"

namespace relrepair::edits {
namespace {

/// Whether an else after \p If would go to the last if of its own chain.
bool isOpenChain(const Node &If) {
  const Node *Last = &If;
  while (Last->is(NodeKind::If) && Last->child(Role::Else))
    Last = Last->child(Role::Else);
  const Node *Then = Last->child(Role::Then);
  return Last->is(NodeKind::If) && Then && !takesElse(*Then);
}

/// Makes each statement after \p First the else of the one before, up to
/// \p Last. With \p DropTest they are ifs, of which only the bodies are kept.
void joinWithElse(const Node &First, const Node &Last, bool DropTest,
                  const FeatureVector &Features, Proposer &Out) {
  std::vector<Replacement> Parts;
  std::vector<StandIn> Code{
      {&First, Placement::Within, Range::at(First.Span.End), ""}};
  for (const Node *Following = &First; Following != &Last;) {
    Following = sibling(*Following, 1);
    const Node &Kept = DropTest ? *Following->child(Role::Then) : *Following;
    Parts.push_back(
        {First.File, {Following->Span.Begin, Kept.Span.Begin}, "else "});
    Code.front().Text += (" else " + Kept.Text).str();
    Code.push_back({Following, Placement::Within, Following->Span, ";"});
  }
  Out.propose(&Last, Parts, Features).Code =
      std::make_shared<std::vector<StandIn>>(std::move(Code));
}

void addElse(const Node &If, Proposer &Out) {
  const Node *Following = sibling(If, 1);
  if (!Following || !isOpenChain(If) || !isSelfContained(*Following) ||
      Following->is(NodeKind::Empty))
    return;
  joinWithElse(
      If, *Following, /*DropTest=*/false,
      FeatureVector(Feature::ElseAdded)
          .with(Feature::ElseIsFollowedByIf, Following->is(NodeKind::If)),
      Out);
  if (Following->is(NodeKind::If) && Following->child(Role::Then) &&
      !Following->child(Role::Else))
    joinWithElse(If, *Following, /*DropTest=*/true, Feature::IfBecomesElse,
                 Out);
  // A whole row of ifs may have been meant to exclude each other.
  const Node *Last = Following;
  while (Last->is(NodeKind::If) && isOpenChain(*Last) && sibling(*Last, 1) &&
         sibling(*Last, 1)->is(NodeKind::If) &&
         isSelfContained(*sibling(*Last, 1)))
    Last = sibling(*Last, 1);
  if (Last != Following)
    joinWithElse(If, *Last, /*DropTest=*/false,
                 {Feature::ElseAdded, Feature::ElseIsFollowedByIf,
                  Feature::ElseAlongRow},
                 Out);
}

} // namespace

void elseBranch(const Node &At, Proposer &Out) {
  if (!At.is(NodeKind::If))
    return;
  addElse(At, Out);
  const Node *Then = At.child(Role::Then);
  const Node *Else = At.child(Role::Else);
  const Node *Head = &At;
  while (Head->Part == Role::Else)
    Head = Head->Parent;
  if (!Then || !Else || At.Token.empty() || !isItem(*Head) ||
      !isSelfContained(*Else))
    return;
  // Without its else, the branch follows the whole chain.
  Out.replace(*Head, {At.TokenSpan.Begin, Else->Span.Begin}, "",
              FeatureVector(Feature::ElseDropped)
                  .with(Feature::ElseIsFollowedByIf, Else->is(NodeKind::If)));
  Out.replace(*Head, {Then->Span.End, Else->Span.End}, "",
              Feature::ElseBranchDeleted);
}

void elseBranchFromScope(const Node &At, Proposer &Out) {
  if (!At.is(NodeKind::If) || At.Frozen || At.child(Role::Else) ||
      !isOpenChain(At))
    return;
  Gap Where{&At, Gap::Side::AsElse};
  fillWithStatements(
      Where, {Feature::StatementInserted, Feature::InsertionIsNewElse}, Out);
  for (const std::string &Jump : jumpsAt(Where, Out))
    Out.propose(&At, insertion(Where, Jump, Out), Feature::JumpInNewElse).Code =
        Where.code(Jump);
}

} // namespace relrepair::edits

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

/// Makes each statement after \p First the else of the one before, up to \p
/// Last.
void chain(const Node &First, const Node &Last, bool DropTest, double Cost,
           Proposer &Out) {
  std::vector<Replacement> Parts;
  std::vector<StandIn> Code{
      {&First, Placement::Within, Range::at(First.Span.End), ""}};
  for (const Node *Next = &First; Next != &Last;) {
    Next = sibling(*Next, 1);
    const Node &Kept = DropTest ? *Next->child(Role::Then) : *Next;
    Parts.push_back({First.File, {Next->Span.Begin, Kept.Span.Begin}, "else "});
    Code.front().Text += (" else " + Kept.Text).str();
    Code.push_back({Next, Placement::Within, Next->Span, ";"});
  }
  Out.propose(&Last, Parts, Cost).Code =
      std::make_shared<std::vector<StandIn>>(std::move(Code));
}

void addElse(const Node &If, Proposer &Out) {
  const Node *Next = sibling(If, 1);
  if (!Next || !isOpenChain(If) || !isSelfContained(*Next) ||
      Next->is(NodeKind::Empty))
    return;
  chain(If, *Next, false, Next->is(NodeKind::If) ? 2.4 : 3, Out);
  if (Next->is(NodeKind::If) && Next->child(Role::Then) &&
      !Next->child(Role::Else))
    chain(If, *Next, true, 3.6, Out);
  // A row of ifs that were all meant to exclude each other.
  const Node *Last = Next;
  while (Last->is(NodeKind::If) && isOpenChain(*Last) && sibling(*Last, 1) &&
         sibling(*Last, 1)->is(NodeKind::If) &&
         isSelfContained(*sibling(*Last, 1)))
    Last = sibling(*Last, 1);
  if (Last != Next)
    chain(If, *Last, false, 2.9, Out);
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
              Else->is(NodeKind::If) ? 2.6 : 3.2);
  Out.replace(*Head, {Then->Span.End, Else->Span.End}, "", 3.7);
}

void elseBranchFromScope(const Node &At, Proposer &Out) {
  if (!At.is(NodeKind::If) || At.Frozen || At.child(Role::Else) ||
      !isOpenChain(At))
    return;
  Gap Where{&At, Gap::Side::AsElse};
  fillWithStatements(Where, 4.8, Out);
  for (const std::string &Jump : jumpsAt(Where, Out))
    Out.propose(&At, insertion(Where, Jump, Out), 4.4).Code = Where.code(Jump);
}

} // namespace relrepair::edits

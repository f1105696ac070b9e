// loop-advance: moves a loop on along a path that leaves it where it was.
#include "../Layout.h"
#include "../Syntax.h"
#include "../Visitors.h"

namespace relrepair::edits {
namespace {

/// The variables of the loop's condition that could lead it to its end.
std::vector<const Node *> cursorsOf(const Node &Loop) {
  std::vector<const Node *> Cursors;
  const Node *Condition = Loop.child(Role::Condition);
  if (!Condition || Loop.child(Role::Advance))
    return Cursors;
  forEachNode(*Condition, [&](const Node &Part) {
    if (Part.is(NodeKind::Name) && Part.Named->Kind < SymbolKind::Enumerator &&
        !Part.Named->ReadOnly && !Part.IsConst &&
        !modifies(*Condition, *Part.Named) &&
        std::ranges::find(Cursors, Part.Named, &Node::Named) == Cursors.end())
      Cursors.push_back(&Part);
  });
  // A variable that the loop changes elsewhere is the one to move.
  auto Stays = [&](const Node *Cursor) {
    return !modifies(Loop, *Cursor->Named);
  };
  if (!llvm::all_of(Cursors, Stays))
    std::erase_if(Cursors, Stays);
  return Cursors;
}

/// The loop's own statements that move \p Cursor, or else the usual ones.
std::vector<std::string> advancesOf(const Node &Cursor, const Node &Loop,
                                    Gap Where, const Proposer &Out) {
  std::vector<std::string> Advances;
  forEachNode(Loop, [&](const Node &Part) {
    const Node *Whole = expressionOf(Part);
    if (Whole && (Whole->isAssignment() || Whole->isUnary({"++", "--"})) &&
        Whole->Children[0]->Named == Cursor.Named &&
        Advances.size() < limits::MaxLoopAdvances &&
        !llvm::is_contained(Advances, Part.Text) &&
        Out.scope().fits(Part, Where.point()))
      Advances.push_back(unindented(Part, Out));
  });
  if (!Advances.empty())
    return Advances;
  const Type &Held = *Cursor.ValueType;
  const std::string Name = Cursor.Text.str();
  if (Held.Class == TypeClass::Pointer)
    for (const Member &Link : Held.Element->Members)
      if (Link.IsPublic && Link.ValueType == &Held)
        Advances.push_back(Out.binary(Name, "=", Name + "->" + Link.Text) +
                           ";");
  if (Held.Class == TypeClass::Integer ||
      (Held.Class == TypeClass::Pointer && Held.Element->isNumber()))
    Advances = {Name + "++;", Name + "--;"};
  return Advances;
}

/// Whether a statement before \p Where, in its block or one around it, has
/// moved \p Cursor on every path.
bool hasMoved(const Symbol &Cursor, Gap Where, const Node &Loop) {
  const Node *Earlier = Where.Placed == Gap::Side::After
                            ? Where.Anchor
                            : sibling(*Where.Anchor, -1);
  for (const Node *Inner = Where.Anchor; Inner != &Loop;
       Inner = Inner->Parent, Earlier = sibling(*Inner, -1))
    for (; Earlier && !isJump(*Earlier); Earlier = sibling(*Earlier, -1))
      if (expressionOf(*Earlier) && modifies(*Earlier, Cursor))
        return true;
  return false;
}

/// The places of \p Statement at which a path through its loop ends.
llvm::SmallVector<Gap, 2> pathEndsAt(const Node &Statement) {
  llvm::SmallVector<Gap, 2> Ends;
  const Node *Following = sibling(Statement, 1);
  for (Gap Where : gapsOf(Statement))
    if (Where.Placed == Gap::Side::Before
            ? Statement.is(NodeKind::Continue)
            : !Following || Following->is(NodeKind::Continue))
      Ends.push_back(Where);
  if (Statement.is(NodeKind::If) && !Statement.Frozen &&
      !Statement.child(Role::Else) && Statement.child(Role::Then) &&
      !takesElse(*Statement.child(Role::Then)))
    Ends.push_back({&Statement, Gap::Side::AsElse});
  return Ends;
}

} // namespace

void loopAdvance(const Node &At, Proposer &Out) {
  const Node *Loop = At.isStatement() ? loopAround(At) : nullptr;
  if (!Loop)
    return;
  for (Gap Where : pathEndsAt(At))
    for (const Node *Cursor : cursorsOf(*Loop)) {
      const bool IsElse = Where.Placed == Gap::Side::AsElse;
      // A path that may have moved the cursor already would move it twice.
      const bool MayHaveMoved =
          Where.Placed == Gap::Side::After &&
          modifies(isItem(At) ? *At.Parent : At, *Cursor->Named);
      if (hasMoved(*Cursor->Named, Where, *Loop) ||
          !Out.scope().fits(*Cursor, Where.point()) ||
          (IsElse && !modifies(At, *Cursor->Named)))
        continue;
      for (const std::string &Advance : advancesOf(*Cursor, *Loop, Where, Out))
        proposeInsertion(Where, Advance,
                         FeatureVector(Feature::LoopAdvanced)
                             .with(Feature::MayAdvanceTwice, MayHaveMoved),
                         Out)
            .Prevents = Mishap::Hang;
    }
}

} // namespace relrepair::edits

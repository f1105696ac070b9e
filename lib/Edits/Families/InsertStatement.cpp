// insert-statement: adds a jump, an assignment or a copy of a nearby statement.
#include "../Exits.h"
#include "../Syntax.h"
#include "../Synthesis.h"
#include "../Visitors.h"

namespace relrepair::edits {
namespace {

bool endsBlock(Gap Where) {
  const Node *Following = sibling(*Where.Anchor, 1);
  return Where.Placed == Gap::Side::After &&
         (!Following || Following->is(NodeKind::Label));
}

/// Early exits are written at the edges of a loop's body, early in a function,
/// or before a return.
bool suitsEarlyExit(Gap Where) {
  const Node &Anchor = *Where.Anchor;
  const bool InBody =
      Anchor.Part == Role::Body || Anchor.Parent->Part == Role::Body;
  if (loopAround(Anchor))
    return InBody && (Where.Placed == Gap::Side::Before || endsBlock(Where));
  const Node *Following =
      Where.Placed == Gap::Side::Before ? &Anchor : sibling(Anchor, 1);
  return !endsBlock(Where) && Anchor.Function->Token != "main" &&
         (InBody || (isItem(Anchor) && Following && Following != &Anchor &&
                     Following->is(NodeKind::Return)));
}

void insertGuardedJumps(Gap Where, Proposer &Out) {
  if (!suitsEarlyExit(Where))
    return;
  const bool InLoop = loopAround(*Where.Anchor) != nullptr;
  const Node *Following = Where.Placed == Gap::Side::Before
                              ? Where.Anchor
                              : sibling(*Where.Anchor, 1);
  std::vector<Exit> Exits = exitsAt(Where, Out);
  Exits.resize(std::min(Exits.size(), limits::MaxGuardedExits));
  for (const Exit &Way : Exits) {
    const llvm::StringRef First = Way.Statements[0];
    if ((InLoop && (First.starts_with("return") ||
                    (First == "continue;" && endsBlock(Where)))) ||
        (Following && Following->Text == First))
      continue;
    auto Code = [&](const std::string &Condition) {
      return Where.code(Way.code(Condition));
    };
    auto Text = [&](const std::string &Condition) {
      return insertion(Where, Way.guard(Condition, Out), Out);
    };
    fillWithConditions({Where.Anchor, Where.point(), Code, Text,
                        Way.Features.with(Feature::GuardedJumpInserted)},
                       Out);
  }
}

} // namespace

void insertJump(const Node &At, Proposer &Out) {
  if (At.is(NodeKind::Break) || At.is(NodeKind::Continue))
    for (const std::string &Jump : jumpsAt({&At, Gap::Side::Before}, Out))
      Out.replace(At, Jump, Feature::JumpReplaced).Mistake =
          mistake(At.Text, Jump);
  for (Gap Where : gapsOf(At)) {
    // A jump at the end of a function's or a loop's body either does nothing or
    // ends the loop after one pass.
    const Node &Body = isItem(At) ? *At.Parent : At;
    bool EndsCase = Body.Parent && Body.Parent->is(NodeKind::Switch);
    if (!endsBlock(Where) || (Body.Part == Role::Body && !EndsCase))
      continue;
    for (const std::string &Jump : jumpsAt(Where, Out)) {
      Edit &Proposed = Out.propose(
          &At, insertion(Where, Jump, Out),
          FeatureVector(Feature::JumpInserted)
              .with(Feature::InsertedJumpIsContinue, Jump == "continue;"));
      Proposed.Code = Where.code(Jump);
      Proposed.Mistake = mistake("", Jump);
    }
  }
}

void insertFromScope(const Node &At, Proposer &Out) {
  for (Gap Where : gapsOf(At)) {
    fillWithStatements(Where,
                       FeatureVector(Feature::StatementInserted)
                           .with(Feature::InsertionNeedsBraces, isBareBody(At)),
                       Out);
    insertGuardedJumps(Where, Out);
  }
}

} // namespace relrepair::edits

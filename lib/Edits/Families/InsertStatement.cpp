// insert-statement: adds a jump, an assignment or a copy of a nearby statement.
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

void insertGuardedJumps(Gap Where, Proposer &Out) {
  bool InLoop = loopAround(*Where.Anchor) != nullptr;
  bool AtEdge = Where.Placed == Gap::Side::Before || endsBlock(Where);
  // Early exits are written at the edges of a loop's body, or early in a
  // function.
  bool InBody = Where.Anchor->Part == Role::Body ||
                Where.Anchor->Parent->Part == Role::Body;
  if (!InBody ||
      (InLoop ? !AtEdge
              : endsBlock(Where) || Where.Anchor->Function->Token == "main"))
    return;
  for (const std::string &Jump : jumpsAt(Where, Out)) {
    if (InLoop && (Jump.starts_with("return") ||
                   (Jump == "continue;" && endsBlock(Where))))
      continue;
    auto Code = [&](const std::string &Condition) {
      return Where.code((llvm::Twine("if(") + Condition + ")" + Jump).str());
    };
    auto Text = [&](const std::string &Condition) {
      return insertion(Where, Out.ifHead(Condition) + " " + Jump, Out);
    };
    fillWithConditions(
        {Where.Anchor, Where.point(), Code, Text, Feature::GuardedJumpInserted},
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

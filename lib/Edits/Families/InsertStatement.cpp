// insert-statement: adds a jump, an assignment or a copy of a nearby statement.
#include "../Syntax.h"
#include "../Synthesis.h"
#include "../Visitors.h"

namespace relrepair::edits {
namespace {

bool endsBlock(Gap Where) {
  const Node *Following = sibling(*Where.Next, 1);
  return Where.Where == Gap::Side::After &&
         (!Following || Following->is(NodeKind::Label));
}

void insertGuardedJumps(Gap Where, Proposer &Out) {
  bool InLoop = loopAround(*Where.Next) != nullptr;
  bool AtEdge = Where.Where == Gap::Side::Before || endsBlock(Where);
  // Early exits are written at the edges of a loop's body, or early in a
  // function.
  bool InBody =
      Where.Next->Part == Role::Body || Where.Next->Parent->Part == Role::Body;
  if (!InBody ||
      (InLoop ? !AtEdge
              : endsBlock(Where) || Where.Next->Function->Token == "main"))
    return;
  for (const std::string &Jump : jumpsAt(Where, Out)) {
    if (InLoop && (Jump[0] == 'r' || (Jump[0] == 'c' && endsBlock(Where))))
      continue;
    auto Code = [&](const std::string &Condition) {
      return Where.code((llvm::Twine("if(") + Condition + ")" + Jump).str());
    };
    auto Text = [&](const std::string &Condition) {
      return insertion(Where, Out.ifHead(Condition) + " " + Jump, Out);
    };
    fillWithConditions({Where.Next, Where.point(), Code, Text, 6.2, 8}, Out);
  }
}

} // namespace

void insertJump(const Node &At, Proposer &Out) {
  auto Retype = [&](Gap Where) {
    for (const std::string &Jump : jumpsAt(Where, Out))
      Out.replace(At, Jump, 3.2).Mistake = mistake(At.Text, Jump);
  };
  if (At.is(NodeKind::Break) || At.is(NodeKind::Continue))
    Retype({&At, Gap::Side::Before});
  for (Gap Where : gapsOf(At)) {
    // At the end of a function or loop body, a jump is idle or too blunt.
    const Node &Body = isItem(At) ? *At.Parent : At;
    bool EndsCase = Body.Parent && Body.Parent->is(NodeKind::Switch);
    if (!endsBlock(Where) || (Body.Part == Role::Body && !EndsCase))
      continue;
    for (const std::string &Jump : jumpsAt(Where, Out)) {
      Edit &Made = Out.propose(&At, insertion(Where, Jump, Out),
                               Jump[0] == 'c' ? 3.8 : 3.3);
      Made.Code = Where.code(Jump);
      Made.Mistake = mistake("", Jump);
    }
  }
}

void insertFromScope(const Node &At, Proposer &Out) {
  for (Gap Where : gapsOf(At)) {
    fillWithStatements(Where, isBareBody(At) ? 4.7 : 4.4, Out);
    insertGuardedJumps(Where, Out);
  }
}

} // namespace relrepair::edits

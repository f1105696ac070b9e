// guard-statement: runs a statement only under a new condition.
#include "../Syntax.h"
#include "../Synthesis.h"
#include "../Visitors.h"

namespace relrepair::edits {

void guardStatement(const Node &At, Proposer &Out) {
  if (!At.isStatement() || At.Frozen || !isSelfContained(At) ||
      At.is(NodeKind::Empty))
    return;
  bool IsElse = At.Part == Role::Else && !At.is(NodeKind::If);
  bool IsSimple = At.is(NodeKind::ExpressionStatement) || isJump(At);
  // An else that follows must not end up with the new if.
  bool IsLoopBody =
      isBareBody(At) && At.Part == Role::Body && isItem(*At.Parent);
  if (IsElse ? !isItem(*At.Parent) && At.Parent->Part != Role::Else
             : !IsSimple || !(isItem(At) || IsLoopBody))
    return;
  if (At.is(NodeKind::Return) && At.Parent->Parent == At.Function)
    return;
  auto Code = [&](const std::string &Condition) {
    return standIn(At, "if(" + Condition + ")" + At.Text);
  };
  auto Text = [&](const std::string &Condition) {
    return llvm::SmallVector<Replacement, 2>{
        {At.File, Range::at(At.Span.Begin), Out.ifHead(Condition) + " "}};
  };
  fillWithConditions(
      {&At, Point::before(At), Code, Text, Feature::StatementGuarded}, Out);
}

} // namespace relrepair::edits

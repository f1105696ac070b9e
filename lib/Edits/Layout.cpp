#include "Layout.h"
#include "Syntax.h"
#include "llvm/ADT/StringExtras.h"

using llvm::StringRef;

namespace relrepair::edits {
namespace {

/// The text between the start of its line and \p Offset.
StringRef lineBefore(StringRef Text, unsigned Offset) {
  StringRef Before = Text.take_front(Offset);
  return Before.substr(Before.rfind('\n') + 1);
}

StringRef lineAfter(StringRef Text, unsigned Offset) {
  return Text.substr(Offset).take_until(
      [](char Letter) { return Letter == '\n' || Letter == '\r'; });
}

bool startsLine(const Node &Statement, StringRef Text) {
  return lineBefore(Text, Statement.Span.Begin).trim().empty();
}

/// Where its line ends, if only a comment follows \p Statement on it.
std::optional<unsigned> endOfOwnLine(const Node &Statement, StringRef Text) {
  StringRef Rest = lineAfter(Text, Statement.Span.End);
  StringRef Trimmed = Rest.trim();
  bool OnlyComment =
      Trimmed.starts_with("//") ||
      (Trimmed.starts_with("/*") && Trimmed.find("*/") + 2 == Trimmed.size());
  if (!Trimmed.empty() && !OnlyComment)
    return std::nullopt;
  return Statement.Span.End + Rest.size();
}

std::string withLineStart(StringRef Text, StringRef Old, StringRef New) {
  llvm::SmallVector<StringRef> Lines;
  Text.split(Lines, ("\n" + Old).str());
  return llvm::join(Lines, ("\n" + New).str());
}

/// Whether a break or continue in \p Statement leaves it.
bool leavesLoop(const Node &Statement) {
  return anyNode(Statement, [&](const Node &Part) {
    if (!Part.is(NodeKind::Break) && !Part.is(NodeKind::Continue))
      return false;
    const Node *Loop = loopAround(Part);
    return !Loop || !Loop->isInside(Statement);
  });
}

} // namespace

StandIn Gap::standIn(StringRef Statement) const {
  if (Where == Side::AsElse)
    return {Next, Placement::Within, Range::at(Next->Span.End),
            (" else {" + Statement + "}").str()};
  return {Next,
          Where == Side::Before ? Placement::Before : Placement::After,
          {},
          Statement.str()};
}

StandIns Gap::code(StringRef Statement) const {
  return std::make_shared<std::vector<StandIn>>(1, standIn(Statement));
}

const Node *sibling(const Node &Statement, int Distance) {
  if (!isItem(Statement) || !Statement.Parent->is(NodeKind::Block))
    return nullptr;
  llvm::ArrayRef<const Node *> Items = Statement.Parent->Children;
  ptrdiff_t Index = llvm::find(Items, &Statement) - Items.begin() + Distance;
  if (Index < 0 || Index >= std::ssize(Items) || !isItem(*Items[Index]))
    return nullptr;
  return Items[Index];
}

bool takesElse(const Node &Statement) {
  if (Statement.is(NodeKind::If) && !Statement.child(Role::Else))
    return true;
  if (Statement.Children.empty() || Statement.is(NodeKind::Block))
    return false;
  const Node &Last = *Statement.Children.back();
  return Last.isStatement() && Last.Span.End == Statement.Span.End &&
         takesElse(Last);
}

llvm::SmallVector<Gap, 2> gapsOf(const Node &Statement) {
  llvm::SmallVector<Gap, 2> Gaps;
  bool InBlock = isItem(Statement) && Statement.Parent->is(NodeKind::Block);
  bool IsElseIf = Statement.Part == Role::Else && Statement.is(NodeKind::If);
  if (Statement.Frozen || IsElseIf || Statement.is(NodeKind::Empty) ||
      !(InBlock || isBareBody(Statement)))
    return Gaps;
  bool Declares = Statement.is(NodeKind::Declaration);
  if (!Declares && !Statement.is(NodeKind::Label) && !sibling(Statement, -1) &&
      (InBlock || isJump(Statement)))
    Gaps.push_back({&Statement, Gap::Side::Before});
  const Node *Following = sibling(Statement, 1);
  if (!isJump(Statement) &&
      !(Declares && Following && Following->is(NodeKind::Declaration)))
    Gaps.push_back({&Statement, Gap::Side::After});
  return Gaps;
}

StringRef indentationOf(const Node &Statement, const Proposer &Out) {
  return lineBefore(Out.tree().textOf(Statement.File), Statement.Span.Begin)
      .take_while([](char Letter) { return Letter == ' ' || Letter == '\t'; });
}

llvm::SmallVector<Replacement, 2> insertion(Gap Where, StringRef Statement,
                                            const Proposer &Out) {
  const Node &Next = *Where.Next;
  StringRef Text = Out.tree().textOf(Next.File);
  StringRef Indentation = indentationOf(Next, Out);
  std::optional<unsigned> LineEnd = endOfOwnLine(Next, Text);
  bool OwnLines =
      LineEnd && (startsLine(Next, Text) || Where.Where == Gap::Side::AsElse);
  std::string Break = OwnLines ? (Out.newline() + Indentation).str() : " ";
  std::string New = withLineStart(Statement, "", Indentation);
  Range End = Range::at(OwnLines ? *LineEnd : Next.Span.End);
  if (Where.Where == Gap::Side::AsElse)
    return {{Next.File, End, Break + "else " + New}};

  bool Before = Where.Where == Gap::Side::Before;
  std::string Opening = Before ? New + Break : "";
  std::string Closing = Before ? "" : Break + New;
  Range Start = Range::at(Next.Span.Begin);
  if (isBareBody(Next) && OwnLines) {
    // The brace gets a line of its own, as the head's may end in a comment.
    StringRef Outer = indentationOf(*Next.Parent, Out);
    Start.Begin -= Indentation.size();
    Opening = (Outer + "{" + Break + Opening).str();
    Closing += (Out.newline() + Outer + "}").str();
  } else if (isBareBody(Next)) {
    Opening = "{ " + Opening;
    Closing += " }";
  }
  return {{Next.File, Start, Opening}, {Next.File, End, Closing}};
}

Replacement removal(const Node &Statement, const Proposer &Out) {
  StringRef Text = Out.tree().textOf(Statement.File);
  if (!Statement.Parent->is(NodeKind::Block))
    return {Statement.File, Statement.Span, ";"};
  Range Span = Statement.Span;
  StringRef Rest = lineAfter(Text, Span.End);
  if (startsLine(Statement, Text) && Rest.trim().empty()) {
    Span.Begin -= lineBefore(Text, Span.Begin).size();
    Span.End = std::min(Text.find('\n', Span.End), Text.size() - 1) + 1;
  } else {
    Span.End += Rest.size() - Rest.ltrim().size();
  }
  return {Statement.File, Span, ""};
}

std::string unindented(const Node &Statement, const Proposer &Out) {
  return withLineStart(Statement.Text, indentationOf(Statement, Out), "");
}

void proposeMove(const Node &Statement, Gap Target, double Cost,
                 Proposer &Out) {
  if (!isSelfContained(Statement) || Statement.is(NodeKind::Empty) ||
      !Out.scope().fits(Statement, Target.point()) ||
      (leavesLoop(Statement) && !loopAround(*Target.Next)))
    return;
  auto Parts = insertion(Target, unindented(Statement, Out), Out);
  Parts.push_back(removal(Statement, Out));
  Out.propose(&Statement, Parts, Cost).Code =
      std::make_shared<std::vector<StandIn>>(std::vector<StandIn>{
          {&Statement, Placement::Within, Statement.Span, ";"},
          Target.standIn(Statement.Text)});
}

} // namespace relrepair::edits

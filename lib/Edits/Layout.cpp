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
std::optional<unsigned> endOfLineAfter(const Node &Statement, StringRef Text) {
  StringRef Rest = lineAfter(Text, Statement.Span.End);
  StringRef Trimmed = Rest.trim();
  bool OnlyComment =
      Trimmed.starts_with("//") ||
      (Trimmed.starts_with("/*") && Trimmed.find("*/") + 2 == Trimmed.size());
  if (!Trimmed.empty() && !OnlyComment)
    return std::nullopt;
  return Statement.Span.End + Rest.size();
}

/// \p Text with \p New in place of \p Old at the start of each later line.
std::string reindented(StringRef Text, StringRef Old, StringRef New) {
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
  if (Placed == Side::AsElse)
    return {Anchor, Placement::Within, Range::at(Anchor->Span.End),
            (" else {" + Statement + "}").str()};
  // A statement after a label has no gaps in the schema.
  if (Anchor->Parent->is(NodeKind::Label) && Placed == Side::Before)
    return {Anchor, Placement::Within, Range::at(Anchor->Span.Begin),
            Statement.str()};
  return {Anchor,
          Placed == Side::Before ? Placement::Before : Placement::After,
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
  if (!Statement.Frozen && isItem(Statement) && !InBlock &&
      isSelfContained(Statement) && !Statement.is(NodeKind::Block))
    Gaps.push_back({&Statement, Gap::Side::Before});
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

/// An else for \p If, which has braces if that has. \p Separator is a space,
/// or what starts a new line there.
static std::string elseBranchOf(const Node &If, StringRef Statement,
                                const std::string &Separator,
                                const Proposer &Out) {
  const StringRef Indentation = indentationOf(If, Out);
  const Node *Then = If.child(Role::Then);
  if (Separator == " " || !Then || !Then->is(NodeKind::Block))
    return Separator + "else " + reindented(Statement, "", Indentation);
  return Separator +
         reindented(withBody("else", Statement.str(), Out), "", Indentation);
}

llvm::SmallVector<Replacement, 2> insertion(Gap Where, StringRef Statement,
                                            const Proposer &Out) {
  const Node &Anchor = *Where.Anchor;
  StringRef Text = Out.tree().textOf(Anchor.File);
  StringRef Indentation = indentationOf(Anchor, Out);
  std::optional<unsigned> LineEnd = endOfLineAfter(Anchor, Text);
  bool OnSeparateLines = LineEnd && (startsLine(Anchor, Text) ||
                                     Where.Placed == Gap::Side::AsElse);
  std::string Separator =
      OnSeparateLines ? (Out.newline() + Indentation).str() : " ";
  std::string New = reindented(Statement, "", Indentation);
  Range End = Range::at(OnSeparateLines ? *LineEnd : Anchor.Span.End);
  if (Where.Placed == Gap::Side::AsElse)
    return {
        {Anchor.File, End, elseBranchOf(Anchor, Statement, Separator, Out)}};

  bool Before = Where.Placed == Gap::Side::Before;
  std::string Opening = Before ? New + Separator : "";
  std::string Closing = Before ? "" : Separator + New;
  Range Start = Range::at(Anchor.Span.Begin);
  if (isBareBody(Anchor) && OnSeparateLines) {
    StringRef Outer = indentationOf(*Anchor.Parent, Out);
    Closing += (Out.newline() + Outer + "}").str();
    // After a comment or a directive, the brace needs a line of its own.
    const auto HeadEnd =
        static_cast<unsigned>(Text.take_front(Start.Begin).rtrim().size());
    StringRef Head = lineBefore(Text, HeadEnd);
    if (Out.style().AttachedBraces && !Head.contains("//") &&
        !Head.contains('#') && (Head.ends_with(")") || Head.ends_with("else")))
      return {{Anchor.File, Range::at(HeadEnd), " {"},
              {Anchor.File, Start, Opening},
              {Anchor.File, End, Closing}};
    Start.Begin -= Indentation.size();
    Opening = (Outer + "{" + Separator + Opening).str();
  } else if (isBareBody(Anchor)) {
    Opening = "{ " + Opening;
    Closing += " }";
  }
  return {{Anchor.File, Start, Opening}, {Anchor.File, End, Closing}};
}

std::string withBody(StringRef Head, llvm::ArrayRef<std::string> Statements,
                     const Proposer &Out) {
  const Style &Written = Out.style();
  const bool HasBraces = Written.BracedBodies || Statements.size() > 1;
  if (!HasBraces && !Written.BodiesOnNextLine)
    return (Head + " " + Statements[0]).str();
  std::string Text = Head.str();
  if (HasBraces)
    Text += ((Written.AttachedBraces ? " " : Written.Newline) + "{").str();
  for (const std::string &Statement : Statements)
    Text += (Written.Newline + Written.Indentation +
             reindented(Statement, "", Written.Indentation))
                .str();
  return HasBraces ? (Text + Written.Newline + "}").str() : Text;
}

std::string indentedAs(const Node &Statement, StringRef Text,
                       const Proposer &Out) {
  return reindented(Text, "", indentationOf(Statement, Out));
}

std::optional<Replacement> inclusion(unsigned File,
                                     llvm::ArrayRef<StringRef> Headers,
                                     const Proposer &Out) {
  StringRef Text = Out.tree().textOf(File);
  if (Text.contains("<bits/stdc++.h>") ||
      llvm::any_of(Headers,
                   [&](StringRef Name) { return Text.contains(Name); }))
    return std::nullopt;
  const size_t First =
      std::min(Text.find("#include <"), Text.find("#include<"));
  const size_t LineEnd = Text.find('\n', First);
  return Replacement{File,
                     Range::at(LineEnd == StringRef::npos ? 0 : LineEnd + 1),
                     ("#include " + Headers[0] + Out.newline()).str()};
}

Edit &proposeInsertion(Gap Where, StringRef Statement,
                       const FeatureVector &Features, Proposer &Out) {
  Edit &Proposed =
      Out.propose(Where.Anchor, insertion(Where, Statement, Out), Features);
  Proposed.Code = Where.code(Statement);
  Proposed.Mistake = mistake("", Statement);
  return Proposed;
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
  return unindented(Statement, Statement.Text, Out);
}

std::string unindented(const Node &Statement, StringRef Text,
                       const Proposer &Out) {
  return reindented(Text, indentationOf(Statement, Out), "");
}

void proposeMove(const Node &Statement, Gap Target,
                 const FeatureVector &Features, Proposer &Out) {
  if (!isSelfContained(Statement) || Statement.is(NodeKind::Empty) ||
      !Out.scope().fits(Statement, Target.point()) ||
      (leavesLoop(Statement) && !loopAround(*Target.Anchor)))
    return;
  auto Parts = insertion(Target, unindented(Statement, Out), Out);
  Parts.push_back(removal(Statement, Out));
  Out.propose(&Statement, Parts, Features).Code =
      std::make_shared<std::vector<StandIn>>(std::vector<StandIn>{
          {&Statement, Placement::Within, Statement.Span, ";"},
          Target.standIn(Statement.Text)});
}

} // namespace relrepair::edits

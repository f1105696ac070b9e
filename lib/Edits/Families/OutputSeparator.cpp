// output-separator: separators between items, final newlines and stray prompts.
#include "../Layout.h"
#include "../Printing.h"
#include "../Syntax.h"
#include "../Visitors.h"

using llvm::StringRef;

namespace relrepair::edits {
namespace {

bool isSeparator(StringRef Text) {
  return !Text.empty() && Text.size() <= limits::MaxSeparatorLength &&
         llvm::none_of(Text, [](char Letter) {
           return llvm::isAlnum(Letter) || StringRef("\\%\"").contains(Letter);
         });
}

/// Whether some failing test has \p Text more often, or less, than it should.
bool isMiscounted(StringRef Text, const Proposer &Out) {
  return llvm::any_of(Out.mismatches(), [&](const Mismatch &Seen) {
    return StringRef(Seen.Actual).count(Text) !=
           StringRef(Seen.Expected).count(Text);
  });
}

/// What stands between the last two items of the lines that are not printed.
std::vector<std::string> expectedSeparators(const Proposer &Out) {
  auto IsInItem = [](char Letter) {
    return llvm::isAlnum(Letter) || Letter == '.';
  };
  std::vector<std::string> Found;
  for (const Mismatch &Seen : Out.mismatches())
    for (StringRef Line : linesOnlyIn(Seen.Expected, Seen.Actual)) {
      StringRef Between;
      for (Line = Line.drop_until(IsInItem).drop_while(IsInItem);
           llvm::any_of(Line, IsInItem);
           Line = Line.drop_until(IsInItem).drop_while(IsInItem))
        Between = Line.take_until(IsInItem);
      if (Between.size() > 1)
        Between.consume_back("-");
      if (isSeparator(Between) && !llvm::is_contained(Found, Between) &&
          Found.size() < limits::MaxLayoutChoices)
        Found.push_back(Between.str());
    }
  return Found;
}

/// The test that holds after the first pass of a loop that counts, or "".
std::string afterFirstPass(const Node &Loop, const Proposer &Out) {
  const Node *Start = Loop.child(Role::Start);
  const Node *Advance = Loop.child(Role::Advance);
  if (!Start || !Advance || Start->Children.empty() ||
      !(Advance->isUnary({"++", "--"}) || Advance->isBinary({"+=", "-="})))
    return "";
  const Node &Counter = *Start->Children[0];
  const Node *First = Start->isBinary({"="}) ? Start->Children[1]
                                             : Counter.child(Role::Initializer);
  if (!First || !Counter.Named ||
      Counter.Named != Advance->Children[0]->Named || !isPure(*First))
    return "";
  StringRef Relation = Advance->Token.starts_with("+") ? ">" : "<";
  return Out.binary(Counter.Named->Name,
                    Counter.ValueType->isNumber() ? Relation : "!=",
                    operandText(*First, precedenceOf("<") + 1));
}

/// The text of the statement without \p Dropped, which is its Lead or its Tail,
/// and with the string \p Variable printed first unless that is empty.
std::string rewritten(const Print &Item, StringRef Dropped, StringRef Variable,
                      const Proposer &Out) {
  const Node &Statement = *Item.Statement;
  const StringRef Source = Out.tree().textOf(Statement.File);
  const Node &First = *Item.Items[0];
  Range Removed = Range::at(Statement.Span.End);
  if (!Dropped.empty()) {
    Removed.Begin = Dropped.begin() - Source.begin();
    Removed.End = Dropped.end() - Source.begin();
  }
  if (Item.Stream && !Dropped.empty())
    Removed = First.Span.contains(Removed)
                  ? Range{First.Span.Begin, Item.Items[1]->Span.Begin}
                  : Range{Item.Items.end()[-2]->Span.End,
                          Item.Items.back()->Span.End};
  std::string Text = Statement.Text.str();
  auto OffsetOf = [&](unsigned Offset) {
    return Offset - Statement.Span.Begin -
           (Offset > Removed.Begin ? Removed.size() : 0);
  };
  Text.erase(OffsetOf(Removed.Begin), Removed.size());
  if (!Variable.empty() && Item.Stream) {
    Text.insert(OffsetOf(First.Span.Begin), (Variable + " << ").str());
  } else if (!Variable.empty()) {
    Text.insert(OffsetOf(First.Span.End), (", " + Variable).str());
    Text.insert(OffsetOf(First.Span.Begin) + 1, "%s");
  }
  return Text;
}

/// \p Lines in place of \p Statement, in braces if it is a bare body.
Replacement sequence(const Node &Statement, llvm::ArrayRef<std::string> Lines,
                     const Proposer &Out) {
  if (!isBareBody(Statement))
    return {Statement.File, Statement.Span,
            indentedAs(Statement, llvm::join(Lines, Out.newline()), Out)};
  const StringRef Head = Out.tree()
                             .textOf(Statement.File)
                             .take_front(Statement.Span.Begin)
                             .rtrim();
  if (!Head.ends_with(")") || Head.rsplit('\n').second.contains("//"))
    return {Statement.File, Statement.Span,
            "{ " + llvm::join(Lines, " ") + " }"};
  return {Statement.File,
          {static_cast<unsigned>(Head.size()), Statement.Span.End},
          indentedAs(*Statement.Parent, withBody("", Lines, Out), Out)};
}

/// Prints \p Separator before each item but the first, in place of \p Dropped.
void separateItems(const Print &Item, const Node &Loop, StringRef Dropped,
                   StringRef Separator, Proposer &Out) {
  const Node &Statement = *Item.Statement;
  const FeatureVector Features =
      FeatureVector(Feature::SeparatorOnlyBetweenItems)
          .with(Feature::SeparatorFromExpectedOutput, Separator != Dropped);
  const bool IsInEveryPass =
      (isItem(Statement) ? Statement.Parent : &Statement)->Parent == &Loop;
  if (const std::string Test = afterFirstPass(Loop, Out);
      IsInEveryPass && !Test.empty()) {
    const std::string Lines[] = {
        withBody(Out.ifHead(Test), Item.printing(Separator), Out),
        rewritten(Item, Dropped, "", Out)};
    Out.propose(&Statement, sequence(Statement, Lines, Out), Features).Code =
        standIn(Statement, "{" + Lines[0] + Lines[1] + "}");
  }
  if (Loop.Function->Text.contains("separator") || Loop.Part == Role::Else)
    return;
  const std::string Lines[] = {rewritten(Item, Dropped, "separator", Out),
                               ("separator = \"" + Separator + "\";").str()};
  auto Parts = insertion({&Loop, Gap::Side::Before},
                         "const char *separator = \"\";", Out);
  Parts.push_back(sequence(Statement, Lines, Out));
  Out.propose(&Loop, Parts, Features.with(Feature::SeparatorNeedsVariable));
}

/// A statement that prints only a separator is kept from the first pass, or the
/// last.
void guardSeparator(const Print &Item, const Node &Loop, Proposer &Out) {
  const Node &Statement = *Item.Statement;
  std::vector<std::string> Tests{afterFirstPass(Loop, Out)};
  if (Tests[0].empty() || !isItem(Statement))
    return;
  if (const Node *Goes = Loop.child(Role::Condition);
      Goes && Goes->isBinary({"<", "<=", ">", ">="})) {
    StringRef Counter = Goes->Children[0]->Text;
    Tests.push_back(Out.binary(
        Goes->Token.size() == 2
            ? Counter.str()
            : Out.binary(Counter, Goes->Token == "<" ? "+" : "-", "1"),
        Goes->Token.take_front(), Goes->Children[1]->Text));
  }
  for (const std::string &Test : Tests)
    Out.replace(
        Statement,
        indentedAs(Statement,
                   withBody(Out.ifHead(Test), Statement.Text.str(), Out), Out),
        Feature::SeparatorOnlyBetweenItems);
}

void mendSeparators(const Print &Item, const Node &Loop, Proposer &Out) {
  if (!Item.HasValue) {
    if (isSeparator(Item.Lead) && isMiscounted(Item.Lead, Out))
      guardSeparator(Item, Loop, Out);
    return;
  }
  StringRef Present = isSeparator(Item.Tail) ? Item.Tail : Item.Lead;
  if (!isSeparator(Present))
    Present = "";
  std::vector<std::string> Separators = expectedSeparators(Out);
  if (!Present.empty() && !llvm::is_contained(Separators, Present))
    Separators.push_back(Present.str());
  for (const std::string &Separator : Separators)
    if (!Item.EndsLine && isMiscounted(Separator, Out))
      separateItems(Item, Loop, Present, Separator, Out);
}

/// Ends the line that a loop, or one statement, leaves open.
void endLine(const Node &Statement, Proposer &Out) {
  std::optional<Print> Last;
  forEachNode(Statement, [&](const Node &Part) {
    if (std::optional<Print> Found = Print::of(Part))
      Last = std::move(Found);
  });
  if (!Last || Last->EndsLine || !isMiscounted("\n", Out))
    return;
  if (Statement.isLoop() && Statement.Part != Role::Else)
    proposeInsertion({&Statement, Gap::Side::After}, Last->printing("\\n"),
                     Feature::LineEnded, Out);
  else if (Last->Stream && Last->Statement == &Statement)
    Out.replace(Statement, Range::at(Last->Items.back()->Span.End), " << '\\n'",
                Feature::LineEnded)
        .Mistake = mistake("ending", "\\n");
}

bool isStrayPrompt(const Print &Item, const Proposer &Out) {
  StringRef Words;
  for (StringRef Piece : llvm::split(Item.Lead, "\\n"))
    if (Piece.trim().size() > Words.size())
      Words = Piece.trim();
  auto IsPrinted = [&](std::string Mismatch::*Output) {
    return llvm::any_of(Out.mismatches(), [&](const Mismatch &Seen) {
      return StringRef(Seen.*Output).contains(Words);
    });
  };
  return llvm::any_of(Words, llvm::isAlpha) && IsPrinted(&Mismatch::Actual) &&
         !IsPrinted(&Mismatch::Expected);
}

bool isFollowedByInput(const Node &Statement) {
  const Node *Following = sibling(Statement, 1);
  while (Following &&
         (Print::of(*Following) || (Following->is(NodeKind::Declaration) &&
                                    !Following->Text.contains('('))))
    Following = sibling(*Following, 1);
  return Following &&
         llvm::any_of(namesIn(Following->Text), [](StringRef Name) {
           return llvm::is_contained(
               {"scanf", "cin", "fgets", "gets", "getchar", "getline"}, Name);
         });
}

} // namespace

void outputSeparator(const Node &At, Proposer &Out) {
  if (Out.mismatches().empty() || !At.isStatement() || At.Frozen)
    return;
  const std::optional<Print> Item = Print::of(At);
  if (const Node *Loop = Item ? loopAround(At) : nullptr)
    mendSeparators(*Item, *Loop, Out);
  if (Item || At.isLoop())
    endLine(At, Out);
}

void strayPrompts(Proposer &Out) {
  std::vector<Replacement> Parts;
  std::vector<StandIn> Code;
  for (const Node &At : Out.tree().Nodes)
    if (const std::optional<Print> Item = Print::of(At);
        Item && isStrayPrompt(*Item, Out) && isFollowedByInput(At)) {
      Parts.push_back(removal(At, Out));
      Code.push_back({&At, Placement::Within, At.Span, ";"});
    }
  if (Parts.size() > 1)
    Out.propose(nullptr, Parts, Feature::PromptsDeleted).Code =
        std::make_shared<std::vector<StandIn>>(std::move(Code));
}

} // namespace relrepair::edits

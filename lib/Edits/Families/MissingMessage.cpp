// missing-message: a branch for a fixed message that the program never prints.
#include "../Printing.h"
#include "../Syntax.h"
#include "../Synthesis.h"
#include "../Visitors.h"

using llvm::StringRef;

namespace relrepair::edits {
namespace {

/// The answers that tasks commonly ask for where there is no result.
constexpr llvm::StringLiteral Verdicts[] = {
    "no", "yes", "impossible", "none", "empty", "error", "invalid", "not"};

bool isWrittenAnywhere(StringRef Message, const SyntaxTree &Tree) {
  return llvm::any_of(Tree.Nodes, [&](const Node &At) {
    if (At.is(NodeKind::String))
      return At.Text.contains_insensitive(Message);
    // A format with a conversion may print it too.
    const std::optional<Print> Item = Print::of(At);
    return Item && Item->HasValue && !Item->Lead.empty() &&
           Message.starts_with(Item->Lead) &&
           Message.ends_with(Item->Tail.split("\\n").first) &&
           namesIn(Message.substr(Item->Lead.size())).size() <=
               namesIn(Item->Tail.split("\\n").first).size() + 1;
  });
}

/// The part of \p Line that \p Item would have to print, or "" unless that is
/// fixed text, and no answer that is computed for one test.
StringRef messageIn(StringRef Line, const Print &Item, const Mismatch &Seen,
                    const Proposer &Out) {
  StringRef Lead = Item.Lead;
  Lead.consume_front("\\n");
  const auto Words = namesIn(Lead);
  const size_t Start = Words.empty() ? StringRef::npos : Line.rfind(Words[0]);
  const StringRef Message =
      Start == StringRef::npos ? Line : Line.substr(Start);
  const auto Names = namesIn(Message);
  if (Names.empty() || llvm::any_of(Message, llvm::isDigit) ||
      llvm::is_contained(namesIn(Seen.Input), Names.back()))
    return "";
  const bool IsFixed =
      (Start != StringRef::npos && Names.size() > 2) ||
      llvm::is_contained(Verdicts, Names[0].lower()) ||
      llvm::any_of(Out.mismatches(), [&](const Mismatch &Other) {
        return Other.Input != Seen.Input &&
               StringRef(Other.Expected).contains(Message);
      });
  return IsFixed && !isWrittenAnywhere(Message, Out.tree()) ? Message : "";
}

void addBranch(const Print &Item, StringRef Message, Proposer &Out) {
  const Node &Old = *Item.Statement;
  const std::string New = Item.printing(escaped(Message, !Item.Stream) +
                                        (Item.EndsLine ? "\\n" : ""));
  const Node &Branch =
      isItem(Old) && Old.Parent->Children.size() == 1 ? *Old.Parent : Old;
  const StringRef BeforeElse =
      Out.style().BracedBodies && Out.style().AttachedBraces ? " "
                                                             : Out.newline();
  // The last branch of a chain gets a test, and the message goes after it.
  const bool EndsChain =
      Branch.Part == Role::Else && !Branch.Parent->Token.empty();
  if (!EndsChain && !isItem(Old))
    return;
  auto Code = [&](const std::string &Condition) {
    return standIn(Old, "{if(" + Condition + ")" +
                            (EndsChain ? Old.Text.str() : New) + "else " +
                            (EndsChain ? New : Old.Text.str()) + "}");
  };
  auto Text = [&](const std::string &Condition) {
    using Parts = llvm::SmallVector<Replacement, 2>;
    if (!EndsChain)
      return Parts{{Old.File, Old.Span,
                    indentedAs(Old,
                               withBody(Out.ifHead(Condition), New, Out) +
                                   BeforeElse.str() +
                                   withBody("else", unindented(Old, Out), Out),
                               Out)}};
    const Node &If = *Branch.Parent;
    return Parts{
        {Old.File, Range::at(If.TokenSpan.End), " " + Out.ifHead(Condition)},
        {Old.File, Range::at(Branch.Span.End),
         indentedAs(If, BeforeElse.str() + withBody("else", New, Out), Out)}};
  };
  fillWithConditions(
      {&Old, Point::before(Old), Code, Text, Feature::MessageBranchAdded}, Out);
}

} // namespace

void missingMessage(const Node &At, Proposer &Out) {
  const std::optional<Print> Item = At.Frozen ? std::nullopt : Print::of(At);
  if (!Item)
    return;
  std::vector<StringRef> Messages;
  for (const Mismatch &Seen : Out.mismatches())
    for (StringRef Line : linesOnlyIn(Seen.Expected, Seen.Actual))
      if (StringRef Message = messageIn(Line, *Item, Seen, Out);
          !Message.empty() && !llvm::is_contained(Messages, Message) &&
          Messages.size() < limits::MaxMissingMessages)
        Messages.push_back(Message);
  for (StringRef Message : Messages)
    addBranch(*Item, Message, Out);
}

} // namespace relrepair::edits

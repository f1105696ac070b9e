#include "Proposer.h"
#include "Syntax.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/xxhash.h"

namespace relrepair {
namespace {

using edits::isWordLetter;

/// Whether \p Next would become part of the last token of \p Text.
bool fuses(llvm::StringRef Text, char Next) {
  if (Text.empty())
    return false;
  char Last = Text.back();
  if (isWordLetter(Last) && (Next == '+' || Next == '-')) {
    // 0xE+1 is one token.
    size_t Start = Text.size();
    while (Start > 0 && isWordLetter(Text[Start - 1]))
      --Start;
    return llvm::toLower(Last) == 'e' && llvm::isDigit(Text[Start]);
  }
  if (isWordLetter(Last))
    return isWordLetter(Next);
  return (Last == Next && llvm::StringRef("+-&|/").contains(Last)) ||
         (Last == '/' && Next == '*');
}

void separate(Replacement &Part, llvm::StringRef Text) {
  llvm::StringRef Before = Text.take_front(Part.Span.Begin);
  if (!Part.Text.empty() && fuses(Before, Part.Text.front()))
    Part.Text.insert(0, " ");
  if (Part.Span.End < Text.size() &&
      fuses(Part.Text.empty() ? Before : Part.Text, Text[Part.Span.End]))
    Part.Text += ' ';
}

std::string pick(llvm::ArrayRef<std::string> Options, unsigned First,
                 const std::string &Selector, bool AsStatement) {
  if (Options.size() == 1)
    return AsStatement ? "{" + Options[0] + "}" : "(" + Options[0] + ")";
  unsigned Half = Options.size() / 2;
  std::string Test = Selector + "<" + std::to_string(First + Half);
  std::string Low =
      pick(Options.take_front(Half), First, Selector, AsStatement);
  std::string High =
      pick(Options.drop_front(Half), First + Half, Selector, AsStatement);
  if (AsStatement)
    return "{if(" + Test + ")" + Low + "else" + High + "}";
  return "(" + Test + "?" + Low + ":" + High + ")";
}

} // namespace

Proposer::Proposer(const SyntaxTree &Tree, const EditRequest &Request,
                   std::deque<Edit> &Edits)
    : Tree(Tree), Request(Request), Edits(Edits), InScope(Tree) {
  for (const Edit &Earlier : Edits)
    Holes = std::max(Holes, Earlier.Hole);
  int Operators = 0;
  int Keywords = 0;
  for (const Node &Next : Tree.Nodes) {
    if (Next.is(NodeKind::Binary) && Next.Token != ",")
      Operators += Next.TokenSpan.Begin > Next.Children[0]->Span.End ? 1 : -1;
    if (Next.is(NodeKind::If))
      Keywords += Next.Text.starts_with("if(") ? -1 : 1;
  }
  SpacedOperators = Operators >= 0;
  SpacedKeywords = Keywords >= 0;
  if (Tree.textOf(0).contains("\r\n"))
    Newline = "\r\n";
}

Edit &Proposer::propose(const Node *Scope,
                        llvm::ArrayRef<Replacement> Replacements, double Cost) {
  Edit Made{Kind, {}, static_cast<float>(Cost), Scope};
  for (Replacement Part : Replacements) {
    llvm::StringRef Text = Tree.textOf(Part.File);
    if (Part.Span.in(Text) == Part.Text)
      continue;
    auto Conflicts = [&](const Replacement &Earlier) {
      return conflict(Earlier, Part);
    };
    if (!Request.MayChange(Part.File, Part.Span) ||
        llvm::any_of(Made.Replacements, Conflicts))
      return Dropped;
    separate(Part, Text);
    Made.Replacements.push_back(std::move(Part));
  }
  return Made.Replacements.empty() ? Dropped
                                   : Edits.emplace_back(std::move(Made));
}

Edit &Proposer::replace(const Node &Scope, Range Span, const llvm::Twine &Text,
                        double Cost) {
  return propose(&Scope, Replacement{Scope.File, Span, Text.str()}, Cost);
}

Edit &Proposer::replace(const Node &Whole, const llvm::Twine &Text,
                        double Cost) {
  return replace(Whole, Whole.Span, Text, Cost);
}

Edit &Proposer::retype(const Node &Owner, llvm::StringRef Token, double Cost) {
  Edit &Made = replace(Owner, Owner.TokenSpan, Token, Cost);
  Made.Mistake = edits::mistake(Owner.Token, Token);
  return Made;
}

Edit &Proposer::probe(const Node &Scope, Decision Forced) {
  Edit &Made = Edits.emplace_back(Edit{Kind, {}, 0, &Scope});
  Made.Decides = Forced;
  return Made;
}

std::string Proposer::binary(llvm::StringRef Left, llvm::StringRef Operator,
                             llvm::StringRef Right) const {
  bool Spaced = SpacedOperators || Operator == "&&" || Operator == "||" ||
                fuses(Left, Operator.front()) ||
                (!Right.empty() && fuses(Operator, Right.front()));
  llvm::StringRef Space = Spaced ? " " : "";
  return (Left + Space + Operator + Space + Right).str();
}

std::string Proposer::ifHead(llvm::StringRef Condition) const {
  return ((SpacedKeywords ? "if (" : "if(") + Condition + ")").str();
}

namespace edits {

uint64_t mistake(llvm::StringRef Before, llvm::StringRef After) {
  return llvm::xxh3_64bits((Before + "\n" + After).str()) >> 2 | 1;
}

StandIns standIn(const Node &At, const llvm::Twine &Text) {
  return std::make_shared<std::vector<StandIn>>(
      1, StandIn{&At, Placement::Within, At.Span, Text.str()});
}

std::string argument(unsigned Index) {
  return {StandIn::ArgumentMark, static_cast<char>('0' + Index)};
}

std::string pickExpression(llvm::ArrayRef<std::string> Options,
                           unsigned Index) {
  return pick(Options, 0, argument(Index), false);
}

std::string pickStatement(llvm::ArrayRef<std::string> Options, unsigned Index) {
  return pick(Options, 0, argument(Index), true);
}

} // namespace edits
} // namespace relrepair

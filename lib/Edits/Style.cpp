#include "Style.h"
#include "Syntax.h"
#include <map>

namespace relrepair::edits {
namespace {

/// A function's own brace counts only where there is no other.
constexpr int StatementBraceVotes = 1000;

int vote(bool InFavour) { return InFavour ? 1 : -1; }

/// The blanks before \p Code, if it starts a line.
std::optional<llvm::StringRef> marginOf(const Node &Code,
                                        const SyntaxTree &Tree) {
  llvm::StringRef Before = Tree.textOf(Code.File).take_front(Code.Span.Begin);
  const size_t Start = Before.rtrim(" \t").size();
  return Before.take_front(Start).ends_with("\n")
             ? std::optional(Before.substr(Start))
             : std::nullopt;
}

llvm::StringRef indentationIn(const SyntaxTree &Tree) {
  std::map<llvm::StringRef, int> Votes{{"  ", 0}};
  for (const Node &At : Tree.Nodes)
    if (isItem(At) && At.Parent->Parent == At.Function)
      if (llvm::StringRef Margin = marginOf(At, Tree).value_or("");
          Margin.consume_front(marginOf(*At.Function, Tree).value_or("")) &&
          !Margin.empty())
        ++Votes[Margin];
  return llvm::max_element(Votes, llvm::less_second())->first;
}

} // namespace

Style::Style(const SyntaxTree &Tree) : Indentation(indentationIn(Tree)) {
  int Operators = 0;
  int Keywords = 0;
  int Braces = 0;
  int Bodies = 0;
  int NextLines = 0;
  int Nulls = 0;
  for (const Node &At : Tree.Nodes) {
    if (At.is(NodeKind::Binary) && At.Token != ",")
      Operators += vote(At.TokenSpan.Begin > At.Children[0]->Span.End);
    if (At.is(NodeKind::If))
      Keywords += vote(!At.Text.starts_with("if("));
    if (At.is(NodeKind::Block) && At.Parent && !isItem(At))
      Braces += (At.Parent->isStatement() ? StatementBraceVotes : 1) *
                vote(!marginOf(At, Tree));
    if (At.Part == Role::Then && isBareBody(At)) {
      --Bodies;
      NextLines += vote(marginOf(At, Tree).has_value());
    }
    if (At.Part == Role::Then && At.is(NodeKind::Block) &&
        At.Children.size() == 1)
      ++Bodies;
    if (At.ValueType->Class == TypeClass::Pointer && isTested(At))
      --Nulls;
    if (At.isBinary({"==", "!="}) &&
        (At.Children[1]->Text == "NULL" || At.Children[1]->Text == "nullptr"))
      ++Nulls;
  }
  const llvm::StringRef Text = Tree.textOf(0);
  SpacedOperators = Operators >= 0;
  SpacedKeywords = Keywords >= 0;
  AttachedBraces = Braces >= 0;
  BracedBodies = Bodies > 0;
  BodiesOnNextLine = NextLines > 0;
  KnowsTrue = Tree.IsCxx || Text.contains("<stdbool.h>");
  auto Mentions = [&](llvm::StringRef Word) {
    return llvm::any_of(Tree.Nodes,
                        [&](const Node &At) { return At.Text == Word; });
  };
  Null = Mentions("NULL") ? "NULL" : "0";
  if (Mentions("nullptr"))
    Null = "nullptr";
  ComparesWithNull = Nulls > 0;
  Newline = Text.contains("\r\n") ? "\r\n" : "\n";
}

} // namespace relrepair::edits

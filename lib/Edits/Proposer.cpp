#include "Proposer.h"
#include "Syntax.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/xxhash.h"

namespace relrepair {
namespace {

/// Whether \p Following would become part of the last token of \p Text.
bool mergesWith(llvm::StringRef Text, char Following) {
  if (Text.empty())
    return false;
  char Last = Text.back();
  if (isWordLetter(Last) && (Following == '+' || Following == '-')) {
    // 0xE+1 is one token.
    size_t Start = Text.size();
    while (Start > 0 && isWordLetter(Text[Start - 1]))
      --Start;
    return llvm::toLower(Last) == 'e' && llvm::isDigit(Text[Start]);
  }
  if (isWordLetter(Last))
    return isWordLetter(Following);
  return (Last == Following && llvm::StringRef("+-&|/").contains(Last)) ||
         (Last == '/' && Following == '*');
}

/// Pads \p Part with spaces where it would merge with a token of \p Text.
void separate(Replacement &Part, llvm::StringRef Text) {
  llvm::StringRef Before = Text.take_front(Part.Span.Begin);
  if (!Part.Text.empty() && mergesWith(Before, Part.Text.front()))
    Part.Text.insert(0, " ");
  if (Part.Span.End < Text.size() &&
      mergesWith(Part.Text.empty() ? Before : Part.Text, Text[Part.Span.End]))
    Part.Text += ' ';
}

/// A binary search on \p Selector among \p Options, which are numbered from
/// \p First. A linear chain would nest too deeply for Clang.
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
    : Tree(Tree), Request(Request), Edits(Edits), InScope(Tree), Around(Tree),
      Written(Tree) {
  for (const Edit &Earlier : Edits)
    Holes = std::max(Holes, Earlier.Hole);
  for (const Node &At : Tree.Nodes)
    if (At.is(NodeKind::String))
      Strings[{At.File, At.Span.End}] = At.Span.Begin;
}

bool Proposer::isInString(const Replacement &Part) const {
  const auto Following = Strings.upper_bound({Part.File, Part.Span.End});
  return Following != Strings.end() && Following->first.first == Part.File &&
         Following->second < Part.Span.Begin;
}

Edit &Proposer::propose(const Node *Scope,
                        llvm::ArrayRef<Replacement> Replacements,
                        const FeatureVector &Features) {
  Edit Proposed{Kind, {}, Features, Scope};
  for (Replacement Part : Replacements) {
    llvm::StringRef Text = Tree.textOf(Part.File);
    if (Part.Span.in(Text) == Part.Text)
      continue;
    auto Conflicts = [&](const Replacement &Earlier) {
      return conflict(Earlier, Part);
    };
    if (!Request.MayChange(Part.File, Part.Span) ||
        llvm::any_of(Proposed.Replacements, Conflicts))
      return Dropped;
    if (!isInString(Part))
      separate(Part, Text);
    Proposed.Replacements.push_back(std::move(Part));
  }
  if (Proposed.Replacements.empty())
    return Dropped;
  if (Scope && Proposed.Replacements.size() == 1)
    Proposed.Features += Around.featuresOf(*Scope, Proposed.Replacements[0]);
  return Edits.emplace_back(std::move(Proposed));
}

Edit &Proposer::replace(const Node &Scope, Range Span, const llvm::Twine &Text,
                        const FeatureVector &Features) {
  return propose(&Scope, Replacement{Scope.File, Span, Text.str()}, Features);
}

Edit &Proposer::replace(const Node &Whole, const llvm::Twine &Text,
                        const FeatureVector &Features) {
  return replace(Whole, Whole.Span, Text, Features);
}

Edit &Proposer::retype(const Node &Owner, llvm::StringRef Token,
                       const FeatureVector &Features) {
  Edit &Proposed = replace(Owner, Owner.TokenSpan, Token, Features);
  Proposed.Mistake = edits::mistake(Owner.Token, Token);
  return Proposed;
}

Edit &Proposer::probe(const Node &Scope, Decision Forced) {
  Edit &Probe = Edits.emplace_back(Edit{Kind, {}, {}, &Scope});
  Probe.Decides = Forced;
  return Probe;
}

std::string Proposer::binary(llvm::StringRef Left, llvm::StringRef Operator,
                             llvm::StringRef Right) const {
  bool Spaced = Written.SpacedOperators || Operator == "&&" ||
                Operator == "||" || mergesWith(Left, Operator.front()) ||
                (!Right.empty() && mergesWith(Operator, Right.front()));
  llvm::StringRef Space = Spaced ? " " : "";
  return (Left + Space + Operator + Space + Right).str();
}

std::string Proposer::ifHead(llvm::StringRef Condition) const {
  return ((Written.SpacedKeywords ? "if (" : "if(") + Condition + ")").str();
}

std::string Proposer::number(int64_t Value, const Type &For) const {
  if (For.Class == TypeClass::Bool && Written.KnowsTrue)
    return Value != 0 ? "true" : "false";
  return std::to_string(Value);
}

std::string Proposer::nullTest(llvm::StringRef Pointer, bool IsNull) const {
  if (Written.ComparesWithNull)
    return binary(Pointer, IsNull ? "==" : "!=", Written.Null);
  return ((IsNull ? "!" : "") + Pointer).str();
}

const edits::Ingredients &Proposer::ingredients() {
  if (!Donors)
    Donors.emplace(Tree, InScope);
  return *Donors;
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

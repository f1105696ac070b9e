#include "relrepair/Build/SiteMap.h"
#include "Tuning.h"
#include "llvm/ADT/MapVector.h"
#include <climits>

namespace relrepair {
namespace {

/// A statement has a site of its own, and one in the gap on either side.
constexpr size_t MaxSitesPerNode = 3;

bool isWorthCopying(const Node &Code) {
  if (Code.is(NodeKind::Variable) &&
      Code.ValueType->Bits > CHAR_BIT * tuning::MaxCopiedArrayBytes)
    return false;
  return Code.Text.size() <= tuning::MaxSiteBytes &&
         llvm::all_of(Code.Children,
                      [](const Node *Child) { return isWorthCopying(*Child); });
}

/// Whether a line of \p Text, after the first, is a preprocessor directive.
bool hasDirective(llvm::StringRef Text) {
  for (size_t Hash = Text.find('#'); Hash != llvm::StringRef::npos;
       Hash = Text.find('#', Hash + 1))
    if (Text.take_front(Hash).rtrim(" \t").ends_with("\n"))
      return true;
  return false;
}

/// Whether \p Code is an operand of a built-in && or ||.
bool isClause(const Node &Code) {
  const Node *Parent = Code.Parent;
  return Parent && Parent->isBinary({"&&", "||"}) && !Parent->Overloaded &&
         Parent->ValueType->Class != TypeClass::Dependent;
}

std::optional<SiteKind> kindOf(const Node &Code) {
  if (Code.isStatement()) {
    bool IsWhole = Code.is(NodeKind::Block) || isItem(Code) || isBareBody(Code);
    if (IsWhole && isSelfContained(Code))
      return SiteKind::Statement;
  } else if (Code.Part == Role::Condition || isClause(Code)) {
    return SiteKind::Truth;
  } else if (Code.Part == Role::Start || Code.Part == Role::Advance) {
    return SiteKind::Discarded;
  } else if (Code.Part == Role::Initializer && Code.UsedAs->isNumber() &&
             !Code.Text.starts_with("{") && !Code.Text.starts_with(".") &&
             !Code.Text.starts_with("[")) {
    return SiteKind::Value;
  }
  return std::nullopt;
}

/// Whether \p Text has a || outside all brackets and quotes.
bool hasBareOr(llvm::StringRef Text) {
  int Depth = 0;
  char Quote = 0;
  for (size_t Index = 0; Index < Text.size(); ++Index) {
    char Letter = Text[Index];
    if (Letter == '\\')
      ++Index;
    else if (Quote)
      Quote = Letter == Quote ? '\0' : Quote;
    else if (Letter == '"' || Letter == '\'')
      Quote = Letter;
    else if (Letter == '(' || Letter == ')')
      Depth += Letter == '(' ? 1 : -1;
    else if (Depth == 0 && Text.substr(Index).starts_with("||"))
      return true;
  }
  return false;
}

} // namespace

SiteMap::SiteMap(const SyntaxTree &Tree) : Tree(Tree) {
  for (const Node &Code : Tree.Nodes) {
    if (Code.Frozen || Code.IsRepeat || !Code.Function ||
        Sites.size() + MaxSitesPerNode >= protocol::MaxSites ||
        hasDirective(Code.Text))
      continue;
    if ((isItem(Code) && Code.Parent->is(NodeKind::Block)) ||
        isBareBody(Code)) {
      add(Code, SiteKind::After, Placement::After);
      add(Code, SiteKind::Before, Placement::Before);
    }
    if (std::optional<SiteKind> Kind = kindOf(Code))
      add(Code, *Kind, Placement::Within);
  }
}

void SiteMap::add(const Node &Code, SiteKind Kind, Placement Where) {
  ByNode[{&Code, static_cast<unsigned>(Where)}] = Sites.size();
  Sites.push_back({&Code, Kind});
}

std::optional<SiteId> SiteMap::find(const Node *Code, Placement Where) const {
  auto Found = ByNode.find({Code, static_cast<unsigned>(Where)});
  if (Found == ByNode.end())
    return std::nullopt;
  return Found->second;
}

std::optional<SiteId> SiteMap::siteAround(const Node *Inner) const {
  for (; Inner; Inner = Inner->Parent)
    if (std::optional<SiteId> Found = find(Inner, Placement::Within))
      return Found;
  return std::nullopt;
}

std::string SiteMap::textWith(SiteId Id,
                              llvm::ArrayRef<Replacement> Parts) const {
  const Node &Code = *Sites[Id].At;
  return replaceIn(Tree.textOf(Code.File), Code.Span, Parts);
}

std::optional<SiteId>
SiteMap::siteFor(const Node *Scope, llvm::ArrayRef<Replacement> Parts) const {
  // An edit of an array's size could make the frame of any size.
  for (const Node *Outer = Scope; Outer; Outer = Outer->Parent)
    if (Outer->Part == Role::Extent)
      return std::nullopt;
  while (std::optional<SiteId> Found = siteAround(Scope)) {
    const Node &Code = *Sites[*Found].At;
    bool Holds = llvm::all_of(Parts, [&](const Replacement &Part) {
      return Part.File == Code.File && Code.Span.contains(Part.Span);
    });
    // A new || in a clause of && regroups the clauses around it.
    if (Holds && !(isClause(Code) && Code.Parent->Token == "&&" &&
                   hasBareOr(textWith(*Found, Parts))))
      return isWorthCopying(Code) ? Found : std::nullopt;
    Scope = Code.Parent;
  }
  return std::nullopt;
}

VariantId SiteMap::intern(SiteId Id, std::string Text) {
  auto [Entry, IsNew] =
      ByText.try_emplace(std::to_string(Id) + " " + Text, Variants.size());
  if (IsNew)
    Variants.push_back({Id, std::move(Text)});
  return Entry->second;
}

llvm::SmallVector<VariantId, 2>
SiteMap::place(llvm::ArrayRef<StandIn> StandIns) {
  llvm::SmallVector<VariantId, 2> Placed;
  llvm::MapVector<SiteId, std::vector<Replacement>> Rewritten;
  for (const StandIn &Piece : StandIns) {
    Replacement Part{Piece.At->File, Piece.Span, Piece.Text};
    bool InGap = Piece.Where != Placement::Within;
    std::optional<SiteId> Id =
        InGap ? find(Piece.At, Piece.Where) : siteFor(Piece.At, Part);
    if (!Id)
      return {};
    if (InGap)
      Placed.push_back(intern(*Id, Piece.Text));
    else
      Rewritten[*Id].push_back(Part);
  }
  for (const auto &[Id, Parts] : Rewritten)
    Placed.push_back(intern(Id, textWith(Id, Parts)));
  for (size_t First = 0; First < Placed.size(); ++First)
    for (size_t Second = 0; Second < First; ++Second)
      if (!areIndependent(Variants[Placed[First]].Site,
                          Variants[Placed[Second]].Site))
        return {};
  return Placed;
}

llvm::SmallVector<VariantId, 2> SiteMap::variantsOf(const Edit &Wanted) {
  if (Wanted.Code) {
    auto [Entry, IsNew] = ByStandIn.try_emplace(Wanted.Code.get());
    if (IsNew)
      Entry->second = place(*Wanted.Code);
    return Entry->second;
  }
  if (std::optional<SiteId> Id = siteFor(Wanted.Scope, Wanted.Replacements))
    return {intern(*Id, textWith(*Id, Wanted.Replacements))};
  return {};
}

bool SiteMap::areIndependent(SiteId First, SiteId Second) const {
  // A variant is a copy of the original text, with no switches inside it.
  auto Hides = [](const Site &Outer, const Site &Inner) {
    return Outer.Kind >= SiteKind::Statement && Outer.At != Inner.At &&
           Inner.At->isInside(*Outer.At);
  };
  return First != Second && !Hides(Sites[First], Sites[Second]) &&
         !Hides(Sites[Second], Sites[First]);
}

} // namespace relrepair

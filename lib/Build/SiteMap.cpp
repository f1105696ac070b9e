#include "relrepair/Build/SiteMap.h"
#include "llvm/ADT/MapVector.h"

namespace relrepair {
namespace {

/// Beyond this, compiling a copy costs more than a plain build.
constexpr size_t MaxSiteBytes = 6000;

/// Each copy of a local array adds to its function's frame, selected or not.
constexpr uint64_t MaxCopiedArrayBits = 8 * (32 << 10);

bool isWorthCopying(const Node &At) {
  if (At.is(NodeKind::Variable) && At.ValueType->Bits > MaxCopiedArrayBits)
    return false;
  return At.Text.size() <= MaxSiteBytes &&
         llvm::all_of(At.Children,
                      [](const Node *Child) { return isWorthCopying(*Child); });
}

bool hasDirective(llvm::StringRef Text) {
  for (size_t Hash = Text.find('#'); Hash != llvm::StringRef::npos;
       Hash = Text.find('#', Hash + 1))
    if (Text.take_front(Hash).rtrim(" \t").ends_with("\n"))
      return true;
  return false;
}

bool isClause(const Node &At) {
  const Node *Parent = At.Parent;
  return Parent && Parent->isBinary({"&&", "||"}) && !Parent->Overloaded &&
         Parent->ValueType->Class != TypeClass::Dependent;
}

std::optional<SiteKind> kindOf(const Node &At) {
  if (At.isStatement()) {
    bool Stands = At.is(NodeKind::Block) || isItem(At) || isBareBody(At);
    if (Stands && isSelfContained(At))
      return SiteKind::Statement;
  } else if (At.Part == Role::Condition || isClause(At)) {
    return SiteKind::Truth;
  } else if (At.Part == Role::Start || At.Part == Role::Advance) {
    return SiteKind::Discarded;
  } else if (At.Part == Role::Initializer && At.UsedAs->isNumber() &&
             !At.Text.starts_with("{") && !At.Text.starts_with(".") &&
             !At.Text.starts_with("[")) {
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
  for (const Node &At : Tree.Nodes) {
    if (At.Frozen || !At.Function || Sites.size() + 3 >= protocol::MaxSites ||
        hasDirective(At.Text))
      continue;
    if ((isItem(At) && At.Parent->is(NodeKind::Block)) || isBareBody(At)) {
      add(At, SiteKind::After, Placement::After);
      add(At, SiteKind::Before, Placement::Before);
    }
    if (std::optional<SiteKind> Kind = kindOf(At))
      add(At, *Kind, Placement::Within);
  }
}

void SiteMap::add(const Node &At, SiteKind Kind, Placement Where) {
  ByNode[{&At, static_cast<unsigned>(Where)}] = Sites.size();
  Sites.push_back({&At, Kind});
}

std::optional<SiteId> SiteMap::find(const Node *At, Placement Where) const {
  auto Found = ByNode.find({At, static_cast<unsigned>(Where)});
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
  const Node &At = *Sites[Id].At;
  return replaceIn(Tree.textOf(At.File), At.Span, Parts);
}

std::optional<SiteId>
SiteMap::siteFor(const Node *Scope, llvm::ArrayRef<Replacement> Parts) const {
  // An edit of an array's size could make the frame of any size.
  for (const Node *Outer = Scope; Outer; Outer = Outer->Parent)
    if (Outer->Part == Role::Extent)
      return std::nullopt;
  while (std::optional<SiteId> Found = siteAround(Scope)) {
    const Node &At = *Sites[*Found].At;
    bool Holds = llvm::all_of(Parts, [&](const Replacement &Part) {
      return Part.File == At.File && At.Span.contains(Part.Span);
    });
    // A new || in a clause of && regroups the clauses around it.
    if (Holds && !(isClause(At) && At.Parent->Token == "&&" &&
                   hasBareOr(textWith(*Found, Parts))))
      return isWorthCopying(At) ? Found : std::nullopt;
    Scope = At.Parent;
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

llvm::SmallVector<VariantId, 2> SiteMap::place(llvm::ArrayRef<StandIn> Code) {
  llvm::SmallVector<VariantId, 2> Placed;
  llvm::MapVector<SiteId, std::vector<Replacement>> Rewritten;
  for (const StandIn &Next : Code) {
    Replacement Part{Next.At->File, Next.Span, Next.Text};
    bool InGap = Next.Where != Placement::Within;
    std::optional<SiteId> Id =
        InGap ? find(Next.At, Next.Where) : siteFor(Next.At, Part);
    if (!Id)
      return {};
    if (InGap)
      Placed.push_back(intern(*Id, Next.Text));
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

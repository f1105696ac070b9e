// The places where a schema can switch between an edit and the original.
//
// A site is a stretch of text that the code around it cannot see into: a
// statement, a condition, a clause. Its variant is that whole text with the
// edit applied, so it is parsed exactly as the printed patch will be.
#ifndef RELREPAIR_BUILD_SITEMAP_H
#define RELREPAIR_BUILD_SITEMAP_H

#include "relrepair/Edits/Edit.h"
#include "relrepair/Frontend/SyntaxTree.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/StringMap.h"

namespace relrepair {

using SiteId = unsigned;
using VariantId = unsigned;

/// The sites of one node nest in this order, the outermost first.
enum class SiteKind : uint8_t {
  After,  ///< The gap after a statement.
  Before, ///< The gap before it.
  Statement,
  Truth,     ///< An expression used only for its truth.
  Discarded, ///< An expression whose value is unused.
  Value,     ///< A number that initialises something.
};

struct Site {
  const Node *At;
  SiteKind Kind;
};

/// A text that can be selected in place of a site's original text.
struct Variant {
  SiteId Site;
  std::string Text;
};

class SiteMap {
public:
  explicit SiteMap(const SyntaxTree &Tree);

  const SyntaxTree &tree() const { return Tree; }
  /// A site comes before the sites inside it.
  llvm::ArrayRef<Site> sites() const { return Sites; }
  const Variant &variant(VariantId Id) const { return Variants[Id]; }

  /// The variants that together make \p Wanted; none if no schema can hold it.
  llvm::SmallVector<VariantId, 2> variantsOf(const Edit &Wanted);

  /// The innermost site around \p Inner, itself included.
  std::optional<SiteId> siteAround(const Node *Inner) const;

  /// Whether both sites can be switched in the same run.
  bool areIndependent(SiteId First, SiteId Second) const;

private:
  void add(const Node &At, SiteKind Kind, Placement Where);
  std::optional<SiteId> find(const Node *At, Placement Where) const;
  std::optional<SiteId> siteFor(const Node *Scope,
                                llvm::ArrayRef<Replacement> Parts) const;
  std::string textWith(SiteId Id, llvm::ArrayRef<Replacement> Parts) const;
  VariantId intern(SiteId Id, std::string Text);
  llvm::SmallVector<VariantId, 2> place(llvm::ArrayRef<StandIn> Code);

  const SyntaxTree &Tree;
  std::vector<Site> Sites;
  llvm::DenseMap<std::pair<const Node *, unsigned>, SiteId> ByNode;
  std::vector<Variant> Variants;
  llvm::StringMap<VariantId> ByText;
  llvm::DenseMap<const void *, llvm::SmallVector<VariantId, 2>> ByStandIn;
};

} // namespace relrepair

#endif

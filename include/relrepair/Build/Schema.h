// Writes many variants of a program into one text.
#ifndef RELREPAIR_BUILD_SCHEMA_H
#define RELREPAIR_BUILD_SCHEMA_H

#include "relrepair/Build/SiteMap.h"
#include "llvm/ADT/DenseSet.h"

namespace relrepair {

struct Schema {
  struct Written {
    unsigned File;
    Range Span;
    VariantId Id;
  };

  /// With nothing selected it behaves like the original, line numbers
  /// included, and marks each site that it passes.
  Program Files;
  /// The value that selects each variant at its site. Zero is the original.
  llvm::DenseMap<VariantId, unsigned> Numbers;
  /// In the order of the text.
  std::vector<Written> Variants;
  /// The sites, with their ids for Id; each after those inside it.
  std::vector<Written> Sites;

  /// The variant whose text holds this offset, if any.
  std::optional<VariantId> variantAt(unsigned File, unsigned Offset) const;
  /// The innermost site around this offset, if any.
  std::optional<SiteId> siteAt(unsigned File, unsigned Offset) const;
};

/// The \p Bare sites are left as they were written, unmarked.
Schema
writeSchema(const SiteMap &Sites, llvm::ArrayRef<VariantId> Variants,
            const llvm::DenseSet<SiteId> &Bare = llvm::DenseSet<SiteId>());

/// Declares what a schema uses. It includes no header, so it may come first.
llvm::StringRef schemaPrelude();

} // namespace relrepair

#endif

// Writes a schema: one text that holds many variants of a program, and in which
// each run selects the ones to execute.
#ifndef RELREPAIR_BUILD_SCHEMA_H
#define RELREPAIR_BUILD_SCHEMA_H

#include "relrepair/Build/SiteMap.h"
#include "llvm/ADT/DenseSet.h"

namespace relrepair {

struct Schema {
  /// Where a variant or a site lies in the schema's text.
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
  /// The variants, in the order of the text.
  std::vector<Written> Variants;
  /// The sites, each after those inside it. Here Id is a SiteId.
  std::vector<Written> Sites;

  /// The variant whose text holds this offset, if any.
  std::optional<VariantId> variantAt(unsigned File, unsigned Offset) const;
  /// The innermost site around this offset, if any.
  std::optional<SiteId> siteAt(unsigned File, unsigned Offset) const;
};

/// The \p Skipped sites keep their original text, and record no coverage.
Schema
writeSchema(const SiteMap &Sites, llvm::ArrayRef<VariantId> Variants,
            const llvm::DenseSet<SiteId> &Skipped = llvm::DenseSet<SiteId>());

/// Declares what a schema uses. It includes no header, so it may come first.
llvm::StringRef schemaPrelude();

} // namespace relrepair

#endif

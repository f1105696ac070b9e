// Writes many variants of a program into one text.
#ifndef RELREPAIR_BUILD_SCHEMA_H
#define RELREPAIR_BUILD_SCHEMA_H

#include "relrepair/Build/SiteMap.h"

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

  /// The variant whose text holds this offset, if any.
  std::optional<VariantId> variantAt(unsigned File, unsigned Offset) const;
};

Schema writeSchema(const SiteMap &Sites, llvm::ArrayRef<VariantId> Variants);

/// Declares what a schema uses. It includes no header, so it may come first.
llvm::StringRef schemaPrelude();

} // namespace relrepair

#endif

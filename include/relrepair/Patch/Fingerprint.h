// Names a program by its text, without writing that text out.
#ifndef RELREPAIR_PATCH_FINGERPRINT_H
#define RELREPAIR_PATCH_FINGERPRINT_H

#include "relrepair/Patch/Source.h"
#include <cstdint>

namespace relrepair {

/// Equal texts have equal fingerprints, whichever edits led to them. Always
/// below 2^61, so it is a valid DenseMap key.
using Fingerprint = uint64_t;

/// A polynomial hash of a program that takes replacements in time
/// proportional to their size.
class Fingerprinter {
public:
  explicit Fingerprinter(const Program &Files);
  Fingerprint with(llvm::ArrayRef<const Replacement *> Replacements) const;

private:
  uint64_t extend(uint64_t Hash, unsigned Begin, unsigned End) const;

  std::vector<unsigned> FileStarts;
  std::vector<uint64_t> Prefixes;
  std::vector<uint64_t> Powers;
};

Fingerprint fingerprintOf(const Program &Files);

} // namespace relrepair

#endif

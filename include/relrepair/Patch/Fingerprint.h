// Identifies a patched program by a hash of its text, without building the
// text.
#ifndef RELREPAIR_PATCH_FINGERPRINT_H
#define RELREPAIR_PATCH_FINGERPRINT_H

#include "relrepair/Patch/Source.h"
#include <cstdint>

namespace relrepair {

/// Equal texts have equal fingerprints, whichever edits led to them. Always
/// below 2^61, so it is a valid DenseMap key.
using Fingerprint = uint64_t;

/// Holds a polynomial hash of every prefix of a program, so that the hash of a
/// patched version takes time proportional to the size of the patch.
class Fingerprinter {
public:
  explicit Fingerprinter(const Program &Files);
  /// The fingerprint of the program after \p Replacements, which must not
  /// conflict.
  Fingerprint with(llvm::ArrayRef<const Replacement *> Replacements) const;

private:
  /// \p Hash after appending the original bytes from \p Begin to \p End, which
  /// are offsets into all the files joined together.
  uint64_t extend(uint64_t Hash, unsigned Begin, unsigned End) const;

  std::vector<unsigned> FileStarts;
  std::vector<uint64_t> Prefixes;
  std::vector<uint64_t> Powers;
};

Fingerprint fingerprintOf(const Program &Files);
/// A much quicker hash of the text, for where no fingerprint must match it.
uint64_t hashOf(const Program &Files);

} // namespace relrepair

#endif

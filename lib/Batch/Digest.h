// Digests a job's inputs, so that a batch can tell whether its saved result is
// still valid. Digests are saved, so a change to the way that they are computed
// makes every saved batch run again.
#ifndef RELREPAIR_LIB_BATCH_DIGEST_H
#define RELREPAIR_LIB_BATCH_DIGEST_H

#include "relrepair/Batch/Batch.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/ADT/StringSet.h"

namespace relrepair {

class Digester {
public:
  /// Covers the tool's version, the options, the sources and the headers that
  /// they include, the spec or the tests, the compilation database, and the
  /// program that --compiler names.
  std::string digestOf(const Job &Work);

private:
  void addSource(const std::string &Path, llvm::ArrayRef<std::string> Folders,
                 llvm::StringSet<> &Seen, std::string &Sum);
  const std::string &cachedDigestOf(const std::string &Path);

  /// The digests of recent test folders and compilers, which most jobs share.
  llvm::StringMap<std::string> Cache;
};

std::string digestOfText(llvm::StringRef Text);

} // namespace relrepair

#endif

// Tells whether anything that a job's result rests on has changed.
#ifndef RELREPAIR_LIB_BATCH_DIGEST_H
#define RELREPAIR_LIB_BATCH_DIGEST_H

#include "relrepair/Batch/Batch.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/ADT/StringSet.h"

namespace relrepair {

class Digester {
public:
  /// Of the request, the sources and the headers that they include, the spec or
  /// the tests, and the compilation database.
  std::string digestOf(const Job &Own);

private:
  void addSource(const std::string &Path, llvm::ArrayRef<std::string> Folders,
                 llvm::StringSet<> &Seen, std::string &Sum);
  const std::string &shared(const std::string &Path);

  /// The latest folders of tests and databases, which most jobs have in common.
  llvm::StringMap<std::string> Known;
};

std::string digestOfText(llvm::StringRef Text);

} // namespace relrepair

#endif

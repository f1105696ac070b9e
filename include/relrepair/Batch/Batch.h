// Repairs many programs, each in a process of its own, and can resume.
#ifndef RELREPAIR_BATCH_BATCH_H
#define RELREPAIR_BATCH_BATCH_H

#include "relrepair/Batch/Summary.h"
#include "relrepair/Driver/Driver.h"

namespace relrepair {

struct Case {
  /// A relative path. Its files in the output folder are this with a suffix.
  std::string Name;
  /// What is peculiar to it on the command line.
  std::vector<std::string> Words;
};

/// The last holds its row, and what that rests on.
constexpr llvm::StringLiteral CaseSuffixes[] = {".diff", ".json", ".log",
                                                ".done"};

llvm::Error checkCaseName(llvm::StringRef Name);

/// One case for each file, named from the folder that holds them all.
llvm::Expected<std::vector<Case>> casesOf(llvm::ArrayRef<std::string> Files);

/// Each line is `NAME: ARGUMENTS`, or the arguments alone, with the file first.
llvm::Expected<std::vector<Case>> readManifest(const std::string &Path);

struct Job {
  Options Repair;
  bool Fix = false;
  /// The options as text. Jobs that ask for the same work have the same text.
  std::string Request;
  /// Whether the log gives the measures that -v adds.
  bool Verbose = false;
};

struct BatchOptions {
  std::string Folder;
  unsigned Shard = 0;
  unsigned Shards = 1;
  unsigned Jobs = 1;
  /// What all cases share on the command line.
  std::string Request;
  std::function<llvm::Expected<Job>(const Case &)> Prepare;
  /// Leaves the unfinished cases pending.
  const std::atomic<bool> *Interrupted = nullptr;
  /// Told of each case that has run.
  std::function<void(const Row &, size_t Done, size_t Total,
                     double SecondsLeft)>
      Progress;
};

/// Whatever goes wrong with one program is its row. Fails only if the results
/// cannot be written.
llvm::Expected<Summary> runBatch(llvm::ArrayRef<Case> Cases,
                                 const BatchOptions &How);

} // namespace relrepair

#endif

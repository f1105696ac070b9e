// Repairs many programs, each in a process of its own, and can resume.
#ifndef RELREPAIR_BATCH_BATCH_H
#define RELREPAIR_BATCH_BATCH_H

#include "relrepair/Batch/Summary.h"
#include "relrepair/Driver/Driver.h"

namespace relrepair {

/// One program of a batch.
struct Case {
  /// A relative path. Its files in the output folder have this name and one of
  /// the CaseSuffixes.
  std::string Name;
  /// The files and options that only this case has.
  std::vector<std::string> Words;
};

/// The `.done` file is written last. It holds the case's row and a digest of
/// its inputs, from which a later run can resume.
constexpr llvm::StringLiteral CaseSuffixes[] = {".diff", ".json", ".log",
                                                ".done"};

/// Fails if \p Name would leave the output folder or clash with a summary.
llvm::Error checkCaseName(llvm::StringRef Name);

/// One case for each file, named from the folder that holds them all.
llvm::Expected<std::vector<Case>> casesOf(llvm::ArrayRef<std::string> Files);

/// Each line is `NAME: ARGUMENTS`, or the arguments alone, with the file first.
llvm::Expected<std::vector<Case>> readManifest(const std::string &Path);

/// A case whose options have been parsed.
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
  /// The options that all cases share, as text.
  std::string Request;
  /// Parses a case's options together with the shared ones.
  std::function<llvm::Expected<Job>(const Case &)> Prepare;
  /// When this becomes true, the batch stops and unfinished cases stay pending.
  const std::atomic<bool> *Interrupted = nullptr;
  /// Called each time that a case ends.
  std::function<void(const Row &, size_t Done, size_t Total,
                     double SecondsLeft)>
      Progress;
  /// The programs that pass every test serve as a reference where they agree.
  bool UsesConsensus = false;
};

/// Runs the cases of one shard. A problem with one program is recorded in its
/// row, so this fails only if the results cannot be written.
llvm::Expected<Summary> runBatch(llvm::ArrayRef<Case> Cases,
                                 const BatchOptions &Settings);

} // namespace relrepair

#endif

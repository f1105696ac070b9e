// What a batch has found, one row for each program.
#ifndef RELREPAIR_BATCH_SUMMARY_H
#define RELREPAIR_BATCH_SUMMARY_H

#include "relrepair/Report/Result.h"
#include "llvm/Support/JSON.h"

namespace relrepair {

/// One program's result. It holds no times, so that a summary does not depend
/// on where the batch ran.
struct Row {
  /// The program's place in the whole batch, from 0.
  uint64_t Index = 0;
  std::string Name;
  /// A result's outcome, "error", or "pending".
  std::string Outcome = "pending";
  uint64_t States = 0;
  uint64_t PassedBefore = 0;
  uint64_t PassedAfter = 0;
  uint64_t Steps = 0;
  uint64_t HeldOut = 0;
  uint64_t HeldOutPassed = 0;
  /// The edits, how the program still fails, or the error.
  std::string Message;
  /// "high" or "low". Empty without a patch, and in rows of earlier releases.
  std::string Confidence;
};

/// Fills in all but the row's index and name.
void summarize(const Result &Found, Row &Into);

llvm::json::Value toJSON(const Row &Entry);
bool fromJSON(const llvm::json::Value &Fields, Row &Entry,
              llvm::json::Path Where);

struct Summary {
  unsigned Shard = 0;
  unsigned Shards = 1;
  /// A digest of the command and the cases, which all shards of a batch share.
  std::string Batch;
  std::vector<Row> Rows;
};

std::string jsonOf(const Summary &Found);
/// No cell is one that a spreadsheet would compute or convert.
std::string csvOf(const Summary &Found);
/// An HTML page with the rows, and links to the files of each.
std::string indexOf(const Summary &Found);

llvm::Expected<Summary> readSummary(const std::string &Path);

/// Writes a shard's JSON into \p Folder; for a whole batch, writes the JSON,
/// the CSV and the page.
llvm::Error saveSummary(const Summary &Found, const std::string &Folder);

/// Joins the shards in \p Folders, and copies their files into \p Into. Fails,
/// naming them, if some are missing or unfinished.
llvm::Expected<Summary> mergeShards(llvm::ArrayRef<std::string> Folders,
                                    const std::string &Into);

/// One line that counts the outcomes.
std::string tallyOf(const Summary &Found);
int exitCodeOf(const Summary &Found);

} // namespace relrepair

#endif

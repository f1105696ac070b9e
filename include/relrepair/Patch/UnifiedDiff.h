// Reads unified diffs as git and diff write them, and as people paste them.
#ifndef RELREPAIR_PATCH_UNIFIEDDIFF_H
#define RELREPAIR_PATCH_UNIFIEDDIFF_H

#include "relrepair/Patch/Source.h"
#include "llvm/Support/Error.h"

namespace relrepair {

struct DiffLine {
  /// A blank, '-' or '+'.
  char Sign;
  /// Without its line end.
  std::string Text;
  /// It is the last line of a file that ends without a newline.
  bool IsUnterminated = false;
};

struct DiffHunk {
  /// Where the diff says that it starts in the old file; zero if it does not.
  unsigned Line = 0;
  std::vector<DiffLine> Lines;
};

struct FileDiff {
  /// As written, with any prefix such as a/. Empty for a file that is new, or
  /// deleted.
  std::string OldPath, NewPath;
  /// There are none if the file is binary, or is only renamed.
  std::vector<DiffHunk> Hunks;
};

/// Skips all text that is no part of a diff. The counts in a hunk's head may be
/// wrong, as only its lines matter.
llvm::Expected<std::vector<FileDiff>> parseUnifiedDiff(llvm::StringRef Text);

/// One replacement in \p File for each run of changed lines. The hunk goes
/// where its old lines stand, nearest to the line that it names, and takes the
/// file's line ends. Gives nothing if they stand nowhere.
std::optional<std::vector<Replacement>>
placeHunk(const DiffHunk &Hunk, llvm::StringRef Text, unsigned File);

} // namespace relrepair

#endif

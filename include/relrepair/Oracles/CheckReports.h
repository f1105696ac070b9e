// Finds the failed checks that a test program reports in its output.
#ifndef RELREPAIR_ORACLES_CHECKREPORTS_H
#define RELREPAIR_ORACLES_CHECKREPORTS_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"
#include <optional>
#include <string>
#include <vector>

namespace relrepair {

struct CheckReport {
  /// How sure it is that the line means a failure, the least sure first.
  enum Certainty : uint8_t {
    /// It has a word such as "failed".
    Word,
    /// It has the form of an error message, which may also be an expected one.
    Diagnostic,
    /// It has a mark such as FAIL or [fail].
    Mark,
    /// It is TAP's "not ok", a count of failures, or a known check's message.
    Statement,
  };

  /// The place in the output of the word or the mark.
  size_t Offset;
  Certainty Is;
  /// For a summary, the number of failures that it gives.
  std::optional<unsigned> Total;
};

/// One report for each line that has one. \p Messages are texts that the
/// project's own checks print only when they fail.
std::vector<CheckReport>
failedChecksIn(llvm::StringRef Output,
               llvm::ArrayRef<std::string> Messages = {});

/// How many failures \p Reports tell of, by those that are at least \p Needed.
unsigned countFailures(llvm::ArrayRef<CheckReport> Reports,
                       CheckReport::Certainty Needed);

/// The line that reports the first failed check in \p Output. Empty unless that
/// is surely a failure, which a passing run would not print.
std::string stopTextIn(llvm::StringRef Output,
                       llvm::ArrayRef<std::string> Messages = {});

/// The fixed texts that the home-made checks in \p Source print on a failure.
/// A check is a macro that is named and shaped like one, or the macro or
/// function \p Name if that is not empty. Gives nothing if there is no \p Name.
std::optional<std::vector<std::string>>
failureMessagesIn(llvm::StringRef Source, llvm::StringRef Name = "");

} // namespace relrepair

#endif

// Compares what a program printed with what it should have printed.
#ifndef RELREPAIR_ORACLES_OUTPUTMATCHER_H
#define RELREPAIR_ORACLES_OUTPUTMATCHER_H

#include "relrepair/Oracles/Oracle.h"
#include "llvm/Support/Regex.h"

namespace relrepair {

enum class MatchMode : uint8_t { Exact, Lines, Tokens };

class OutputMatcher {
public:
  /// \p Extract, unless empty, is a POSIX extended regular expression that may
  /// also use \d \s \w \n \t, (?:...) and a leading (?i).
  static llvm::Expected<OutputMatcher> create(MatchMode Mode,
                                              llvm::StringRef Extract,
                                              std::optional<double> Tolerance);

  /// What of \p Output takes part in a comparison, in a normal form.
  std::string compared(llvm::StringRef Output) const;

  /// Both texts come from compared().
  Judgement judge(llvm::StringRef Actual, llvm::StringRef Expected) const;
  /// Whether one output may match expected texts that do not match each other.
  bool isTolerant() const { return Tolerance.has_value(); }

private:
  std::string extracted(llvm::StringRef Output) const;
  bool isWithinTolerance(llvm::StringRef Actual,
                         llvm::StringRef Expected) const;

  MatchMode Mode = MatchMode::Lines;
  std::shared_ptr<llvm::Regex> Pattern;
  /// The pattern's groups that capture, from 1; or just 0, the whole match.
  std::vector<unsigned> Captures;
  std::optional<double> Tolerance;
};

} // namespace relrepair

#endif

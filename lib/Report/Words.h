// The phrases that all reports share. None of them is escaped.
#ifndef RELREPAIR_LIB_REPORT_WORDS_H
#define RELREPAIR_LIB_REPORT_WORDS_H

#include "relrepair/Report/Result.h"

namespace relrepair {

/// "test" or "state".
llvm::StringRef nounOf(const Result &Found);

/// "replace '<' with '<='"
std::string describeChange(const Result &Found, const Change &Made);

/// "file:line:column"
std::string locationOf(const Result &Found, const Replacement &Part);

/// "step 1 gains 2 tests and loses none (...)"
std::string describeGain(const Result &Found, size_t Step);

/// How version number \p Index stands against the first, in a sentence.
std::string describeVerdict(const Result &Found, size_t Index);

/// The outcome in one line.
std::string headline(const Result &Found);

/// The result's warnings, and one for the states that vary.
std::vector<Finding> allWarnings(const Result &Found);

} // namespace relrepair

#endif

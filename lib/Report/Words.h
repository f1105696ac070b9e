// The phrases that all reports share. None of them is escaped.
#ifndef RELREPAIR_LIB_REPORT_WORDS_H
#define RELREPAIR_LIB_REPORT_WORDS_H

#include "relrepair/Report/Result.h"

namespace relrepair {

/// Nothing without --prove. \p Claim completes "proved".
std::string describeProof(const std::optional<Proof> &Attempt,
                          llvm::StringRef Claim);
constexpr char StepClaim[] = "to lose none in the whole space";
constexpr char VerdictClaim[] = "for the whole space";

/// "hunk 2: it loses test a: ..."
std::string describeHunk(const Result &Found, size_t Index);
/// "as a whole, a.diff gains 1 test and loses none"
std::string describeRival(const Result &Found, size_t Index);

/// "test" or "state".
llvm::StringRef nounOf(const Result &Found);

/// "replace '<' with '<='"
std::string describeChange(const Result &Found, const Change &Edit);

/// "replace '<' with '<='; remove 'x++;'"
std::string describeChanges(const Result &Found, const Patch &Changes);

/// "file:line", or nothing if \p Where points at no line.
std::string locationOf(const Result &Found, const FileLine &Where);

/// "file:line:column"
std::string locationOf(const Result &Found, const Replacement &Part);

/// "step 1 gains 2 tests and loses none (...)". \p Verbose adds N0, N1 and N2.
std::string describeGain(const Result &Found, size_t Step,
                         bool Verbose = false);

/// Says how version number \p Index compares with the first. \p Verbose adds
/// N0, N1 and N2.
std::string describeVerdict(const Result &Found, size_t Index,
                            bool Verbose = false);

/// "still failing for test 3: ..."
std::string describeFailure(const Result &Found);

/// Says why a partial patch is not offered. Result::Withheld must be set.
std::string describeWithheld(const Result &Found);

/// The outcome in one line.
std::string headline(const Result &Found);

/// The lines that qualify the headline: a proof, the undefined behaviour that
/// remains, why a patch was withheld, and why confidence is low.
std::vector<std::string> caveats(const Result &Found);

/// Each of the doubts with its example.
std::vector<std::string> describeDoubts(const Result &Found);
/// 'the patch passes all 4 tests, but ...'; empty if there is no doubt, or if
/// the headline says it all.
std::string describeLowConfidence(const Result &Found);
/// Says what each patch prints for a question's input.
std::string describeQuestion(const Question &Open);
/// 'it differs on the input "3 3 1"'
std::string describeDifference(const Result &Found, size_t RunnerUp);

/// "also confirmed with cc", or nothing if only the tool's own builds were run.
std::string describeConfirmation(const Result &Found);

/// The result's warnings, one for each place at which undefined behaviour is
/// tolerated, and one for the states whose verdict varies.
std::vector<Finding> allWarnings(const Result &Found);

} // namespace relrepair

#endif

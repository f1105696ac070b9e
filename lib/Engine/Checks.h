// Evaluator::check(), for each level of rigor. All give nothing at the
// deadline.
#ifndef RELREPAIR_LIB_ENGINE_CHECKS_H
#define RELREPAIR_LIB_ENGINE_CHECKS_H

#include "HangGuesser.h"
#include "Scripts.h"

namespace relrepair {

/// Runs each requested state once in the build of this \p Kind.
std::optional<CheckResult> checkOnce(Executor &Runs, const Check &Request,
                                     BuildKind Kind,
                                     uint8_t Fill = protocol::PoisonByte);
std::optional<CheckResult> checkSanitized(Executor &Runs, Check Request);
std::optional<CheckResult> checkNatively(Executor &Runs, const Check &Request);

/// What the project's own test runner says of the patched program. Null if
/// there is no such runner, or at the deadline. Only a \p Whole run has the
/// deferred tests.
const RunnerReport *runnerReport(Executor &Runs, const Patch &Changes,
                                 bool Whole = false);

/// Takes the tests whose verdict says nothing about a patch out of \p Space,
/// and finds the undefined behaviour that is to be tolerated.
llvm::Expected<FirstObservations>
triageStates(Executor &Runs, HangGuesser &Guesser, StateSpace &Space);

} // namespace relrepair

#endif

#include "EarlyExitRule.h"
#include "llvm/ADT/STLExtras.h"

using namespace llvm;
using namespace relrepair::protocol;

namespace relrepair {
namespace {

bool leaves(const EarlyExits &Exits) {
  return Exits.FromOtherCode || Exits.FromNamedCode != 0;
}

/// Whether the command is a GoogleTest program that has got to its summary, and
/// so has run its checks. What left is then a child, as in a death test.
bool reachedGoogleTestSummary(const SuiteTest &Test, StringRef Output) {
  if (!Test.Criteria.PassText.empty())
    return !Output.contains("<failure ");
  return Test.Command.Direct && Output.contains("\n[  PASSED  ] ") &&
         !Output.contains("[  FAILED  ] ");
}

} // namespace

EarlyExitRule::EarlyExitRule(std::vector<Baseline> Baselines)
    : Original(std::move(Baselines)) {
  auto Passing = make_filter_range(Original, std::mem_fn(&Baseline::Passed));
  const bool AllExit =
      !Passing.empty() &&
      all_of(Passing, [](const Baseline &Test) { return leaves(Test.Exits); });
  for (const Baseline &Test : Original) {
    KnownToLeave.push_back(AllExit || leaves(Test.Exits));
    JumpsAreUsual |= Test.Exits.Jumped;
  }
}

StringRef EarlyExitRule::objection(size_t Index, const SuiteTest &Test,
                                   const RunResult &Result) const {
  const EarlyExits &Exits = Result.Answer.Exits;
  if (Exits.Jumped && !JumpsAreUsual)
    return "a longjmp or the end of a thread skips the rest of the test";
  // If the original leaves the same way and fails, then leaving is not what
  // makes the test pass.
  const bool LeavesAnew =
      Exits.FromNamedCode != 0 &&
      Exits.FromNamedCode != Original[Index].Exits.FromNamedCode;
  // In the project's own build nothing tells whose code has left.
  const bool MayLeaveAnew = Exits.FromOtherCode && !KnownToLeave[Index] &&
                            (!Exits.SawMarkedCode || Exits.StackUnreadable);
  if (!LeavesAnew && !MayLeaveAnew)
    return "";
  // Output that the test demands and the original lacks is real evidence.
  const bool EarnsPattern = !Test.Criteria.PassPatterns.empty() &&
                            Test.Criteria.FailPatterns.empty() &&
                            !Test.Criteria.MustFail &&
                            !Original[Index].MatchedPassPattern;
  if (EarnsPattern || reachedGoogleTestSummary(Test, Result.Output))
    return "";
  return "the program exits with status 0 before the test has ended";
}

void EarlyExitRule::notePass(size_t Index, const EarlyExits &Exits) {
  if (Exits.SawMarkedCode && leaves(Exits))
    KnownToLeave[Index] = true;
}

} // namespace relrepair

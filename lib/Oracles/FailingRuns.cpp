#include "FailingRuns.h"
#include "Frameworks.h"
#include "llvm/ADT/StringExtras.h"
#include <cmath>

using namespace llvm;
using namespace relrepair::protocol;

namespace relrepair {
namespace {

/// A failing run that ends is at least this close to passing, and up to
/// FailureCloseness more the fewer failures it reports.
constexpr float EndingCloseness = 0.2F;
constexpr float FailureCloseness = 0.6F;
/// A run that stops at an assertion on this line is taken to be halfway.
constexpr float UsualTestLines = 100;
/// Smaller changes in the steps before a crash are no progress.
constexpr float StepLevelsPerDoubling = 4;

/// The line of the assertion that has failed, or zero.
float assertedLine(StringRef Output) {
  unsigned Line = 0;
  for (StringRef Field :
       split(failedAssertionIn(Output).split(": Assertion ").first, ':'))
    if (to_integer(Field, Line, 10))
      break;
  return static_cast<float>(Line);
}

/// A shell or Make turns the crash of its program into an exit status.
bool tellsOfCrash(StringRef Output) {
  return any_of(std::array{"Segmentation fault", "Aborted", "core dumped",
                           "Floating point exception"},
                [&](StringRef Words) { return Output.contains(Words); });
}

/// From 0 to 1: how far a run has got before it crashed, by the line of its
/// assertion and by its steps against the original's.
float progressOf(const RunResult &Result, uint64_t OriginalSteps) {
  const float Line = assertedLine(Result.Output);
  const float Doublings =
      std::round(StepLevelsPerDoubling *
                 std::log2(static_cast<float>(Result.Answer.Steps + 1) /
                           static_cast<float>(OriginalSteps + 1))) /
      StepLevelsPerDoubling;
  // A run that stops sooner reports fewer failures, which is no merit.
  if (Doublings < 0 && Line == 0)
    return 0;
  return (Line / (Line + UsualTestLines) + 1 / (1 + std::exp2(-Doublings))) / 2;
}

} // namespace

StringRef failedAssertionIn(StringRef Output) {
  const size_t At = Output.rfind(": Assertion ");
  return At == StringRef::npos ? "" : Output.substr(Output.rfind('\n', At) + 1);
}

Judgement judgeFailure(const RunResult &Result, uint64_t OriginalSteps,
                       ArrayRef<std::string> FailureMessages) {
  const Status End = Result.Answer.End;
  if (!is_contained({Status::Finished, Status::Crashed, Status::Undefined},
                    End))
    return {};
  const std::vector<CheckReport> Reports =
      failedChecksIn(Result.Output, FailureMessages);
  const auto Failures =
      static_cast<float>(countFailures(Reports, CheckReport::Diagnostic));
  const bool HasSummary = any_of(Reports, std::mem_fn(&CheckReport::Total));
  if (End == Status::Finished &&
      (HasSummary || (Failures > 0 && !tellsOfCrash(Result.Output))))
    return {.Closeness =
                EndingCloseness +
                FailureCloseness / std::log2(1 + std::max(Failures, 1.0F)),
            .EndedEarly = !HasSummary};
  return {.Closeness = EndingCloseness * progressOf(Result, OriginalSteps) /
                       std::log2(2 + Failures),
          .EndedEarly = true};
}

std::vector<size_t> failureOffsetsIn(const RunResult &Result,
                                     ArrayRef<std::string> FailureMessages) {
  std::vector<size_t> Offsets;
  for (const CheckReport &Report :
       surestReportsIn(Result.Output, FailureMessages))
    Offsets.push_back(Result.EarlierOutput.size() + Report.Offset);
  if (Result.Answer.End != Status::Finished || Offsets.empty() ||
      tellsOfCrash(Result.Output))
    Offsets.push_back(Result.EarlierOutput.size() + Result.Output.size());
  return Offsets;
}

} // namespace relrepair

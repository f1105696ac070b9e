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
/// It gains up to this much by failing first at a later line.
constexpr float DepthCloseness = 0.1F;
/// A run that stops at an assertion on this line is taken to be halfway.
constexpr float UsualTestLines = 100;
/// Smaller changes in the steps before a crash are no progress.
constexpr float StepLevelsPerDoubling = 4;

/// From 0 to 1: how far down its file the line lies that \p Place names as in
/// "test.c:12: ". Zero if it names none.
float depthOf(StringRef Place) {
  unsigned Line = 0;
  for (StringRef Field : split(Place, ':'))
    if (to_integer(Field, Line, 10))
      break;
  return static_cast<float>(Line) / (static_cast<float>(Line) + UsualTestLines);
}

/// Many frameworks end a case at its first failed check, so a run that gets
/// further down reports no fewer failures.
float depthOfFirstFailure(StringRef Output, ArrayRef<CheckReport> Reports) {
  const auto *First = find_if(Reports, [](const CheckReport &Report) {
    return !Report.Total && Report.Is >= CheckReport::Mark;
  });
  return First == Reports.end()
             ? 0
             : depthOf(Output.slice(Output.rfind('\n', First->Offset) + 1,
                                    First->Offset));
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
  const float Depth =
      depthOf(failedAssertionIn(Result.Output).split(": Assertion ").first);
  const float Doublings =
      std::round(StepLevelsPerDoubling *
                 std::log2(static_cast<float>(Result.Answer.Steps + 1) /
                           static_cast<float>(OriginalSteps + 1))) /
      StepLevelsPerDoubling;
  // A run that stops sooner reports fewer failures, which is no merit.
  if (Doublings < 0 && Depth == 0)
    return 0;
  return (Depth + 1 / (1 + std::exp2(-Doublings))) / 2;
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
                FailureCloseness / std::log2(1 + std::max(Failures, 1.0F)) +
                DepthCloseness * depthOfFirstFailure(Result.Output, Reports) /
                    std::max(Failures * Failures, 1.0F),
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

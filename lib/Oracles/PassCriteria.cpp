// Judges one run of one test.
#include "Frameworks.h"
#include "llvm/ADT/STLExtras.h"
#include <cstring>

using namespace llvm;
using namespace relrepair::protocol;

namespace relrepair {
namespace {

/// The output as CTest's patterns see it: a NUL ends a line too, carriage
/// returns before a line's end are dropped, and the last line has an end.
std::string withPlainLineEnds(StringRef Output) {
  std::string Text;
  while (!Output.empty()) {
    const size_t End = Output.find_first_of(StringRef("\n\0", 2));
    StringRef Line = Output.take_front(End);
    Output = Output.substr(Line.size() + 1);
    Text += End == StringRef::npos ? Line : Line.rtrim('\r');
    Text += '\n';
  }
  return Text;
}

bool anyMatches(ArrayRef<CMakeRegex> Patterns, StringRef Output) {
  if (Patterns.empty())
    return false;
  const std::string Text = withPlainLineEnds(Output);
  return any_of(Patterns, [&](const CMakeRegex &Pattern) {
    return Pattern.matches(Text);
  });
}

} // namespace

bool PassCriteria::matchesPassPattern(StringRef Output) const {
  return anyMatches(PassPatterns, Output);
}

unsigned PassCriteria::failuresIn(StringRef Output) const {
  return countFailures(failedChecksIn(Output, FailureMessages), CountedFrom);
}

TestVerdict PassCriteria::verdictOn(int ExitStatus, StringRef Output) const {
  if (ExitStatus < 0)
    return TestVerdict::Failed;
  if (SkipStatus == ExitStatus || anyMatches(SkipPatterns, Output) ||
      (!SkipText.empty() && ExitStatus == 0 && Output.contains(SkipText)))
    return TestVerdict::Skipped;
  const bool Succeeds =
      (PassPatterns.empty() ? ExitStatus == 0 : matchesPassPattern(Output)) &&
      !anyMatches(FailPatterns, Output) && Output.contains(PassText) &&
      (!MaxFailures || failuresIn(Output) <= *MaxFailures);
  return Succeeds != MustFail ? TestVerdict::Passed : TestVerdict::Failed;
}

std::string failedPrerequisite(const SuiteTest &Test, const RunResult &Result) {
  StringRef Rest = Result.EarlierOutput;
  for (const Prerequisite &Earlier : Test.Prerequisites) {
    CommandHeader Header{};
    if (Rest.size() < sizeof Header)
      break;
    memcpy(&Header, Rest.data(), sizeof Header);
    const StringRef Output = Rest.substr(sizeof Header, Header.OutputSize);
    Rest = Rest.substr(sizeof Header + Output.size());
    if (Earlier.MustPass &&
        Earlier.Criteria.verdictOn(Header.ExitStatus, Output) ==
            TestVerdict::Failed)
      return Earlier.Description + " fails" +
             (Output.empty() ? "" : ": " + gistOf(Output));
  }
  return "";
}

TestVerdict verdictOn(const SuiteTest &Test, const RunResult &Result) {
  if (Result.Answer.End != Status::Finished ||
      !failedPrerequisite(Test, Result).empty())
    return TestVerdict::Failed;
  return Test.Criteria.verdictOn(static_cast<int>(Result.Answer.Detail),
                                 Result.Output);
}

} // namespace relrepair

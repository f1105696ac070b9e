#include "relrepair/Oracles/CheckReports.h"
#include "relrepair/Support/Text.h"

using namespace llvm;

namespace relrepair {
namespace {

constexpr StringLiteral FailureMarks[] = {"FAIL", "[fail]", ": Failure"};
constexpr StringLiteral DiagnosticMarks[] = {": ERROR: ", "Assertion ",
                                             "runtime error: ", "Sanitizer: "};
constexpr StringLiteral PassMarks[] = {"[pass]", ":PASS", "PASSED",
                                       "[       OK ]", "[ RUN      ]"};

/// The count in "3 failed", "3 tests failed", "failed: 3" or "Fail 3", where
/// the word starts at \p At. A line number, as in "a.c:3 failed", is none.
std::optional<unsigned> countAround(StringRef Line, size_t At) {
  StringRef Before = Line.take_front(At).rtrim(' ');
  StringRef After = Line.substr(At).drop_while(isAlpha);
  for (StringRef Noun : {"tests", "test", "checks", "check", "assertions"})
    if (Before.consume_back_insensitive(Noun))
      Before = Before.rtrim(' ');
  const StringRef Lead = Before.rtrim("0123456789");
  unsigned Count = 0;
  const StringRef Label = Lead.rtrim(' ');
  if (to_integer(Before.substr(Lead.size()), Count, 10) &&
      (Label.empty() || StringRef(",|;(").contains(Label.back()) ||
       (Label.size() < Lead.size() &&
        (Label.ends_with(":") || Label.ends_with_insensitive("tests")))))
    return Count;
  After = After.ltrim(":= ");
  if (!After.consumeInteger(10, Count) &&
      (After.trim().empty() ||
       StringRef(",;|)").contains(After.ltrim().front())))
    return Count;
  return std::nullopt;
}

/// A part of a name, as in test_fail_over, is no word.
size_t lastFailureWordIn(StringRef Line) {
  size_t At = Line.rfind_insensitive("fail");
  while (At != StringRef::npos &&
         ((At > 0 && isWordLetter(Line[At - 1])) ||
          !is_contained({"fail", "fails", "failed", "failure", "failures"},
                        Line.substr(At).take_while(isWordLetter).lower())))
    At = Line.take_front(At).rfind_insensitive("fail");
  return At;
}

std::optional<CheckReport> reportIn(StringRef Line,
                                    ArrayRef<std::string> Messages) {
  if (Line.ltrim().starts_with("not ok"))
    return Line.contains_insensitive("# TODO")
               ? std::nullopt
               : std::optional(CheckReport{0, CheckReport::Statement});
  if (Line.ltrim().starts_with("ok "))
    return std::nullopt;
  for (const std::string &Message : Messages)
    if (size_t At = Line.find(Message); At != StringRef::npos)
      return CheckReport{At, CheckReport::Statement};
  if (any_of(PassMarks, [&](StringRef Mark) { return Line.contains(Mark); }) &&
      !Line.contains("FAIL"))
    return std::nullopt;
  const size_t Word = lastFailureWordIn(Line);
  const bool HasWord = Word != StringRef::npos;
  if (std::optional<unsigned> Count =
          HasWord ? countAround(Line, Word) : std::nullopt)
    return *Count == 0 ? std::nullopt
                       : std::optional(
                             CheckReport{Word, CheckReport::Statement, Count});
  for (StringRef Mark : FailureMarks)
    if (size_t At = Line.find(Mark); At != StringRef::npos && HasWord)
      return CheckReport{At, CheckReport::Mark};
  for (StringRef Mark : DiagnosticMarks)
    if (size_t At = Line.find(Mark); At != StringRef::npos)
      return CheckReport{At, CheckReport::Diagnostic};
  return HasWord ? std::optional(CheckReport{Word, CheckReport::Word})
                 : std::nullopt;
}

} // namespace

std::vector<CheckReport> failedChecksIn(StringRef Output,
                                        ArrayRef<std::string> Messages) {
  std::vector<CheckReport> Reports;
  for (StringRef Line : split(Output, '\n'))
    if (std::optional<CheckReport> Found = reportIn(Line, Messages)) {
      Found->Offset += Line.data() - Output.data();
      Reports.push_back(*Found);
    }
  return Reports;
}

std::string stopTextIn(StringRef Output, ArrayRef<std::string> Messages) {
  const std::vector<CheckReport> Reports = failedChecksIn(Output, Messages);
  auto IsCheck = [](const CheckReport &Report) {
    return !Report.Total && Report.Is >= CheckReport::Mark;
  };
  const auto First = find_if(Reports, IsCheck);
  const auto Checks = count_if(Reports, IsCheck);
  // A line that the summary does not count may be printed by a passing run too.
  if (First == Reports.end() || any_of(Reports, [&](const CheckReport &Report) {
        return Report.Total && *Report.Total < Checks;
      }))
    return "";
  return Output.substr(Output.rfind('\n', First->Offset) + 1)
             .split('\n')
             .first.str() +
         "\n";
}

unsigned countFailures(ArrayRef<CheckReport> Reports,
                       CheckReport::Certainty Needed) {
  unsigned Lines = 0;
  unsigned Summed = 0;
  for (const CheckReport &Report : Reports) {
    Lines += !Report.Total && Report.Is >= Needed ? 1 : 0;
    Summed += Report.Total.value_or(0);
  }
  return std::max(Lines, Summed);
}

} // namespace relrepair

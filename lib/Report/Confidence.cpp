// The phrases that say how far a patch can be trusted.
#include "Words.h"
#include "relrepair/Support/Files.h"
#include "relrepair/Support/Text.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;

namespace relrepair {
namespace {

/// Of a longer input or output, a message quotes only a part.
constexpr size_t MaxExampleBytes = 100;

/// The end of \p Output, where the answer follows any prompts.
std::string quoteOutput(StringRef Output) {
  if (Output.empty())
    return "nothing";
  return (Output.size() > MaxExampleBytes ? "..." : "") +
         quoteText(Output.take_back(MaxExampleBytes));
}

} // namespace

std::string quoteText(StringRef Text) {
  std::string Safe = replaceAll(replaceAll(Text, "\\", "\\\\"), "\"", "\\\"");
  return '"' + printable(replaceAll(Safe, "\n", "\\n")) + '"';
}

std::string describeExample(const Test &Shown) {
  if (!Shown.Name.empty())
    return "test " + Shown.Name;
  std::vector<std::string> Parts;
  if (!Shown.Arguments.empty())
    Parts.push_back("the arguments " + quotedArguments(Shown));
  StringRef Input = Shown.Input;
  Input.consume_back("\n");
  if (!Input.empty() || Parts.empty())
    Parts.push_back("the input " +
                    quoteText(Input.take_front(MaxExampleBytes)) +
                    (Input.size() > MaxExampleBytes ? "..." : ""));
  return join(Parts, " and ");
}

std::vector<std::string> describeDoubts(const Result &Found) {
  std::vector<std::string> Doubts;
  Doubts.reserve(Found.Doubts.size());
  for (const auto &[Reason, Example] : Found.Doubts)
    Doubts.push_back(Example ? Reason + " on " + describeExample(*Example)
                             : Reason);
  return Doubts;
}

std::string describeLowConfidence(const Result &Found) {
  if (Found.Doubts.empty() || Found.Is == Outcome::Improved)
    return "";
  const std::string Doubts = join(describeDoubts(Found), "; ");
  if (Found.Steps.empty())
    return "the doubts about that patch: " + Doubts;
  return formatv("low confidence: the patch passes all {0}, but {1}",
                 counted(Found.States, nounOf(Found)), Doubts);
}

std::string describeQuestion(const Question &Open) {
  std::vector<std::string> Parts;
  for (size_t Index = 0; Index < Open.Outputs.size(); ++Index) {
    if (Index > 0 && Open.Outputs[Index] == Open.Outputs[0] &&
        Open.Finishes[Index] == Open.Finishes[0])
      continue;
    Parts.push_back((Index == 0 ? "the patch" : "runner-up " + utostr(Index)) +
                    (Open.Finishes[Index]
                         ? " prints " + quoteOutput(Open.Outputs[Index])
                         : " gives no answer"));
  }
  return "to settle it, add a test with " + describeExample(Open.Asked) +
         ", on which " + join(Parts, ", ");
}

std::string describeDifference(const Result &Found, size_t RunnerUp) {
  if (RunnerUp >= Found.DiffersOn.size())
    return "";
  const Test &Shown = Found.DiffersOn[RunnerUp];
  return (Shown.Name.empty() ? "it answers differently on "
                             : "it takes another path in ") +
         describeExample(Shown);
}

} // namespace relrepair

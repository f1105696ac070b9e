#include "Ask.h"
#include "Lifetime.h"
#include "relrepair/Support/Text.h"
#include "llvm/ADT/StringExtras.h"
#include <poll.h>
#include <unistd.h>

using namespace llvm;

namespace relrepair {
namespace {

/// An interruption is noticed within this time.
constexpr int PollMilliseconds = 100;

/// Gives nothing at the end of the input, or on an interruption.
std::optional<std::string> readLine() {
  std::string Line;
  while (!interruption()) {
    pollfd Typed{STDIN_FILENO, POLLIN, 0};
    if (poll(&Typed, 1, PollMilliseconds) <= 0)
      continue;
    char Letter = 0;
    if (read(STDIN_FILENO, &Letter, 1) != 1)
      break;
    if (Letter == '\n')
      return Line;
    Line += Letter;
  }
  return std::nullopt;
}

std::optional<std::string> readOutput() {
  errs() << "Type the output, and then a line with only a full stop.\n";
  std::string Output;
  while (std::optional<std::string> Line = readLine()) {
    if (*Line == ".")
      return Output;
    Output += *Line + '\n';
  }
  return std::nullopt;
}

/// Shows the question, and gives the different outputs that it has numbered.
std::vector<StringRef> show(const Question &Open) {
  errs() << "\nWhat is the right output";
  if (!Open.Asked.Arguments.empty())
    errs() << " for the arguments " << printable(quotedArguments(Open.Asked));
  errs() << (Open.Asked.Input.empty() ? "?\n" : " on this input?\n");
  if (!Open.Asked.Input.empty())
    for (StringRef Line : split(StringRef(Open.Asked.Input).rtrim('\n'), '\n'))
      errs() << "    " << printable(Line) << '\n';
  std::vector<StringRef> Outputs;
  for (auto [Index, Output] : enumerate(Open.Outputs))
    if (Open.Finishes[Index] && !is_contained(Outputs, Output)) {
      Outputs.push_back(Output);
      errs() << "  " << Outputs.size() << ") " << quoteText(Output) << '\n';
    }
  errs() << "  t) type another   s) skip this input   q) stop asking\n";
  return Outputs;
}

} // namespace

std::optional<Test> askAbout(const Result &Found, ArrayRef<Test> Earlier) {
  if (Found.Doubts.empty() || Found.Questions.empty())
    return std::nullopt;
  if (!isatty(STDIN_FILENO)) {
    errs() << "warning: --ask needs a terminal; --json lists the questions\n";
    return std::nullopt;
  }
  for (const Question &Open : Found.Questions) {
    const std::vector<StringRef> Outputs = show(Open);
    Test Answered = Open.Asked;
    Answered.Name = "answer-" + utostr(Earlier.size() + 1);
    for (std::string Reply; !Answered.Expected && Reply != "s";) {
      errs() << "> ";
      Reply = StringRef(readLine().value_or("q")).trim();
      if (Reply == "q")
        return std::nullopt;
      if (Reply == "t")
        Answered.Expected = readOutput();
      else if (size_t Number = 0; to_integer(Reply, Number, 10) && Number > 0 &&
                                  Number <= Outputs.size())
        Answered.Expected = Outputs[Number - 1];
    }
    if (Answered.Expected)
      return Answered;
  }
  return std::nullopt;
}

} // namespace relrepair

// Carries compile errors back from other processes.
#include "relrepair/Build/Toolchain.h"
#include "relrepair/Support/ChildTasks.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace relrepair {
namespace {

constexpr char CodeAtFault = 'C';
constexpr char OtherFailure = 'E';

/// A kind, a line of locations, then the messages.
std::string encode(Error Problem) {
  std::string Text;
  handleAllErrors(
      std::move(Problem),
      [&](const CompileError &Failure) {
        Text = CodeAtFault;
        for (auto [File, Offset] : Failure.Locations)
          Text += utostr(File) + ":" + utostr(Offset) + " ";
        Text += "\n" + Failure.Messages;
      },
      [&](const ErrorInfoBase &Other) {
        Text = OtherFailure + Other.message();
      });
  return Text;
}

void decode(StringRef Text, CompileError &Into) {
  auto [Locations, Messages] = Text.split('\n');
  for (StringRef Pair : split(Locations, ' '))
    if (CompileError::Location Next{};
        to_integer(Pair.split(':').first, Next.File) &&
        to_integer(Pair.split(':').second, Next.Offset))
      Into.Locations.push_back(Next);
  // An error in a header shows in every unit.
  if (!StringRef(Into.Messages).contains(Messages))
    Into.Messages += Messages;
}

} // namespace

Error compileInChildren(size_t Count, unsigned Jobs, const Deadline &Limit,
                        function_ref<Error(size_t)> Task) {
  auto Failure = std::make_unique<CompileError>();
  bool Failed = false;
  for (const ChildResult &Result :
       runInChildren(Count, Jobs, Limit,
                     [&](size_t Index) { return encode(Task(Index)); })) {
    if (!Result && Limit.passed())
      return createStringError(
          "the time limit passed during a build; raise --time-limit");
    StringRef Text = Result ? StringRef(*Result) : "C\nerror: Clang crashed\n";
    if (Text.starts_with(std::string{OtherFailure}))
      return createStringError(Text.drop_front());
    if (!Text.empty())
      decode(Text.drop_front(), *Failure);
    Failed |= !Text.empty();
  }
  return Failed ? Error(std::move(Failure)) : Error::success();
}

} // namespace relrepair

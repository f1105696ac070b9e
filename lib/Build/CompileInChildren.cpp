// Carries compile errors back from other processes.
#include "EncodedErrors.h"
#include "relrepair/Build/Toolchain.h"
#include "relrepair/Support/ChildTasks.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace relrepair {
namespace {

constexpr char CodeAtFault = 'C';
constexpr char OtherFailure = 'E';

} // namespace

/// Gives the letter for the kind of failure, then for a CompileError a line of
/// locations, and then the messages.
std::string encodeError(Error Problem) {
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

bool decodeCompileError(StringRef Text, CompileError &Joined) {
  if (!Text.consume_front(std::string{CodeAtFault}))
    return false;
  auto [Locations, Messages] = Text.split('\n');
  for (StringRef Pair : split(Locations, ' '))
    if (CompileError::Location Location{};
        to_integer(Pair.split(':').first, Location.File) &&
        to_integer(Pair.split(':').second, Location.Offset))
      Joined.Locations.push_back(Location);
  // An error in a header is reported by every unit, and is kept only once.
  if (!StringRef(Joined.Messages).contains(Messages))
    Joined.Messages += Messages;
  return true;
}

Error compileInChildren(size_t Count, unsigned Jobs, const Deadline &Limit,
                        function_ref<Error(size_t)> Task) {
  auto Failure = std::make_unique<CompileError>();
  bool Failed = false;
  for (const ChildResult &Result :
       runInChildren(Count, Jobs, Limit,
                     [&](size_t Index) { return encodeError(Task(Index)); })) {
    if (!Result && Limit.passed())
      return createStringError(
          "the time limit passed during a build; raise --time-limit");
    StringRef Text = Result ? StringRef(*Result) : "C\nerror: Clang crashed\n";
    if (Text.starts_with(std::string{OtherFailure}))
      return createStringError(Text.drop_front());
    Failed |= decodeCompileError(Text, *Failure);
  }
  return Failed ? Error(std::move(Failure)) : Error::success();
}

} // namespace relrepair

// The table of test frameworks, and their common helpers.
#include "Frameworks.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace relrepair {

/// Each framework's file defines one such function.
using Opener = OpenedFramework(const SuiteRequest &, WorkerPool &AsBuilt,
                               const Deadline &);
Opener openGoogleTest, openCTest, openTestCommands;

namespace {

struct FrameworkRow {
  bool (*IsRequested)(const SuiteRequest &);
  Opener *Open;
};

constexpr FrameworkRow Frameworks[] = {
    {[](const SuiteRequest &Request) { return !Request.GoogleTest.empty(); },
     openGoogleTest},
    {[](const SuiteRequest &Request) { return Request.CTest; }, openCTest},
    {[](const SuiteRequest &Request) { return !Request.TestCommands.empty(); },
     openTestCommands},
};

/// The time that a program gets to list its tests.
constexpr uint32_t ListingMilliseconds = 120000;
/// The length of the output that a message quotes.
constexpr size_t ShownBytes = 300;

} // namespace

OpenedFramework openTestFramework(const SuiteRequest &Request,
                                  WorkerPool &AsBuilt, const Deadline &Limit) {
  for (const FrameworkRow &Row : Frameworks)
    if (Row.IsRequested(Request))
      return Row.Open(Request, AsBuilt, Limit);
  return createStringError("no test suite has been named");
}

Expected<CommandResult> runListing(WorkerPool &Workers, const Launch &Command,
                                   const Deadline &Limit,
                                   const CopyChanges &Changes) {
  Expected<CommandResult> Result =
      Workers.runAlone(Command, ListingMilliseconds, Limit, Changes);
  if (Result && !Result->succeeded())
    return createStringError(
        "'" + join(Command.Words, " ") + "' failed: " +
        gistOf(replaceAll(Result->Output, Result->CopyFolder, "")));
  return Result;
}

std::string gistOf(StringRef Output) {
  size_t Failure = Output.find(": Failure\n");
  if (Failure != StringRef::npos)
    Output =
        Output.substr(Output.rfind('/', Failure) + 1).split("[  FAILED").first;
  SmallVector<StringRef> Words;
  SplitString(Failure == StringRef::npos ? Output.take_back(ShownBytes)
                                         : Output.take_front(ShownBytes),
              Words);
  return join(Words, " ");
}

std::string UniqueNames::add(const std::string &Name) {
  std::string Unique = Name;
  for (unsigned Number = 2; !Used.insert(Unique).second; ++Number)
    Unique = Name + " (" + utostr(Number) + ")";
  return Unique;
}

} // namespace relrepair

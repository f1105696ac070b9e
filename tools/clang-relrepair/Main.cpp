// Turns flags into options, calls the library, and prints its result.
#include "Flags.h"
#include "spdlog/sinks/stdout_sinks.h"
#include "spdlog/spdlog.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/Path.h"
#include <csignal>

using namespace llvm;
using namespace relrepair;

namespace {

/// A signal handler can reach nothing but a global.
std::atomic<bool> Interrupted;

/// The first signal ends the search and lets the run report; the second kills.
void stopOnSignals() {
  struct sigaction Action{};
  Action.sa_handler = [](int) { Interrupted = true; };
  Action.sa_flags = SA_RESETHAND | SA_RESTART;
  sigaction(SIGINT, &Action, nullptr);
  sigaction(SIGTERM, &Action, nullptr);
}

void setUpLog(unsigned Verbosity) {
  constexpr spdlog::level::level_enum Levels[] = {
      spdlog::level::warn, spdlog::level::info, spdlog::level::debug,
      spdlog::level::trace};
  spdlog::set_default_logger(spdlog::stderr_logger_st("relrepair"));
  spdlog::set_pattern("[%T.%e] %v");
  spdlog::set_level(Levels[std::min<size_t>(Verbosity, std::size(Levels) - 1)]);
}

int fail(Error Problem) {
  std::string Message = toString(std::move(Problem));
  // The compiler's messages bring their own location and label.
  errs() << (StringRef(Message).contains("error: ")
                 ? ""
                 : "clang-relrepair: error: ")
         << Message << '\n';
  return 1;
}

int listEdits(StringRef Globs) {
  auto Families = selectFamilies(Globs);
  if (!Families)
    return fail(Families.takeError());
  for (const Family *Next : *Families)
    outs() << formatv("{0,-24}{1}\n", Next->Name, Next->Summary);
  return 0;
}

/// Checked first, so that a long search is not lost to a typing error.
Error checkReportPath(const Command &Given) {
  StringRef Folder = sys::path::parent_path(Given.Json);
  if (Given.Json == "-")
    return createStringError("--json needs a file: stdout carries the diff");
  if ((!Folder.empty() && !sys::fs::is_directory(Folder)) ||
      sys::fs::is_directory(Given.Json))
    return createStringError("--json: cannot write '" + Given.Json +
                             "': it is a folder, or its folder is missing");
  const Options &Repair = Given.Repair;
  std::vector<std::string> Inputs = Repair.Files;
  Inputs.insert(Inputs.end(), {Repair.Spec, Repair.Reference});
  for (const std::string &Input : Inputs)
    if (sys::fs::equivalent(Input, Given.Json))
      return createStringError("--json would overwrite '" + Input + "'");
  return Error::success();
}

Error writeReport(const Result &Found, StringRef Path) {
  std::error_code Problem;
  raw_fd_ostream Stream(Path, Problem);
  if (!Problem) {
    writeJson(Found, Stream);
    Stream.close();
    Problem = Stream.error();
    Stream.clear_error();
  }
  return Problem ? createFileError(Path, Problem) : Error::success();
}

} // namespace

int main(int Count, const char **Words) {
  Expected<Command> Given =
      parseCommandLine({Words, static_cast<size_t>(Count)});
  if (!Given)
    return fail(Given.takeError());
  if (Given->ListEdits)
    return listEdits(Given->Repair.Edits);
  if (Error Problem = checkReportPath(*Given))
    return fail(std::move(Problem));
  setUpLog(Given->Verbosity);
  stopOnSignals();
  Given->Repair.Interrupted = &Interrupted;
  bool ShowsProgress = errs().is_displayed() && Given->Verbosity == 0;
  if (ShowsProgress)
    Given->Repair.Progress = [Next = Deadline(0)](unsigned Competent,
                                                  unsigned States,
                                                  size_t Candidates) mutable {
      if (!Next.passed())
        return;
      Next = Deadline(0.1);
      errs() << formatv(
          "\r\x1b[K{0} candidates tried; the best passes {1} of {2}",
          Candidates, Competent, States);
    };

  Expected<Result> Found = run(Given->Repair);
  if (ShowsProgress)
    errs() << "\r\x1b[K";
  if (!Found)
    return fail(Found.takeError());
  errs().enable_colors(errs().has_colors());
  writeDiagnostics(*Found, errs());
  writeDiff(*Found, outs());
  outs().flush();
  Error Problem = joinErrors(
      Given->Json.empty() ? Error::success() : writeReport(*Found, Given->Json),
      Given->Fix ? applyFix(*Found) : Error::success());
  return Problem ? fail(std::move(Problem)) : exitCodeOf(*Found);
}

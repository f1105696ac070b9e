#include "Output.h"
#include "relrepair/Support/Text.h"
#include "spdlog/sinks/base_sink.h"
#include "spdlog/spdlog.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace relrepair {
namespace {

/// --save-tests takes this many of the generated inputs that still fail.
constexpr size_t MaxSavedFailures = 5;

/// Escapes control characters in the log, which quotes source text and the
/// compiler's messages.
class PrintableSink
    : public spdlog::sinks::base_sink<spdlog::details::null_mutex> {
  void sink_it_(const spdlog::details::log_msg &Message) override {
    spdlog::memory_buf_t Line;
    formatter_->format(Message, Line);
    errs() << printable({Line.data(), Line.size()}, "\n");
  }
  void flush_() override {}
};

Error writeReport(StringRef Kind, const std::string &Path,
                  const Result &Found) {
  std::string Text;
  raw_string_ostream Stream(Text);
  if (Kind == "json")
    writeJson(Found, Stream);
  else if (Kind == "html")
    writeHtml(Found, Stream);
  else if (Kind == "pool")
    writePool(Found, Stream);
  else if (Kind == "dot")
    writeDot(Found, Stream);
  else if (Kind == "sarif")
    writeSarif(Found, Stream);
  else if (Error Problem = writeFixes(Found, Stream))
    return createStringError("--" + Kind + ": " + toString(std::move(Problem)));
  return writeWholeFile(Path, Text);
}

Error printDiff(const Result &Found) {
  std::string Diff;
  raw_string_ostream Stream(Diff);
  writeDiff(Found, Stream);
  // Only a terminal gets escaped text. A file or a pipe needs the exact bytes,
  // or the diff would not apply.
  outs() << (outs().is_displayed()
                 ? printable(replaceAll(Diff, "\r\n", "\n"), "\n\t")
                 : Diff);
  outs().flush();
  std::error_code Problem = outs().error();
  outs().clear_error();
  if (Problem)
    return createStringError("cannot write the diff: " + Problem.message());
  return Error::success();
}

} // namespace

int fail(Error Problem) {
  std::string Message = printable(toString(std::move(Problem)), "\n\t");
  // The compiler's messages bring their own location and label.
  bool HasLabel = StringRef(Message).split('\n').first.contains("error: ") ||
                  StringRef(Message).starts_with("In file included");
  errs() << (HasLabel ? "" : "clang-relrepair: error: ")
         << StringRef(Message).rtrim() << '\n';
  errs().clear_error();
  return 1;
}

void setUpLog(unsigned Verbosity) {
  constexpr spdlog::level::level_enum Levels[] = {
      spdlog::level::warn, spdlog::level::info, spdlog::level::debug,
      spdlog::level::trace};
  spdlog::set_default_logger(std::make_shared<spdlog::logger>(
      "relrepair", std::make_shared<PrintableSink>()));
  spdlog::set_pattern("[%T.%e] %v");
  spdlog::set_level(Levels[std::min<size_t>(Verbosity, std::size(Levels) - 1)]);
}

Error checkReportPaths(const Command &Given) {
  const Options &Repair = Given.Repair;
  std::vector<std::string> Taken = Repair.Files;
  append_range(Taken, Repair.Compare);
  Taken.insert(Taken.end(), {Repair.Spec, Repair.Reference, Repair.GoogleTest,
                             Given.Manifest});
  for (const auto &[Kind, Path] : Given.Reports) {
    std::string Folder = sys::path::parent_path(resolvePath(Path)).str();
    bool WillExist = !Given.Batch.Folder.empty() &&
                     Folder == resolvePath(Given.Batch.Folder);
    if (Path == "-")
      return createStringError("--" + Kind +
                               " needs a file: stdout carries the diff");
    if (!(WillExist || sys::fs::is_directory(Folder)) ||
        sys::fs::is_directory(Path))
      return createStringError("--" + Twine(Kind) + ": cannot write '" + Path +
                               "': it is a folder, or its folder is missing");
    for (const std::string &Other : Taken)
      if (sys::fs::exists(Path) ? sys::fs::is_regular_file(Path) &&
                                      sys::fs::equivalent(Other, Path)
                                : Other == resolvePath(Path))
        return createStringError("--" + Twine(Kind) + " would overwrite '" +
                                 Other + "'");
    Taken.push_back(resolvePath(Path));
  }
  return Error::success();
}

Error writeResult(const Command &Given, const Result &Found) {
  errs().enable_colors(errs().has_colors());
  writeDiagnostics(Found, errs(), Given.Verbosity > 0);
  errs().clear_error();
  Error Problems = printDiff(Found);
  for (const auto &[Kind, Path] : Given.Reports)
    Problems = joinErrors(std::move(Problems), writeReport(Kind, Path, Found));
  if (!Given.SavedTests.empty()) {
    std::vector<Test> Saved = Found.CounterExamples;
    append_range(Saved,
                 ArrayRef(Found.FailedInputs).take_front(MaxSavedFailures));
    Problems =
        joinErrors(std::move(Problems), saveTests(Saved, Given.SavedTests));
  }
  return Problems;
}

} // namespace relrepair

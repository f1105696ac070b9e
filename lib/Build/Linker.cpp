#include "Linker.h"
#include "relrepair/Frontend/ClangSession.h"
#include "clang/Basic/Diagnostic.h"
#include "clang/Basic/DiagnosticOptions.h"
#include "clang/Driver/Compilation.h"
#include "clang/Driver/Driver.h"
#include "clang/Driver/Job.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileUtilities.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Program.h"
#include "llvm/Support/VirtualFileSystem.h"
#include "llvm/TargetParser/Host.h"

using namespace llvm;

namespace relrepair {

Expected<Linker> Linker::plan(ArrayRef<std::string> DriverArguments) {
  std::vector<const char *> Words{clangDriverPath(), "-no-pie",
                                  "-Wl,-z,now,--build-id=none"};
  // For programs this small, gold is the fastest: it starts in no time.
  if (sys::findProgramByName("ld.gold"))
    Words.push_back("-fuse-ld=gold");
  for (const std::string &Argument : DriverArguments)
    Words.push_back(Argument.c_str());
  clang::DiagnosticsEngine Diagnostics(new clang::DiagnosticIDs,
                                       new clang::DiagnosticOptions,
                                       new clang::IgnoringDiagConsumer);
  clang::driver::Driver Driver(Words[0], sys::getDefaultTargetTriple(),
                               Diagnostics);
  Driver.setCheckInputsExist(false);
  std::unique_ptr<clang::driver::Compilation> Jobs(
      Driver.BuildCompilation(Words));
  if (!Jobs || Jobs->getJobs().size() != 1)
    return createStringError(
        "cannot link with these flags; name source files before '--'");
  const clang::driver::Command &Job = *Jobs->getJobs().begin();
  Linker Planned;
  Planned.Command.emplace_back(Job.getExecutable());
  for (StringRef Argument : Job.getArguments())
    Planned.Command.push_back(Argument.str());
  for (StringRef Argument : Job.getArguments())
    if (Argument.ends_with(".so"))
      Planned.Command.push_back(
          ("-rpath=" + sys::path::parent_path(Argument)).str());
  return Planned;
}

Error Linker::link(StringRef Output) const {
  std::vector<StringRef> Words(Command.begin(), Command.end());
  *std::next(find(Words, "-o")) = Output;
  std::string Log = (Output + ".log").str();
  FileRemover RemoveLog(Log);
  std::string Problem;
  int Status = sys::ExecuteAndWait(Words[0], Words, std::nullopt,
                                   {StringRef(), Log, Log}, 0, 0, &Problem);
  if (Status == 0)
    return Error::success();
  auto Failure = std::make_unique<CompileError>();
  Failure->Messages = "error: the program does not link";
  if (auto Messages = MemoryBuffer::getFile(Log))
    for (StringRef Line : split((*Messages)->getBuffer(), '\n')) {
      // The object files are the tool's own, and mean nothing to the user.
      size_t Cause = std::min(Line.find("undefined reference"),
                              Line.find("multiple definition"));
      if (Cause == StringRef::npos && Line.contains("error: "))
        Cause = Line.find("error: ") + strlen("error: ");
      std::string Entry = ("\n  " + Line.substr(Cause)).str();
      if (Cause != StringRef::npos &&
          !StringRef(Failure->Messages).contains(Entry))
        Failure->Messages += Entry;
    }
  if (Status < 0)
    Failure->Messages += ": " + Problem;
  return Error(std::move(Failure));
}

} // namespace relrepair

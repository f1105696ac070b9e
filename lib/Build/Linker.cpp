#include "Linker.h"
#include "relrepair/Build/Toolchain.h"
#include "relrepair/Support/Process.h"
#include "relrepair/Versions/Clang.h"
#include "clang/Driver/Compilation.h"
#include "clang/Driver/Driver.h"
#include "clang/Driver/Job.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Program.h"
#include "llvm/Support/VirtualFileSystem.h"
#include "llvm/TargetParser/Host.h"

using namespace llvm;

namespace relrepair {

/// The linker script libgcc_s.so names this file without a folder.
constexpr char UnwinderFile[] = "/libgcc_s.so.1";

constexpr char LinkFailureHeading[] = "error: the program does not link";

std::vector<std::string> linkInputs(const BuildRecipe &Recipe,
                                    ArrayRef<std::string> Objects) {
  std::vector<std::string> Inputs = Recipe.LinkFlags;
  size_t Front = 0;
  for (auto [Unit, Object] : zip(Recipe.Units, Objects)) {
    auto Place =
        Recipe.UsesProjectObjects ? find(Inputs, Unit.Object) : Inputs.end();
    if (Place == Inputs.end())
      Place = Inputs.emplace(Inputs.begin() + Front++);
    *Place = Object;
  }
  return Inputs;
}

const CompileCommand &linkingUnit(const BuildRecipe &Recipe) {
  auto FirstCxx = find_if(Recipe.Units, std::mem_fn(&CompileCommand::IsCxx));
  return FirstCxx == Recipe.Units.end() ? Recipe.Units[0] : *FirstCxx;
}

bool linksOtherCode(const BuildRecipe &Recipe) {
  return Recipe.UsesProjectObjects ||
         any_of(Recipe.LinkFlags, [](StringRef Flag) { return Flag != "-lm"; });
}

bool isSharedLibraryPath(StringRef Argument) {
  return Argument.starts_with("/") &&
         (Argument.ends_with(".so") || Argument.contains(".so."));
}

std::string Linker::placeholder(size_t Unit) {
  return "<unit " + std::to_string(Unit) + ">.o";
}

Expected<Linker> Linker::plan(ArrayRef<std::string> DriverArguments) {
  std::vector<const char *> Words{clangDriverPath(), "-no-pie",
                                  "-Wl,-z,now,--build-id=none"};
  // For small programs gold is the fastest linker, as it starts the quickest.
  if (sys::findProgramByName("ld.gold"))
    Words.push_back("-fuse-ld=gold");
  for (const std::string &Argument : DriverArguments)
    Words.push_back(Argument.c_str());
  versions::DiagnosticSettings Settings;
  clang::IgnoringDiagConsumer Silent;
  auto Diagnostics = versions::makeDiagnostics(Settings, Silent);
  clang::driver::Driver Driver(Words[0], sys::getDefaultTargetTriple(),
                               *Diagnostics);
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
    if (isSharedLibraryPath(Argument))
      Planned.Command.push_back(
          ("-rpath=" + sys::path::parent_path(Argument)).str());
  return Planned;
}

void Linker::gatherLibraries(const std::string &Folder) {
  if (!Command[0].ends_with("ld.gold"))
    return;
  LibraryFolder = Folder;
  for (StringRef Name : Command) {
    if (!Name.consume_front("-l"))
      continue;
    bool Found = false;
    for (StringRef SearchFolder : Command) {
      if (Found || !SearchFolder.consume_front("-L"))
        continue;
      for (StringRef Extension : {".so", ".a"})
        if (std::string File = ("/lib" + Name + Extension).str();
            sys::fs::exists(SearchFolder + File)) {
          (void)sys::fs::create_link(SearchFolder + File, Folder + File);
          Found = true;
        }
    }
  }
  for (StringRef SearchFolder : Command)
    if (SearchFolder.consume_front("-L") &&
        sys::fs::exists(SearchFolder + UnwinderFile))
      (void)sys::fs::create_link(SearchFolder + UnwinderFile,
                                 Folder + UnwinderFile);
}

Error Linker::link(ArrayRef<std::string> Objects, const std::string &Output,
                   const Deadline &Limit) {
  Invocation Call{Command};
  // Huge pages spare a small link a third of its time, which is page faults.
  Call.Variables = {
      "GLIBC_TUNABLES=glibc.malloc.hugetlb=1:glibc.malloc.top_pad=8388608"};
  *std::next(find(Call.Words, "-o")) = Output;
  for (auto [Unit, Object] : enumerate(Objects))
    *find(Call.Words, placeholder(Unit)) = Object;
  if (!LibraryFolder.empty()) {
    erase_if(Call.Words, [](StringRef Word) {
      return Word.starts_with("-L") && Word.size() > 2;
    });
    append_range(Call.Words,
                 ArrayRef<std::string>{"-nostdlib", "-L" + LibraryFolder});
  }
  Expected<Completed> Done = runProcess(std::move(Call), Limit);
  if (!Done)
    return Done.takeError();
  // A library may be a linker script that names others, which were not
  // gathered. The link is then repeated with the usual search folders.
  if (!Done->Succeeded && !LibraryFolder.empty() &&
      StringRef(Done->Errors).contains("cannot ")) {
    LibraryFolder.clear();
    return link(Objects, Output, Limit);
  }
  // The flags may be meant for the system's linker, which knows more of them.
  if (StringRef Errors = Done->Errors;
      !Done->Succeeded && Command[0].ends_with("ld.gold") &&
      (Errors.contains("unknown ") || Errors.contains("syntax error"))) {
    Command[0].resize(Command[0].size() - strlen(".gold"));
    LibraryFolder.clear();
    return link(Objects, Output, Limit);
  }
  return Done->Succeeded ? Error::success() : linkFailure(Done->Errors);
}

Error linkFailure(StringRef Messages) {
  auto Failure = std::make_unique<CompileError>();
  Failure->Messages = LinkFailureHeading;
  for (StringRef Line : split(Messages, '\n')) {
    // The object files are the tool's own, and mean nothing to the user.
    size_t Cause =
        std::min({Line.find("undefined reference"),
                  Line.find("multiple definition"), Line.find("cannot find")});
    if (Cause == StringRef::npos && Line.contains("error: "))
      Cause = Line.find("error: ") + strlen("error: ");
    std::string Entry = ("\n  " + Line.substr(Cause)).str();
    if (Cause != StringRef::npos &&
        !StringRef(Failure->Messages).contains(Entry))
      Failure->Messages += Entry;
  }
  return Error(std::move(Failure));
}

bool isLinkFailure(Error Problem) {
  return StringRef(toString(std::move(Problem)))
      .starts_with(LinkFailureHeading);
}

std::string sanitizerLibrary() {
  Expected<Linker> Planned = Linker::plan(
      {Linker::placeholder(0), "-fsanitize=address", "-shared-libasan"});
  if (!Planned) {
    consumeError(Planned.takeError());
    return "";
  }
  for (const std::string &Word : Planned->command())
    if (Word.ends_with(".so") && sys::fs::exists(Word))
      return Word;
  return "";
}

} // namespace relrepair

#include "Command.h"
#include "Config.h"
#include "Flags.h"
#include "relrepair/Oracles/TestFolder.h"
#include "relrepair/Versions/LLVM.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace relrepair {
namespace {

constexpr char Overview[] = R"(repairs C and C++ programs, one fault at a time

  clang-relrepair                  (in a built CMake or Meson project)
  clang-relrepair --test-command='make test'
  clang-relrepair file.cpp --spec=spec.h
  clang-relrepair file.c --tests=tests/ --fix -- -std=c99
  clang-relrepair src/fare.cpp include/fare.h -p build --gtest=build/unit
  clang-relrepair --patch=fix.diff
  clang-relrepair old.c --compare=new.c --tests=tests/
  clang-relrepair --each class/*.c --tests=tests/ --output-dir=results

Compiler and linker flags follow '--'. The patch goes to stdout.
A state is one test, or one set of values that a spec draws. A fault removal is
a step that makes at least one more state pass, and loses none.
Exit: 0 correct, 1 bad input, 2 improved, 3 no fault removal found,
      4 a compared version loses a state.
)";

constexpr StringLiteral Oracles[] = {"spec",  "tests", "gtest",
                                     "ctest", "meson", "test-command"};
/// Options that belong to the oracle. A configuration file's values are dropped
/// together with its oracle.
constexpr StringLiteral OracleSettings[] = {
    "reference", "held-out",    "match",      "extract",
    "tolerance", "test-filter", "program",    "build-command",
    "generator", "checker",     "check-macro"};
/// These choose programs that run unconfined, or code that Clang loads.
constexpr StringLiteral UnconfinedSettings[] = {"compiler", "generator",
                                                "checker", "cache-dir"};
/// A configuration file is read without being asked for, so it may not change
/// what kind of run this is, or make it write to the sources.
constexpr StringLiteral CommandLineOnly[] = {
    "fix",        "each",    "manifest",    "merge",       "shard",
    "output-dir", "compare", "compare-rev", "config",      "no-config",
    "list-edits", "help",    "h",           "help-hidden", "version",
    "ask",        "pick",    "save-tests",  "patch"};
/// Options that concern a batch as a whole, and are not passed to its cases.
constexpr StringLiteral BatchOnly[] = {"each",      "manifest", "output-dir",
                                       "shard",     "json",     "j",
                                       "cache-dir", "no-cache"};

cl::Option *optionNamed(StringRef Name) {
  return cl::getRegisteredOptions().lookup(Name);
}

/// Removes all but --help and --version from LLVM's global table of options.
void unregisterOptions() {
  for (cl::Option *Option :
       to_vector(make_second_range(cl::getRegisteredOptions())))
    if (!is_contained({"help", "help-hidden", "h", "version"}, Option->ArgStr))
      Option->removeArgument();
}

bool isGiven(StringRef Name) {
  return optionNamed(Name)->getNumOccurrences() > 0;
}

/// Whether the file may choose programs that run unconfined. A user who
/// gives the oracle on the command line may be judging other people's programs,
/// and the file may have come with one of them. Then it is trusted only if it
/// was named with --config, or lies in the working folder or above it.
bool mayNamePrograms(const Config &From) {
  return none_of(Oracles, isGiven) || isGiven("config") ||
         isWithin(resolvePath("."), From.folder());
}

/// Sets the options that the command line has left alone.
Error configure(const Config &From, Command &Parsed) {
  const bool MayNamePrograms = mayNamePrograms(From);
  bool HasOtherOracle =
      any_of(Oracles, isGiven) &&
      any_of(From.Settings, [&](const Config::Setting &Setting) {
        return is_contained(Oracles, Setting.Name) && !isGiven(Setting.Name);
      });
  for (const auto &[Name, Values, Line] : From.Settings) {
    cl::Option *Option = optionNamed(Name);
    if (!Option)
      return From.errorAt(Line,
                          "there is no option '" + Name + "'; see --help");
    if (is_contained(CommandLineOnly, Name))
      return From.errorAt(Line, "'" + Name + "' belongs on the command line");
    if (Values.size() > 1 && Option->getNumOccurrencesFlag() != cl::ZeroOrMore)
      return From.errorAt(Line, "'" + Name + "' takes one value");
    if (isGiven(Name) ||
        (HasOtherOracle &&
         (is_contained(Oracles, Name) || is_contained(OracleSettings, Name))))
      continue;
    if (is_contained(UnconfinedSettings, Name) && !MayNamePrograms)
      return From.errorAt(
          Line, "this file came with the sources, so it may not choose the " +
                    Name +
                    "; name it with --config if you trust it, or give "
                    "--no-config");
    for (const std::string &Value : Values) {
      if (Option->addOccurrence(0, Name, Value))
        return From.errorAt(Line, "'" + Twine(Value) + "' is no value for '" +
                                      Name + "'");
      Parsed.Configured += (Name + "=").append(Value) + "\n";
    }
    if (Name.ends_with("-command") || Name == "generator" || Name == "checker")
      Parsed.Repair.CommandFolder = From.folder();
  }
  Parsed.Repair.CompilerFlags = From.CompilerFlags;
  Parsed.Configured += join(From.CompilerFlags, "\n");
  return Error::success();
}

/// The options that each case of a batch inherits: \p Words without the files
/// and the BatchOnly options.
std::vector<std::string> sharedWords(ArrayRef<std::string> Words) {
  std::vector<std::string> Shared;
  for (size_t Index = 0; Index < Words.size(); ++Index) {
    StringRef Word = Words[Index];
    if (!Word.starts_with("-"))
      continue;
    StringRef Name = Word.ltrim('-').split('=').first;
    cl::Option *Option = optionNamed(Name);
    size_t Size = Option &&
                          Option->getValueExpectedFlag() == cl::ValueRequired &&
                          !Word.contains('=')
                      ? 2
                      : 1;
    if (Option && !is_contained(BatchOnly, Name))
      append_range(Shared, Words.drop_front(Index).take_front(Size));
    Index += Size - 1;
  }
  return Shared;
}

Error readBatch(const Flags &Given, Command &Parsed) {
  bool IsBatch = Parsed.Kind == Command::Task::Batch ||
                 Parsed.Kind == Command::Task::Merge;
  if (!IsBatch && (!Given.OutputFolder.empty() || !Given.Shard.empty()))
    return createStringError(
        "--output-dir and --shard need --each or --manifest");
  if (!IsBatch)
    return Error::success();
  if (Given.OutputFolder.empty())
    return createStringError("name a folder for the results with --output-dir");
  if (Parsed.Reports.size() > Parsed.Reports.count("json") ||
      !Given.Compare.empty() || !Given.CompareRevision.empty() || Parsed.Asks ||
      !Parsed.SavedTests.empty() || !Given.Diffs.empty())
    return createStringError("--html, --dot, --sarif, --export-fixes, --pool, "
                             "--ask, --save-tests, --patch and --compare "
                             "are for one program, not for a batch");
  if (Parsed.Kind == Command::Task::Batch &&
      Given.Files.empty() == Given.Manifest.empty())
    return createStringError(
        "name the programs either as FILEs or with --manifest");
  BatchOptions &Batch = Parsed.Batch;
  auto [Shard, Shards] = StringRef(Given.Shard).split('/');
  if (!Given.Shard.empty() &&
      (!to_integer(Shard, Batch.Shard, 10) ||
       !to_integer(Shards, Batch.Shards, 10) || Batch.Shard >= Batch.Shards))
    return createStringError("--shard: '" + Given.Shard +
                             "' is not I/N, with I from 0 to N - 1");
  Batch.Folder = Given.OutputFolder;
  Batch.Jobs = Parsed.Repair.Jobs;
  Batch.UsesConsensus = Given.Manifest.empty();
  Parsed.Manifest = Given.Manifest;
  return Error::success();
}

/// Fails if the search would read the held-out tests as one of its groups.
Error checkHeldOutIsUnseen(const Options &Repair) {
  if (Repair.Tests.empty() || Repair.HeldOut.empty())
    return Error::success();
  const std::string HeldOut = resolvePath(Repair.HeldOut);
  for (const std::string &File : groupedTestFiles(Repair.Tests))
    if (isWithin(resolvePath(File), HeldOut))
      return createStringError("--tests includes the held-out test '" + File +
                               "'; name a folder without it");
  return Error::success();
}

Command::Task taskOf(const Flags &Given) {
  if (Given.ListEdits)
    return Command::Task::ListEdits;
  if (Given.Merge)
    return Command::Task::Merge;
  return Given.Each || !Given.Manifest.empty() ? Command::Task::Batch
                                               : Command::Task::Single;
}

Error readCommand(const Flags &Given, Command &Parsed) {
  Parsed.Kind = taskOf(Given);
  std::string Path = Given.ConfigFile;
  if (Path.empty() && !Given.NoConfig && Parsed.Kind == Command::Task::Single)
    Path = findConfig(Given.Files.empty() ? "any" : Given.Files[0]);
  if (!Path.empty() && Parsed.Kind != Command::Task::Batch) {
    Expected<Config> Read = readConfig(Path);
    if (Error Problem = Read ? configure(*Read, Parsed) : Read.takeError())
      return Problem;
  }
  Expected<Options> Repair = optionsOf(Given);
  if (!Repair)
    return Repair.takeError();
  Repair->CommandFolder = Parsed.Repair.CommandFolder;
  Repair->CompilerFlags = Parsed.Repair.CompilerFlags;
  append_range(Repair->CompilerFlags, Parsed.SharedFlags);
  Parsed.Repair = std::move(*Repair);
  Parsed.Fix = Given.Fix;
  Parsed.Asks = Given.Ask;
  Parsed.SavedTests = Given.SavedTests;
  if ((Parsed.Asks || !Parsed.SavedTests.empty()) &&
      !Parsed.Repair.usesInputs())
    return createStringError("--ask and --save-tests need --tests");
  Parsed.Verbosity = Given.Verbose.getNumOccurrences();
  for (const Flags::Text *Report : {&Given.Json, &Given.Html, &Given.Dot,
                                    &Given.Sarif, &Given.Fixes, &Given.Pool})
    if (!Report->empty())
      Parsed.Reports[Report->ArgStr.str()] = *Report;
  if (Parsed.Fix && (!Given.Compare.empty() || !Given.CompareRevision.empty()))
    return createStringError("a comparison has no patch for --fix");
  if (Error Problem = checkHeldOutIsUnseen(Parsed.Repair))
    return Problem;
  return readBatch(Given, Parsed);
}

} // namespace

Expected<Command> parseCommandLine(ArrayRef<std::string> Words) {
  // LLVM's own options would clash with these, and mean nothing here.
  unregisterOptions();
  Flags Given;
  auto Unregister = onScopeExit([&] {
    unregisterOptions();
    Given.Files.removeArgument();
  });
  cl::SetVersionPrinter([](raw_ostream &Out) {
    Out << "clang-relrepair " RELREPAIR_VERSION " (LLVM " LLVM_VERSION_STRING
           ")\n";
  });

  ArrayRef<std::string> OptionWords =
      Words.take_until([](StringRef Word) { return Word == "--"; });
  std::vector<const char *> Pointers{"clang-relrepair"};
  for (const std::string &Word : OptionWords)
    Pointers.push_back(Word.c_str());
  std::string Complaint;
  raw_string_ostream Complaints(Complaint);
  if (!cl::ParseCommandLineOptions(static_cast<int>(Pointers.size()),
                                   Pointers.data(), Overview, &Complaints))
    return createStringError(
        Complaint.empty() ? "bad usage; see --help"
                          : StringRef(Complaint).split(": ").second.rtrim());
  Command Parsed;
  Parsed.SharedWords = sharedWords(OptionWords);
  Parsed.SharedFlags =
      Words.drop_front(std::min(OptionWords.size() + 1, Words.size()));
  if (Error Problem = readCommand(Given, Parsed))
    return Problem;
  return Parsed;
}

} // namespace relrepair

#include "Command.h"
#include "Config.h"
#include "Flags.h"
#include "relrepair/Versions/LLVM.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace relrepair {
namespace {

constexpr char Overview[] = R"(repairs C and C++ programs, one fault at a time

  clang-relrepair file.cpp --spec=spec.h
  clang-relrepair file.c --tests=tests/ --fix -- -std=c99
  clang-relrepair src/fare.cpp include/fare.h -p build --gtest=build/unit
  clang-relrepair lib.c --build-command=make --test-command=./check
  clang-relrepair old.c --compare=new.c --tests=tests/
  clang-relrepair --each class/*.c --tests=tests/ --output-dir=results

Compiler and linker flags follow '--'. The patch goes to stdout.
Exit: 0 correct, 1 bad input, 2 improved, 3 no fault removal found,
      4 a compared version loses a state.
)";

constexpr StringLiteral Oracles[] = {"spec", "tests", "gtest", "ctest",
                                     "test-command"};
/// These mean something only with the oracle that the same file names.
constexpr StringLiteral OracleSettings[] = {
    "reference", "held-out",    "match",   "extract",
    "tolerance", "test-filter", "program", "build-command"};
/// A file that was merely found may not turn a run into another kind.
constexpr StringLiteral CommandLineOnly[] = {
    "fix",        "each",    "manifest",    "merge",       "shard",
    "output-dir", "compare", "compare-rev", "config",      "no-config",
    "list-edits", "help",    "h",           "help-hidden", "version"};
constexpr StringLiteral BatchOnly[] = {"each",  "manifest", "output-dir",
                                       "shard", "json",     "j"};

cl::Option *optionNamed(StringRef Name) {
  return cl::getRegisteredOptions().lookup(Name);
}

void forgetOptions() {
  for (cl::Option *Own :
       to_vector(make_second_range(cl::getRegisteredOptions())))
    if (!is_contained({"help", "help-hidden", "h", "version"}, Own->ArgStr))
      Own->removeArgument();
}

bool isGiven(StringRef Name) {
  return optionNamed(Name)->getNumOccurrences() > 0;
}

/// Whether the file may choose the compiler, which runs unconfined. A user who
/// gives the oracle on the command line may be judging other people's programs,
/// and the file may have come with one of them. Then it is trusted only if it
/// was named with --config, or lies in the working folder or above it.
bool mayNameCompiler(const Config &From) {
  return none_of(Oracles, isGiven) || isGiven("config") ||
         isWithin(resolvePath("."), From.folder());
}

/// Sets the options that the command line has left alone.
Error configure(const Config &From, Command &Made) {
  const bool MayNameCompiler = mayNameCompiler(From);
  bool HasOtherOracle =
      any_of(Oracles, isGiven) &&
      any_of(From.Settings, [&](const Config::Setting &Next) {
        return is_contained(Oracles, Next.Name) && !isGiven(Next.Name);
      });
  for (const auto &[Name, Values, Line] : From.Settings) {
    cl::Option *Own = optionNamed(Name);
    if (!Own)
      return From.errorAt(Line,
                          "there is no option '" + Name + "'; see --help");
    if (is_contained(CommandLineOnly, Name))
      return From.errorAt(Line, "'" + Name + "' belongs on the command line");
    if (Values.size() > 1 && Own->getNumOccurrencesFlag() != cl::ZeroOrMore)
      return From.errorAt(Line, "'" + Name + "' takes one value");
    if (isGiven(Name) ||
        (HasOtherOracle &&
         (is_contained(Oracles, Name) || is_contained(OracleSettings, Name))))
      continue;
    if (Name == "compiler" && !MayNameCompiler)
      return From.errorAt(
          Line, "this file came with the sources, so it may not choose the "
                "compiler; name it with --config if you trust it, or give "
                "--no-config");
    for (const std::string &Value : Values) {
      if (Own->addOccurrence(0, Name, Value))
        return From.errorAt(Line, "'" + Twine(Value) + "' is no value for '" +
                                      Name + "'");
      Made.Configured += (Name + "=").append(Value) + "\n";
    }
    if (Name.ends_with("-command"))
      Made.Repair.CommandFolder = From.folder();
  }
  Made.Repair.CompilerFlags = From.CompilerFlags;
  Made.Configured += join(From.CompilerFlags, "\n");
  return Error::success();
}

/// Without the files, and what concerns the batch as a whole.
std::vector<std::string> sharedWords(ArrayRef<std::string> Words) {
  std::vector<std::string> Shared;
  for (size_t Index = 0; Index < Words.size(); ++Index) {
    StringRef Word = Words[Index];
    if (!Word.starts_with("-"))
      continue;
    StringRef Name = Word.ltrim('-').split('=').first;
    cl::Option *Own = optionNamed(Name);
    size_t Size = Own && Own->getValueExpectedFlag() == cl::ValueRequired &&
                          !Word.contains('=')
                      ? 2
                      : 1;
    if (Own && !is_contained(BatchOnly, Name))
      append_range(Shared, Words.drop_front(Index).take_front(Size));
    Index += Size - 1;
  }
  return Shared;
}

Error readBatch(const Flags &Given, Command &Made) {
  bool IsBatch = Made.Does == Command::Each || Made.Does == Command::Merge;
  if (!IsBatch && (!Given.OutputFolder.empty() || !Given.Shard.empty()))
    return createStringError(
        "--output-dir and --shard need --each or --manifest");
  if (!IsBatch)
    return Error::success();
  if (Given.OutputFolder.empty())
    return createStringError("name a folder for the results with --output-dir");
  if (Made.Reports.size() > Made.Reports.count("json") ||
      !Given.Compare.empty() || !Given.CompareRevision.empty())
    return createStringError(
        "--html, --dot, --sarif, --export-fixes and --compare "
        "are for one program, not for a batch");
  if (Made.Does == Command::Each &&
      Given.Files.empty() == Given.Manifest.empty())
    return createStringError(
        "name the programs either as FILEs or with --manifest");
  BatchOptions &Batch = Made.Batch;
  auto [Shard, Shards] = StringRef(Given.Shard).split('/');
  if (!Given.Shard.empty() &&
      (!to_integer(Shard, Batch.Shard, 10) ||
       !to_integer(Shards, Batch.Shards, 10) || Batch.Shard >= Batch.Shards))
    return createStringError("--shard: '" + Given.Shard +
                             "' is not I/N, with I from 0 to N - 1");
  Batch.Folder = Given.OutputFolder;
  Batch.Jobs = Made.Repair.Jobs;
  Made.Manifest = Given.Manifest;
  return Error::success();
}

Command::Task taskOf(const Flags &Given) {
  if (Given.ListEdits)
    return Command::ListEdits;
  if (Given.Merge)
    return Command::Merge;
  return Given.Each || !Given.Manifest.empty() ? Command::Each : Command::One;
}

Error readCommand(const Flags &Given, Command &Made) {
  Made.Does = taskOf(Given);
  std::string Path = Given.ConfigFile;
  if (Path.empty() && !Given.NoConfig && Made.Does == Command::One &&
      !Given.Files.empty())
    Path = findConfig(Given.Files[0]);
  if (!Path.empty() && Made.Does != Command::Each) {
    Expected<Config> Read = readConfig(Path);
    if (Error Problem = Read ? configure(*Read, Made) : Read.takeError())
      return Problem;
  }
  Expected<Options> Asked = optionsOf(Given);
  if (!Asked)
    return Asked.takeError();
  Asked->CommandFolder = Made.Repair.CommandFolder;
  Asked->CompilerFlags = Made.Repair.CompilerFlags;
  append_range(Asked->CompilerFlags, Made.SharedFlags);
  Made.Repair = std::move(*Asked);
  Made.Fix = Given.Fix;
  Made.Verbosity = Given.Verbose.getNumOccurrences();
  for (const Flags::Text *Report :
       {&Given.Json, &Given.Html, &Given.Dot, &Given.Sarif, &Given.Fixes})
    if (!Report->empty())
      Made.Reports[Report->ArgStr.str()] = *Report;
  if (Made.Fix && (!Given.Compare.empty() || !Given.CompareRevision.empty()))
    return createStringError("a comparison has no patch for --fix");
  return readBatch(Given, Made);
}

} // namespace

Expected<Command> parseCommandLine(ArrayRef<std::string> Words) {
  // LLVM's own options would clash with these, and mean nothing here.
  forgetOptions();
  Flags Given;
  auto Forget = onScopeExit([&] {
    forgetOptions();
    Given.Files.removeArgument();
  });
  cl::SetVersionPrinter([](raw_ostream &Out) {
    Out << "clang-relrepair " RELREPAIR_VERSION " (LLVM " LLVM_VERSION_STRING
           ")\n";
  });

  ArrayRef<std::string> Own =
      Words.take_until([](StringRef Word) { return Word == "--"; });
  std::vector<const char *> Pointers{"clang-relrepair"};
  for (const std::string &Word : Own)
    Pointers.push_back(Word.c_str());
  std::string Complaint;
  raw_string_ostream Complaints(Complaint);
  if (!cl::ParseCommandLineOptions(static_cast<int>(Pointers.size()),
                                   Pointers.data(), Overview, &Complaints))
    return createStringError(
        Complaint.empty() ? "bad usage; see --help"
                          : StringRef(Complaint).split(": ").second.rtrim());
  Command Made;
  Made.SharedWords = sharedWords(Own);
  Made.SharedFlags = Words.drop_front(std::min(Own.size() + 1, Words.size()));
  if (Error Problem = readCommand(Given, Made))
    return Problem;
  return Made;
}

} // namespace relrepair

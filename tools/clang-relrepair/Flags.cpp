#include "Flags.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Support/Threading.h"

using namespace llvm;

namespace relrepair {
namespace {

constexpr char Overview[] = R"(repairs C and C++ programs, one fault at a time

  clang-relrepair file.cpp --spec=spec.h
  clang-relrepair file.c --tests=tests/ --fix -- -std=c99

Compiler and linker flags follow '--'. The patch goes to stdout.
Exit: 0 correct, 1 bad input, 2 improved, 3 no fault removal found.
)";

/// Options register themselves when they are made, so they can be locals.
struct Flags {
  cl::OptionCategory Oracle{"Oracle options"};
  cl::OptionCategory Search{"Search options"};
  cl::OptionCategory Output{"Output options"};
  using Text = cl::opt<std::string>;

  cl::list<std::string> Files{cl::Positional, cl::desc("FILE..."),
                              cl::cat(Search)};
  Text Spec{"spec", cl::value_desc("file"),
            cl::desc("Judge by the RR_SPECs in this file"), cl::cat(Oracle)};
  Text Tests{"tests", cl::value_desc("folder"),
             cl::desc("Judge by the inputs and outputs in this folder"),
             cl::cat(Oracle)};
  Text Reference{"reference", cl::value_desc("file"),
                 cl::desc("A correct program, which gives the missing outputs"),
                 cl::cat(Oracle)};
  Text HeldOut{"held-out", cl::value_desc("folder"),
               cl::desc("Tests that only score the final program"),
               cl::cat(Oracle)};
  cl::opt<MatchMode> Match{
      "match", cl::desc("How outputs are compared"), cl::init(MatchMode::Lines),
      cl::values(
          clEnumValN(MatchMode::Exact, "exact", "byte for byte"),
          clEnumValN(MatchMode::Lines, "lines",
                     "ignoring line-end style and trailing blanks (default)"),
          clEnumValN(MatchMode::Tokens, "tokens", "word by word")),
      cl::cat(Oracle)};
  Text Extract{"extract", cl::value_desc("regex"),
               cl::desc("Compare only what this pattern captures"),
               cl::cat(Oracle)};
  cl::opt<double> Tolerance{
      "tolerance", cl::value_desc("eps"),
      cl::desc("Accept this absolute or relative error in numbers"),
      cl::cat(Oracle)};
  cl::opt<unsigned long long> Seed{"seed", cl::value_desc("n"), cl::init(1),
                                   cl::desc("The seed for sampled states"),
                                   cl::cat(Oracle)};
  cl::opt<unsigned> Samples{
      "samples", cl::value_desc("n"), cl::init(2000),
      cl::desc("States to sample from a large space (default 2000)"),
      cl::cat(Oracle)};

  Text BuildFolder{"p", cl::value_desc("folder"),
                   cl::desc("The folder with compile_commands.json"),
                   cl::cat(Search)};
  cl::list<std::string> Functions{
      "function", cl::value_desc("name"),
      cl::desc("Edit only this function (repeatable)"), cl::cat(Search)};
  cl::list<std::string> Lines{"lines", cl::value_desc("a-b"),
                              cl::desc("Edit only these lines (repeatable)"),
                              cl::cat(Search)};
  Text Edits{"edits", cl::value_desc("globs"),
             cl::desc("The edit families, as in '-*,arithmetic-operator'"),
             cl::cat(Search)};
  cl::opt<bool> ListEdits{"list-edits",
                          cl::desc("List the enabled edit families"),
                          cl::cat(Search)};
  cl::opt<unsigned> MaxMultiplicity{
      "max-multiplicity", cl::value_desc("n"),
      cl::desc("Most edits in one fault removal (default 8)"), cl::cat(Search)};
  cl::opt<unsigned> MaxSteps{"max-steps", cl::value_desc("n"),
                             cl::init(UINT32_MAX),
                             cl::desc("Most fault removals"), cl::cat(Search)};
  cl::opt<double> TimeLimit{
      "time-limit", cl::value_desc("seconds"), cl::init(60),
      cl::desc("For the whole run (default 60)"), cl::cat(Search)};
  cl::opt<unsigned> Jobs{"j", cl::Prefix, cl::value_desc("n"),
                         cl::desc("Workers (default: all cores)"),
                         cl::cat(Search)};
  cl::opt<bool> Explore{"explore",
                        cl::desc("Expand every strictly more-correct program"),
                        cl::cat(Search)};
  cl::opt<EngineKind> Engine{
      "engine", cl::desc("How candidates are run"),
      cl::init(EngineKind::Schema),
      cl::values(
          clEnumValN(EngineKind::Schema, "schema",
                     "all in one build (default)"),
          clEnumValN(EngineKind::Rebuild, "rebuild", "one plain build each")),
      cl::cat(Search)};

  cl::opt<bool> Fix{"fix", cl::desc("Write the patch into the files"),
                    cl::cat(Output)};
  Text Json{"json", cl::value_desc("file"), cl::desc("Write a JSON report"),
            cl::cat(Output)};
  cl::opt<bool> Verbose{"v",
                        cl::desc("Log what the tool does; repeat for more"),
                        cl::Grouping, cl::cat(Output)};
};

Expected<LineRange> parseLines(StringRef Text) {
  auto [First, Last] = Text.split('-');
  LineRange Lines{};
  if (First.getAsInteger(10, Lines.First) ||
      (Text.contains('-') ? Last : First).getAsInteger(10, Lines.Last) ||
      Lines.First == 0 || Lines.Last < Lines.First)
    return createStringError("--lines: '" + Text +
                             "' is not a range such as 10-25");
  return Lines;
}

Error checkNumbers(const Flags &Given) {
  for (const cl::opt<unsigned> *Count :
       {&Given.MaxMultiplicity, &Given.MaxSteps, &Given.Jobs, &Given.Samples})
    if (Count->getNumOccurrences() > 0 && *Count == 0)
      return createStringError((Count == &Given.Jobs ? "-" : "--") +
                               Count->ArgStr + " must be at least 1");
  if (Given.Jobs > 1024 || Given.Samples > 10000000)
    return createStringError(
        "-j may be at most 1024, and --samples at most 10000000");
  if (!(Given.TimeLimit > 0 && Given.TimeLimit < 1e9))
    return createStringError(
        "--time-limit must be a positive number of seconds");
  if (!(Given.Tolerance >= 0))
    return createStringError("--tolerance must not be negative");
  return Error::success();
}

Expected<Options> optionsOf(const Flags &Given) {
  if (Error Problem = checkNumbers(Given))
    return Problem;
  Options Made{.Files = {Given.Files.begin(), Given.Files.end()},
               .BuildFolder = Given.BuildFolder,
               .Spec = Given.Spec,
               .Tests = Given.Tests,
               .Reference = Given.Reference,
               .HeldOut = Given.HeldOut,
               .Match = Given.Match,
               .Extract = Given.Extract,
               .Seed = Given.Seed,
               .Samples = Given.Samples,
               .Functions = {Given.Functions.begin(), Given.Functions.end()},
               .Edits = Given.Edits,
               .MaxSteps = Given.MaxSteps,
               .TimeLimit = Given.TimeLimit,
               .Jobs = Given.Jobs > 0
                           ? Given.Jobs
                           : hardware_concurrency().compute_thread_count(),
               .Explore = Given.Explore,
               .Engine = Given.Engine};
  if (Given.Tolerance.getNumOccurrences() > 0)
    Made.Tolerance = Given.Tolerance;
  if (Given.MaxMultiplicity.getNumOccurrences() > 0)
    Made.MaxMultiplicity = Given.MaxMultiplicity;
  for (const std::string &Text : Given.Lines)
    if (Error Problem = parseLines(Text).moveInto(Made.Lines.emplace_back()))
      return Problem;
  return Made;
}

} // namespace

Expected<Command> parseCommandLine(ArrayRef<const char *> Words) {
  // LLVM's own options would clash with these, and mean nothing here.
  for (cl::Option *Foreign :
       to_vector(make_second_range(cl::getRegisteredOptions())))
    if (!is_contained({"help", "help-hidden", "h", "version"}, Foreign->ArgStr))
      Foreign->removeArgument();
  Flags Given;
  cl::SetVersionPrinter([](raw_ostream &Out) {
    Out << "clang-relrepair " RELREPAIR_VERSION "\n";
  });
  size_t Own = find(Words, StringRef("--")) - Words.begin();
  std::string Complaint;
  raw_string_ostream Complaints(Complaint);
  if (!cl::ParseCommandLineOptions(static_cast<int>(Own), Words.data(),
                                   Overview, &Complaints))
    return createStringError(
        Complaint.empty() ? "bad usage; see --help"
                          : StringRef(Complaint).split(": ").second.rtrim());
  Command Made{{},
               Given.Json,
               Given.Fix,
               Given.ListEdits,
               static_cast<unsigned>(Given.Verbose.getNumOccurrences())};
  if (Error Problem = optionsOf(Given).moveInto(Made.Repair))
    return Problem;
  append_range(Made.Repair.CompilerFlags,
               Words.drop_front(std::min(Own + 1, Words.size())));
  return Made;
}

} // namespace relrepair

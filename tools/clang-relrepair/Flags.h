// The options, as LLVM's parser knows them.
#ifndef RELREPAIR_TOOLS_CLANG_RELREPAIR_FLAGS_H
#define RELREPAIR_TOOLS_CLANG_RELREPAIR_FLAGS_H

#include "relrepair/Driver/Driver.h"
#include "llvm/Support/CommandLine.h"

namespace relrepair {

namespace cl = llvm::cl;

/// Each option registers with LLVM's parser when it is constructed. So a Flags
/// can be a local variable, and a batch can parse one command line for each
/// case.
struct Flags {
  template <typename Base> struct Option : Base {
    Option(llvm::StringRef Name, llvm::StringRef Value, llvm::StringRef Help,
           cl::OptionCategory &Group)
        : Base(Name, cl::value_desc(Value), cl::desc(Help), cl::cat(Group)) {}
  };
  using Text = Option<cl::opt<std::string>>;
  using Texts = Option<cl::list<std::string>>;
  using Count = Option<cl::opt<unsigned>>;
  using Real = Option<cl::opt<double>>;
  using Switch = Option<cl::opt<bool>>;

  // --help sorts the groups by name.
  cl::OptionCategory Oracle{"1. What is correct"};
  cl::OptionCategory Project{"2. Projects"};
  cl::OptionCategory Search{"3. Search"};
  cl::OptionCategory Output{"4. Output"};
  cl::OptionCategory Many{"5. Many programs"};
  cl::OptionCategory Caps{"6. What a candidate may do"};

  cl::list<std::string> Files{cl::Positional, cl::desc("FILE..."),
                              cl::cat(Search)};

  Text Spec{"spec", "file", "Judge by the RR_SPECs in this file", Oracle};
  Text Tests{"tests", "folder",
             "Judge by the inputs and outputs in this folder", Oracle};
  Text GoogleTest{"gtest", "program", "Judge by this GoogleTest executable",
                  Oracle};
  Switch CTest{"ctest", "", "Judge by the project's CTest tests", Oracle};
  Switch Meson{"meson", "", "Judge by the project's Meson tests", Oracle};
  Texts TestCommands{"test-command", "command",
                     "Judge by this shell command (repeatable)", Oracle};
  Text TestFilter{"test-filter", "globs",
                  "Use only these tests, as in 'Fare.*,-*Slow'", Oracle};
  Text Reference{"reference", "file",
                 "A correct program, which gives the missing outputs", Oracle};
  Text Generator{"generator", "command",
                 "Prints a valid input for the seed in its last argument",
                 Oracle};
  Text Checker{"checker", "command",
               "Judges an output, given the input, output and expected files",
               Oracle};
  Switch Ask{"ask", "", "Ask for the outputs that tell the best patches apart",
             Oracle};
  Switch Prove{"prove", "", "Use a solver to judge the spec's whole space",
               Oracle};
  Text HeldOut{"held-out", "folder", "Tests that only score the final program",
               Oracle};
  cl::opt<MatchMode> Match{
      "match", cl::desc("How outputs are compared"), cl::init(MatchMode::Lines),
      cl::values(clEnumValN(MatchMode::Exact, "exact", "byte for byte"),
                 clEnumValN(MatchMode::Lines, "lines",
                            "ignoring line ends and trailing blanks (default)"),
                 clEnumValN(MatchMode::Tokens, "tokens", "word by word")),
      cl::cat(Oracle)};
  Text Extract{"extract", "regex", "Compare only what this pattern captures",
               Oracle};
  Real Tolerance{"tolerance", "eps",
                 "Accept this absolute or relative error in numbers", Oracle};
  Option<cl::opt<unsigned long long>> Seed{
      "seed", "n", "The seed for sampled states", Oracle};
  Count Samples{"samples", "n",
                "States to sample from a large space (default 2000)", Oracle};

  Text Compiler{"compiler", "program",
                "Confirm with this compiler too (default cc or c++), or 'none'",
                Oracle};

  Text BuildFolder{"p", "folder", "The build folder", Project};
  Text BuildCommand{"build-command", "command",
                    "Build with this shell command, in a copy", Project};
  Text Executable{"program", "file", "The project's program that --tests runs",
                  Project};
  Texts LinkFlags{"link-flags", "flags", "Add these to each link (repeatable)",
                  Project};
  Texts CheckMacros{"check-macro", "name",
                    "A home-made assertion of the tests (repeatable)", Project};
  Text ConfigFile{"config", "file", "Read this in place of .clang-relrepair",
                  Project};
  Switch NoConfig{"no-config", "", "Ignore .clang-relrepair", Project};

  Texts Functions{"function", "name", "Edit only this function (repeatable)",
                  Search};
  Count FunctionAt{"function-at", "line",
                   "Edit only the function around this line", Search};
  Texts Lines{"lines", "a-b", "Edit only these lines (repeatable)", Search};
  Text Since{"since", "revision",
             "Edit only lines changed since this git revision", Search};
  Text Edits{"edits", "globs",
             "The edit families, as in '-*,arithmetic-operator'", Search};
  Switch ListEdits{"list-edits", "", "List the enabled edit families", Search};
  Count MaxMultiplicity{"max-multiplicity", "n",
                        "Most edits in one fault removal (default 8)", Search};
  Count MaxSteps{"max-steps", "n", "Most fault removals", Search};
  Real TimeLimit{"time-limit", "seconds",
                 "For each program's whole run (default 60; with no FILE and "
                 "no oracle 600)",
                 Search};
  cl::opt<unsigned> Jobs{"j", cl::Prefix, cl::value_desc("n"),
                         cl::desc("Workers (default: all cores)"),
                         cl::cat(Search)};
  Text CacheFolder{"cache-dir", "folder",
                   "Keep compiled headers here (default: "
                   "$XDG_CACHE_HOME/clang-relrepair)",
                   Search};
  Switch NoCache{"no-cache", "", "Neither read nor write that folder", Search};
  Switch Explore{"explore", "",
                 "Follow every edit that gains a state and loses none", Search};
  Texts Diffs{"patch", "diff",
              "Judge this diff, hunk by hunk; '-' is stdin (repeatable)",
              Search};
  Texts Compare{"compare", "file",
                "Repair nothing: compare this with FILE (repeatable)", Search};
  Text CompareRevision{"compare-rev", "revision",
                       "Repair nothing: check the changes since this revision",
                       Search};
  cl::opt<EngineKind> Engine{
      "engine", cl::desc("How candidates are run"),
      cl::init(EngineKind::Schema),
      cl::values(
          clEnumValN(EngineKind::Schema, "schema",
                     "all in one build (default)"),
          clEnumValN(EngineKind::Rebuild, "rebuild", "one plain build each")),
      cl::cat(Search)};

  Switch Fix{"fix", "", "Write the patch into the files", Output};
  Count Pick{"pick", "n", "Take the nth patch in rank (default 1)", Output};
  Count RunnersUp{"runners-up", "n",
                  "Confirm up to n other patches (default 4; for a suite 1)",
                  Output};
  enum class Confidence : uint8_t { Low, High };
  cl::opt<Confidence> MinConfidence{
      "min-confidence", cl::desc("Withhold a patch of lower confidence"),
      cl::init(Confidence::Low),
      cl::values(
          clEnumValN(Confidence::Low, "low", "offer any patch (default)"),
          clEnumValN(Confidence::High, "high",
                     "offer only a patch that is in no doubt")),
      cl::cat(Output)};
  Text SavedTests{"save-tests", "folder",
                  "Write answered questions and counter-examples here", Output};
  Text Pool{"pool", "file",
            "Write every passing patch and its features as JSON", Output};
  Text Json{"json", "file", "Write a JSON report", Output};
  Text Html{"html", "file", "Write a page that shows the result", Output};
  Text Dot{"dot", "file", "Write the graph of programs for Graphviz", Output};
  Text Sarif{"sarif", "file", "Write the findings and fixes as SARIF", Output};
  Text Fixes{"export-fixes", "file",
             "Write the patch for clang-apply-replacements", Output};
  cl::opt<bool> Verbose{"v",
                        cl::desc("Log what the tool does; repeat for more"),
                        cl::Grouping, cl::cat(Output)};

  Switch Each{"each", "", "Every FILE is a program of its own", Many};
  Text Manifest{"manifest", "file",
                "Each line is a program with its own arguments", Many};
  Text OutputFolder{"output-dir", "folder", "Where their results go", Many};
  Text Shard{"shard", "i/n", "Do only share i, from 0, of n", Many};
  Switch Merge{"merge", "", "Join the shards in --output-dir, or in each FILE",
               Many};

  Texts Writable{"allow-write", "path", "Let it write here too (repeatable)",
                 Caps};
  Switch Loopback{"allow-loopback", "", "Let it use sockets on this machine",
                  Caps};
  Count Memory{"max-memory", "MiB", "Its memory (default 2048)", Caps};
  Count OutputSize{"max-output", "MiB",
                   "Its output beyond twice the expected (default 1)", Caps};
  Count FileSize{"max-file-size", "MiB", "The size of one file (default 64)",
                 Caps};
  Count Processes{"max-processes", "n",
                  "Its processes and threads (default 256)", Caps};
  Real RunTimeout{"run-timeout", "seconds",
                  "The time of one run (default: measured)", Caps};
};

/// Fails if a value is out of its range.
llvm::Expected<Options> optionsOf(const Flags &Given);

} // namespace relrepair

#endif

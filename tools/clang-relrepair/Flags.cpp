#include "Flags.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Threading.h"

using namespace llvm;

namespace relrepair {
namespace {

constexpr unsigned MebibyteShift = 20;
/// The default time limit when the tool finds both the files and the tests.
constexpr double WholeProjectSeconds = 600;

// The largest and smallest values that the options accept.
constexpr unsigned MaxJobs = 1024;
constexpr unsigned MaxRunnersUp = 4;
constexpr unsigned MaxSamples = 10000000;
constexpr unsigned MaxMemoryMebibytes = 1 << 17;
constexpr unsigned MaxProcesses = 1 << 20;
constexpr double MinSeconds = 1e-3;
constexpr double MaxSeconds = 1e9;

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
  const std::pair<const cl::opt<unsigned> *, unsigned> Counts[] = {
      {&Given.MaxMultiplicity, UINT32_MAX},
      {&Given.MaxSteps, UINT32_MAX},
      {&Given.FunctionAt, UINT32_MAX},
      {&Given.Pick, MaxRunnersUp + 1},
      {&Given.RunnersUp, MaxRunnersUp},
      {&Given.Jobs, MaxJobs},
      {&Given.Samples, MaxSamples},
      {&Given.Memory, MaxMemoryMebibytes},
      {&Given.OutputSize, protocol::MaxOutputBytes >> MebibyteShift},
      {&Given.FileSize, UINT32_MAX},
      {&Given.Processes, MaxProcesses}};
  for (auto [Count, Most] : Counts) {
    std::string Name =
        ((Count == &Given.Jobs ? "-" : "--") + Count->ArgStr).str();
    if (Count->getNumOccurrences() > 0 && *Count == 0 &&
        Count != &Given.RunnersUp)
      return createStringError(Name + " must be at least 1");
    if (*Count > Most)
      return createStringError(Name + " may be at most " + Twine(Most));
  }
  for (const cl::opt<double> *Time : {&Given.TimeLimit, &Given.RunTimeout})
    if (Time->getNumOccurrences() > 0 &&
        !(*Time >= MinSeconds && *Time < MaxSeconds))
      return createStringError("--" + Time->ArgStr +
                               " must be a positive number of seconds");
  if (!(Given.Tolerance >= 0))
    return createStringError("--tolerance must not be negative");
  return Error::success();
}

template <typename Flag, typename Value>
void copyIfGiven(const Flag &Given, Value &Into) {
  if (Given.getNumOccurrences() > 0)
    Into = Given.getValue();
}

std::vector<std::string> listOf(const cl::list<std::string> &Given) {
  return {Given.begin(), Given.end()};
}

Limits limitsOf(const Flags &Given) {
  Limits Allowed{.Seconds = Given.RunTimeout,
                 .Writable = listOf(Given.Writable),
                 .Loopback = Given.Loopback};
  copyIfGiven(Given.Processes, Allowed.Processes);
  if (Given.Memory > 0)
    Allowed.MemoryBytes = uint64_t{Given.Memory} << MebibyteShift;
  if (Given.FileSize > 0)
    Allowed.FileBytes = uint64_t{Given.FileSize} << MebibyteShift;
  if (Given.OutputSize > 0)
    Allowed.OutputBytes = Given.OutputSize << MebibyteShift;
  return Allowed;
}

std::string cacheFolderOf(const Flags &Given) {
  if (Given.NoCache)
    return "";
  if (!Given.CacheFolder.empty())
    return resolvePath(Given.CacheFolder);
  // The XDG specification has an empty or relative value ignored.
  SmallString<128> Folder;
  if (!sys::path::cache_directory(Folder) || !Folder.starts_with("/")) {
    if (!sys::path::home_directory(Folder) || !Folder.starts_with("/"))
      return "";
    Folder += "/.cache";
  }
  return (Folder + "/clang-relrepair").str();
}

} // namespace

Expected<Options> optionsOf(const Flags &Given) {
  if (Error Problem = checkNumbers(Given))
    return Problem;
  Options Repair{.Files = listOf(Given.Files),
                 .BuildFolder = Given.BuildFolder,
                 .Spec = Given.Spec,
                 .Tests = Given.Tests,
                 .Reference = Given.Reference,
                 .HeldOut = Given.HeldOut,
                 .Match = Given.Match,
                 .Extract = Given.Extract,
                 .Functions = listOf(Given.Functions),
                 .Edits = Given.Edits,
                 .Jobs = hardware_concurrency().compute_thread_count(),
                 .Explore = Given.Explore,
                 .Engine = Given.Engine,
                 .GoogleTest = Given.GoogleTest,
                 .CTest = Given.CTest,
                 .TestCommands = listOf(Given.TestCommands),
                 .BuildCommand = Given.BuildCommand,
                 .TestFilter = Given.TestFilter,
                 .Executable = Given.Executable,
                 .LinkFlags = listOf(Given.LinkFlags),
                 .Since = Given.Since,
                 .AroundLine = Given.FunctionAt,
                 .Allowed = limitsOf(Given),
                 .Compare = listOf(Given.Compare),
                 .CompareRevision = Given.CompareRevision,
                 .InDetail = !Given.Html.empty() || !Given.Dot.empty(),
                 .Compiler = Given.Compiler,
                 .Generator = Given.Generator,
                 .Checker = Given.Checker,
                 .NeedsHighConfidence =
                     Given.MinConfidence == Flags::Confidence::High,
                 .ListsPool = !Given.Pool.empty(),
                 .Meson = Given.Meson,
                 .CheckMacros = listOf(Given.CheckMacros),
                 .Prove = Given.Prove,
                 .Diffs = listOf(Given.Diffs),
                 .CacheFolder = cacheFolderOf(Given),
                 .RequiresCache = !Given.CacheFolder.empty()};
  if (Repair.Files.empty() && !Repair.hasOracle())
    Repair.TimeLimit = WholeProjectSeconds;
  copyIfGiven(Given.Pick, Repair.Pick);
  copyIfGiven(Given.RunnersUp, Repair.RunnersUp);
  copyIfGiven(Given.Seed, Repair.Seed);
  copyIfGiven(Given.Samples, Repair.Samples);
  copyIfGiven(Given.MaxSteps, Repair.MaxSteps);
  copyIfGiven(Given.TimeLimit, Repair.TimeLimit);
  copyIfGiven(Given.Jobs, Repair.Jobs);
  copyIfGiven(Given.Tolerance, Repair.Tolerance);
  copyIfGiven(Given.MaxMultiplicity, Repair.MaxMultiplicity);
  for (const std::string &Text : Given.Lines)
    if (Error Problem = parseLines(Text).moveInto(Repair.Lines.emplace_back()))
      return Problem;
  return Repair;
}

} // namespace relrepair

#include "Flags.h"
#include "llvm/Support/Threading.h"

using namespace llvm;

namespace relrepair {
namespace {

constexpr unsigned Mebibyte = 20;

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
      {&Given.Jobs, 1024},
      {&Given.Samples, 10000000},
      {&Given.Memory, 1 << 17},
      {&Given.OutputSize, protocol::MaxOutputBytes >> Mebibyte},
      {&Given.FileSize, UINT32_MAX},
      {&Given.Processes, 1 << 20}};
  for (auto [Count, Most] : Counts) {
    std::string Name =
        ((Count == &Given.Jobs ? "-" : "--") + Count->ArgStr).str();
    if (Count->getNumOccurrences() > 0 && *Count == 0)
      return createStringError(Name + " must be at least 1");
    if (*Count > Most)
      return createStringError(Name + " may be at most " + Twine(Most));
  }
  for (const cl::opt<double> *Time : {&Given.TimeLimit, &Given.RunTimeout})
    if (Time->getNumOccurrences() > 0 && !(*Time >= 1e-3 && *Time < 1e9))
      return createStringError("--" + Time->ArgStr +
                               " must be a positive number of seconds");
  if (!(Given.Tolerance >= 0))
    return createStringError("--tolerance must not be negative");
  return Error::success();
}

/// Leaves the default of an option that was not given.
template <typename Flag, typename Value>
void take(const Flag &Given, Value &Into) {
  if (Given.getNumOccurrences() > 0)
    Into = Given.getValue();
}

std::vector<std::string> listOf(const cl::list<std::string> &Given) {
  return {Given.begin(), Given.end()};
}

Limits limitsOf(const Flags &Given) {
  Limits Made{.Seconds = Given.RunTimeout,
              .Writable = listOf(Given.Writable),
              .Loopback = Given.Loopback};
  take(Given.Processes, Made.Processes);
  if (Given.Memory > 0)
    Made.MemoryBytes = uint64_t{Given.Memory} << Mebibyte;
  if (Given.FileSize > 0)
    Made.FileBytes = uint64_t{Given.FileSize} << Mebibyte;
  if (Given.OutputSize > 0)
    Made.OutputBytes = Given.OutputSize << Mebibyte;
  return Made;
}

} // namespace

Expected<Options> optionsOf(const Flags &Given) {
  if (Error Problem = checkNumbers(Given))
    return Problem;
  Options Made{.Files = listOf(Given.Files),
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
               .Compiler = Given.Compiler};
  take(Given.Seed, Made.Seed);
  take(Given.Samples, Made.Samples);
  take(Given.MaxSteps, Made.MaxSteps);
  take(Given.TimeLimit, Made.TimeLimit);
  take(Given.Jobs, Made.Jobs);
  take(Given.Tolerance, Made.Tolerance);
  take(Given.MaxMultiplicity, Made.MaxMultiplicity);
  for (const std::string &Text : Given.Lines)
    if (Error Problem = parseLines(Text).moveInto(Made.Lines.emplace_back()))
      return Problem;
  return Made;
}

} // namespace relrepair

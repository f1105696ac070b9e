#include "Bench.h"
#include "relrepair/Search/Search.h"
#include "relrepair/Support/Process.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/JSON.h"
#include "llvm/Support/MemoryBuffer.h"
#include <sys/wait.h>
#include <unistd.h>

using namespace llvm;

namespace relrepair::benchmark {
namespace {

constexpr unsigned WorkerRuns = 60000;

/// Empty if the process has ended.
std::string fromProc(const Twine &Name) {
  auto Text = MemoryBuffer::getFileAsStream("/proc/" + Name);
  return Text ? (*Text)->getBuffer().str() : "";
}

double kilobytesOf(StringRef Process) {
  const std::string Usage = fromProc(Process + "/smaps_rollup");
  unsigned Kilobytes = 0;
  StringRef(Usage).split("\nPss:").second.ltrim().consumeInteger(10, Kilobytes);
  double Total = Kilobytes;
  const std::string Children =
      fromProc(Process + "/task/" + Process + "/children");
  for (StringRef Child : split(Children, ' '))
    Total += Child.empty() ? 0 : kilobytesOf(Child);
  return Total;
}

pid_t start(std::vector<std::string> Arguments) {
  Arguments.insert(Arguments.begin(), RELREPAIR_TOOL);
  return orExit(spawn({std::move(Arguments)}));
}

} // namespace

CoreLimit::CoreLimit(unsigned Count) {
  sched_getaffinity(0, sizeof Before, &Before);
  cpu_set_t Allowed = Before;
  for (unsigned Core = 0, Kept = 0; Core < CPU_SETSIZE; ++Core)
    if (CPU_ISSET(Core, &Allowed) && ++Kept > Count)
      CPU_CLR(Core, &Allowed);
  sched_setaffinity(0, sizeof Allowed, &Allowed);
}

CoreLimit::~CoreLimit() { sched_setaffinity(0, sizeof Before, &Before); }

ToolRun runTool(std::vector<std::string> Arguments, Scratch &Temporary) {
  const std::string Path = Temporary.newPath("report.json");
  Arguments.push_back("--json=" + Path);
  ToolRun Timed;
  if (is_contained(Arguments, "--each"))
    Arguments.push_back("--output-dir=" + Temporary.newPath("results"));
  Timed.Seconds = secondsFor(
      [&] { Timed.Repaired = awaitProcess(start(Arguments), {}) == 0; });
  const json::Value Report = orExit(json::parse(orExit(readWholeFile(Path))));
  if (const json::Object *Work = Report.getAsObject()->getObject("work"))
    Timed.Candidates = *Work->getNumber("candidates");
  return Timed;
}

double peakMegabytes(std::vector<std::string> Arguments) {
  const pid_t Tool = start(std::move(Arguments));
  double Peak = 0;
  for (; waitpid(Tool, nullptr, WNOHANG) == 0; usleep(5000))
    Peak = std::max(Peak, kilobytesOf(std::to_string(Tool)));
  return Peak / 1024;
}

double workerRunSeconds(EditCatalog &Catalog, ArrayRef<State> States) {
  LoadedProgram &Loaded = Catalog.program();
  Loaded.prepare(to_vector(Catalog.all(Tier::Likely)), false);
  std::vector<Probe> Probes;
  Probes.reserve(WorkerRuns);
  for (unsigned Index = 0; Index < WorkerRuns; ++Index)
    Probes.push_back(
        {{}, static_cast<StateId>(Index % States.size()), MinBudget});
  return medianOf(3,
                  [&] {
                    return secondsFor([&] { Loaded.run(States, Probes, {}); });
                  }) /
         WorkerRuns;
}

} // namespace relrepair::benchmark

// Declares the measurements of the benchmark. Any error ends the benchmark.
#ifndef RELREPAIR_TOOLS_BENCHMARK_BENCH_H
#define RELREPAIR_TOOLS_BENCHMARK_BENCH_H

#include "relrepair/Driver/Driver.h"

namespace relrepair::benchmark {

/// A program of inputs/, with a folder `tests` beside it.
struct Subject {
  std::string Path;

  bool isCxx() const { return Path.ends_with(".cpp"); }
  std::string tests() const {
    return Path.substr(0, Path.rfind('/')) + "/tests";
  }
};

inline void orExit(llvm::Error Problem) {
  llvm::ExitOnError("benchmark: ")(std::move(Problem));
}
template <typename Value> Value orExit(llvm::Expected<Value> MaybeValue) {
  return llvm::ExitOnError("benchmark: ")(std::move(MaybeValue));
}

inline double secondsFor(llvm::function_ref<void()> Work) {
  const Stopwatch Start;
  Work();
  return Start.seconds();
}

inline double medianOf(unsigned Count, llvm::function_ref<double()> Measure) {
  std::vector<double> Values(Count);
  std::ranges::generate(Values, Measure);
  llvm::sort(Values);
  return Values[Count / 2];
}

// References.cpp measures the baselines that the tool is compared with.

double plainBuildSeconds(const Subject &Sample, Scratch &Temporary);
/// The time to try one candidate with a `gcc -O0` build and a process for each
/// test, until one is lost. The candidates are spread over all the edits of \p
/// Catalog.
double rebuildLoopSeconds(const Subject &Sample, EditCatalog &Catalog,
                          Scratch &Temporary);
/// The time of one call of the plain program in a loop, with its stdio in
/// memory. No run can be faster, so the tables call it the floor.
double plainCallSeconds(const Subject &Sample, Scratch &Temporary);
/// How many times faster independent builds are on two cores than on one.
double secondCoreSpeedup(const Subject &Sample);

// Tool.cpp measures the tool itself.

/// Holds this process, and those that it starts, to its first \p Count cores.
class CoreLimit {
public:
  explicit CoreLimit(unsigned Count);
  CoreLimit(const CoreLimit &) = delete;
  CoreLimit &operator=(const CoreLimit &) = delete;
  ~CoreLimit();

private:
  cpu_set_t Before;
};

struct ToolRun {
  double Seconds = 0;
  double Candidates = 0;
  bool Repaired = false;
};

ToolRun runTool(std::vector<std::string> Arguments, Scratch &Temporary);
/// The peak of the summed proportional set sizes of the tool and its
/// descendants.
double peakMegabytes(std::vector<std::string> Arguments);
/// Seconds for one run of the program in its schema, with the verdict.
double workerRunSeconds(EditCatalog &Catalog, llvm::ArrayRef<State> States);

} // namespace relrepair::benchmark

#endif

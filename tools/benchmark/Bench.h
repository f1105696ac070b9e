// What the parts of the benchmark share. Any error ends it.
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

inline void must(llvm::Error Problem) {
  llvm::ExitOnError("benchmark: ")(std::move(Problem));
}
template <typename Value> Value must(llvm::Expected<Value> Made) {
  return llvm::ExitOnError("benchmark: ")(std::move(Made));
}

inline double secondsFor(llvm::function_ref<void()> Work) {
  const Deadline Start(0);
  Work();
  return -Start.secondsLeft();
}

inline double medianOf(unsigned Count, llvm::function_ref<double()> Measure) {
  std::vector<double> Values(Count);
  std::ranges::generate(Values, Measure);
  llvm::sort(Values);
  return Values[Count / 2];
}

// References.cpp: what the tool is held against. All give seconds.

double plainBuild(const Subject &Own, Scratch &Temporary);
/// For one candidate: a `gcc -O0` build, then a process for each test until one
/// is lost. The candidates are spread over all the edits of \p Bench.
double rebuildLoop(const Subject &Own, Workbench &Bench, Scratch &Temporary);
/// For one call of the plain program in a loop, with its stdio in memory.
double floorCall(const Subject &Own, Scratch &Temporary);
/// No time, but a ratio: what the second core gains for independent builds.
double secondCore(const Subject &Own);

// Tool.cpp: the tool itself.

/// Holds this process, and those that it starts, to its first \p Count cores.
class Cores {
public:
  explicit Cores(unsigned Count);
  Cores(const Cores &) = delete;
  Cores &operator=(const Cores &) = delete;
  ~Cores();

private:
  cpu_set_t Before;
};

struct Measured {
  double Seconds = 0;
  double Candidates = 0;
  bool Repaired = false;
};

Measured runTool(std::vector<std::string> Arguments, Scratch &Temporary);
/// Of the summed proportional set sizes of the tool and its descendants.
double peakMegabytes(std::vector<std::string> Arguments);
/// Seconds for one run of the program in its schema, with the verdict.
double workerRun(Workbench &Bench, unsigned States);

} // namespace relrepair::benchmark

#endif

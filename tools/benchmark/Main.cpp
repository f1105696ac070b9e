// Measures the tool beside its references, and prints Markdown tables.
#include "Bench.h"
#include "spdlog/spdlog.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/Path.h"

using namespace llvm;
using namespace relrepair;
using namespace relrepair::benchmark;

namespace {

constexpr char LongSearch[] = "--time-limit=5";

/// The subject's tests, and one whose output no edit can give, so that the
/// search goes on until its time limit. Its input is the first test's and an
/// empty line, as a plain contradiction would end the search.
std::string unsatisfiable(const Subject &Sample, Scratch &Temporary) {
  const std::string Folder = orExit(Temporary.newFolder("tests"));
  const std::vector<std::string> Names = namesIn(Sample.tests());
  auto Read = [&](const std::string &Name) {
    return orExit(readWholeFile(Sample.tests() + "/" + Name));
  };
  for (const std::string &Name : Names)
    orExit(writeWholeFile(Twine(Folder) + "/" + Name, Read(Name)));
  orExit(writeWholeFile(Folder + "/never.in", Read(Names[0]) + "\n"));
  orExit(writeWholeFile(Folder + "/never.out", "12345 67890\n"));
  return "--tests=" + Folder;
}

void measureOneCore(const Subject &Sample, Scratch &Temporary) {
  const CoreLimit One(1);
  auto Open = orExit(
      Session::open({.Files = {Sample.Path}, .Tests = Sample.tests()}, {}));
  EditCatalog Catalog(Open->Runs->load({}), searchOptionsFor({}, *Open).Sources,
                      {});
  double Run = workerRunSeconds(Catalog, Open->Runs->space().States);
  double Floor = plainCallSeconds(Sample, Temporary);
  double Rebuild = rebuildLoopSeconds(Sample, Catalog, Temporary);
  ToolRun Long = runTool(
      {Sample.Path, unsatisfiable(Sample, Temporary), "-j1", LongSearch},
      Temporary);
  ToolRun Short =
      runTool({Sample.Path, "--tests=" + Sample.tests(), "-j1"}, Temporary);
  auto Gain = [&](const ToolRun &Timed) {
    return static_cast<uint64_t>(Timed.Candidates / Timed.Seconds * Rebuild);
  };
  outs() << formatv("| {0} | {1:F1} | {2:N} | {3:N} times | {4:N} times | "
                    "{5:F2} us | {6:F2} us | {7:F1} times |\n",
                    sys::path::filename(Sample.Path), 1 / Rebuild,
                    static_cast<uint64_t>(Long.Candidates / Long.Seconds),
                    Gain(Long), Gain(Short), 1e6 * Floor, 1e6 * Run,
                    Run / Floor);
}

double repairSeconds(std::vector<std::string> Arguments, unsigned Jobs,
                     Scratch &Temporary) {
  const CoreLimit Allowed(Jobs);
  Arguments.push_back("-j" + std::to_string(Jobs));
  return medianOf(3, [&] {
    ToolRun Done = runTool(Arguments, Temporary);
    if (!Done.Repaired)
      orExit(createStringError(Arguments[0] + " was not repaired"));
    return Done.Seconds;
  });
}

void measureCommand(const Subject &Sample, std::vector<std::string> Arguments,
                    Scratch &Temporary) {
  const std::string Label = (sys::path::filename(Sample.Path) +
                             (Arguments.size() > 1 ? " " + Arguments[1] : ""))
                                .str();
  Arguments.insert(Arguments.begin(), Sample.Path);
  double One = repairSeconds(Arguments, 1, Temporary);
  double Two = repairSeconds(Arguments, 2, Temporary);
  double Build =
      medianOf(5, [&] { return plainBuildSeconds(Sample, Temporary); });
  Arguments.emplace_back("-j2");
  outs() << formatv(
      "| {0} | {1:F2} s | {2} | {3:F2} times | {4:F0} MB |\n", Label, Two,
      Arguments[1].starts_with("--tests") ? formatv("{0:F1}", Two / Build).str()
                                          : "",
      One / Two, peakMegabytes(Arguments));
}

void measureLongSearch(const Subject &Sample, Scratch &Temporary) {
  std::vector<std::string> Arguments{
      Sample.Path, unsatisfiable(Sample, Temporary), LongSearch, ""};
  double Rates[2];
  for (unsigned Jobs : {1, 2}) {
    const CoreLimit Allowed(Jobs);
    Arguments.back() = "-j" + std::to_string(Jobs);
    ToolRun Done = runTool(Arguments, Temporary);
    Rates[Jobs - 1] = Done.Candidates / Done.Seconds;
  }
  outs() << formatv(
      "| {0}, searched for 5 s | | | {1:F2} times | {2:F0} MB |\n",
      sys::path::filename(Sample.Path), Rates[1] / Rates[0],
      peakMegabytes(Arguments));
}

void measureBatch(const Subject &Sample, Scratch &Temporary) {
  constexpr unsigned Copies = 12;
  std::vector<std::string> Arguments{"--each", "--tests=" + Sample.tests()};
  for (unsigned Copy = 0; Copy < Copies; ++Copy)
    orExit(writeWholeFile(Arguments.emplace_back(Temporary.newPath("copy.c")),
                          orExit(readWholeFile(Sample.Path))));
  double One = repairSeconds(Arguments, 1, Temporary);
  double Two = repairSeconds(Arguments, 2, Temporary);
  outs() << formatv(
      "| {0} copies of {1}, --each | {2:F2} s | | {3:F2} times | |\n", Copies,
      sys::path::filename(Sample.Path), Two, One / Two);
}

} // namespace

int main() {
  spdlog::set_level(spdlog::level::warn);
  const std::unique_ptr<Scratch> Temporary = orExit(Scratch::create());
  // The first run of each program fills this cache with its headers.
  setenv("XDG_CACHE_HOME", orExit(Temporary->newFolder("cache")).c_str(), 1);
  const std::string Inputs = RELREPAIR_INPUTS "/";
  const Subject Subjects[] = {{Inputs + "median/median.c"},
                              {Inputs + "digit-sum/digits.c"},
                              {Inputs + "fare/fare.c"},
                              {Inputs + "vowels/vowels.cpp"},
                              {Inputs + "average/average.cpp"}};
  outs().SetUnbuffered();
  outs() << "| On one core | Rebuild loop, candidates a second | The tool, in "
            "5 s | Gain | Gain up to the repair | Floor | A run | Against the "
            "floor |\n| --- | --- | --- | --- | --- | --- | --- | --- |\n";
  for (const Subject &Sample : Subjects)
    measureOneCore(Sample, *Temporary);

  outs() << "\n| The whole command | On two cores | In plain builds | Against "
            "one core | Peak memory |\n| --- | --- | --- | --- | --- |\n";
  for (const Subject &Sample : Subjects)
    measureCommand(Sample, {"--tests=" + Sample.tests()}, *Temporary);
  for (const char *Option : {"--runners-up=0", "--no-cache"})
    for (const Subject &Sample : Subjects)
      if (Sample.isCxx())
        measureCommand(Sample, {"--tests=" + Sample.tests(), Option},
                       *Temporary);
  measureCommand({Inputs + "fermat/fermat.cpp"},
                 {"--spec=" + Inputs + "fermat/spec.h"}, *Temporary);
  measureCommand(
      {Inputs + "binary-search/search.c"},
      {"--spec=" + Inputs + "binary-search/spec.h", "--samples=10000"},
      *Temporary);
  for (const Subject &Sample : Subjects)
    measureLongSearch(Sample, *Temporary);
  measureBatch(Subjects[0], *Temporary);
  outs() << formatv("| independent gcc builds | | | {0:F2} times | |\n",
                    secondCoreSpeedup(Subjects[0]));
}

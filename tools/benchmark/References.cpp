#include "Bench.h"
#include "relrepair/Oracles/TestFolder.h"
#include "relrepair/Support/ChildTasks.h"
#include "relrepair/Support/Process.h"
#include <fcntl.h>
#include <unistd.h>

using namespace llvm;

namespace relrepair::benchmark {
namespace {

/// The rebuild loop is timed on this many candidates.
constexpr size_t RebuiltCandidates = 16;
/// A test's time limit is short, so that endless candidates do not slow the
/// baseline down and flatter the tool.
constexpr double TestSeconds = 0.02;
constexpr unsigned FloorCalls = 200000;

/// A main that is appended to the program and calls it in a loop. Its arguments
/// are the number of calls and the inputs.
constexpr char FloorHarness[] = R"(
#undef main
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#ifdef __cplusplus
#include <iostream>
struct Memory : std::streambuf {
  void reset(char *in, char *out) {
    setg(in, in, in + strlen(in));
    setp(out, out + 4096);
  }
};
#endif
int main(int count, char **words) {
  static char out[4096];
  int calls = atoi(words[1]) / (count - 2);
  clock_t start = clock();
  for (int test = 2; test < count; ++test) {
#ifdef __cplusplus
    Memory *memory = new Memory;
    std::cin.rdbuf(memory);
    std::cout.rdbuf(memory);
    for (int call = 0; call < calls; ++call) {
      memory->reset(words[test], out);
      std::cin.clear();
      program();
    }
#else
    stdin = fmemopen(words[test], strlen(words[test]), "r");
    stdout = fmemopen(out, sizeof out, "w");
    for (int call = 0; call < calls; ++call) {
      rewind(stdin);
      rewind(stdout);
      program();
    }
#endif
  }
  dprintf(1, "%g", (double)(clock() - start) / CLOCKS_PER_SEC / calls / (count - 2));
}
)";

/// Gives the executable; empty if \p Text does not build.
std::string build(const Subject &Sample, StringRef Text, Scratch &Temporary) {
  std::string Source = Temporary.newPath(Sample.isCxx() ? "a.cpp" : "a.c");
  std::string Output = Temporary.newPath("a.out");
  orExit(writeWholeFile(Source, Text));
  Invocation Request{
      {Sample.isCxx() ? "g++" : "gcc", "-O0", "-w", Source, "-o", Output}};
  return orExit(runProcess(Request, Deadline())).Succeeded ? Output : "";
}

bool passes(const std::string &Executable, const std::string &Name) {
  const std::string Printed = Executable + ".printed";
  int Input = open((Name + ".in").c_str(), O_RDONLY | O_CLOEXEC);
  int Output = creat(Printed.c_str(), 0600);
  const Limits Allowed;
  const Sandbox Confinement(Allowed, {});
  Invocation Request{.Words = {Executable},
                     .Descriptors = {{Input, 0}, {Output, 1}},
                     .Confined = &Confinement};
  awaitProcess(orExit(spawn(Request)), Deadline(TestSeconds));
  close(Input);
  close(Output);
  return orExit(readWholeFile(Printed)) == orExit(readWholeFile(Name + ".out"));
}

} // namespace

double plainBuildSeconds(const Subject &Sample, Scratch &Temporary) {
  const std::string Text = orExit(readWholeFile(Sample.Path));
  return secondsFor([&] { build(Sample, Text, Temporary); });
}

double rebuildLoopSeconds(const Subject &Sample, EditCatalog &Catalog,
                          Scratch &Temporary) {
  const std::string Base =
      build(Sample, Catalog.program().Files[0].Text, Temporary);
  std::vector<std::pair<std::string, bool>> Passed;
  for (const Test &Given : orExit(readTests(Sample.tests()))) {
    std::string Name = Sample.tests() + "/" + Given.Name;
    Passed.emplace_back(Name, passes(Base, Name));
  }
  const size_t Count = *Catalog.all(Tier::Broad).end();
  double Total = 0;
  double Judged = 0;
  for (size_t Index = 0; Index < RebuiltCandidates; ++Index) {
    const Edit &Candidate = Catalog.edit(Index * Count / RebuiltCandidates);
    const Program Text =
        replaceIn(Catalog.program().Files, Candidate.Replacements);
    std::string Executable;
    double Seconds = secondsFor([&] {
      Executable = build(Sample, Text[0].Text, Temporary);
      for (const auto &[Name, Before] : Passed)
        if (Executable.empty() || (!passes(Executable, Name) && Before))
          break;
    });
    if (!Executable.empty()) {
      Total += Seconds;
      ++Judged;
    }
  }
  return Total / Judged;
}

double secondCoreSpeedup(const Subject &Sample) {
  constexpr unsigned Builds = 24;
  auto SecondsOn = [&](unsigned Jobs) {
    const CoreLimit Allowed(Jobs);
    return secondsFor([&] {
      runInChildren(Builds, Jobs, {}, [&](size_t) {
        plainBuildSeconds(Sample, *orExit(Scratch::create()));
        return "";
      });
    });
  };
  return medianOf(3, [&] { return SecondsOn(1) / SecondsOn(2); });
}

double plainCallSeconds(const Subject &Sample, Scratch &Temporary) {
  // Only a main may leave out its return.
  std::string Text = orExit(readWholeFile(Sample.Path));
  Text.insert(Text.rfind('}'), "return 0;");
  Invocation Request{
      {build(Sample, "#define main program\n" + Text + FloorHarness, Temporary),
       std::to_string(FloorCalls)}};
  for (const Test &Given : orExit(readTests(Sample.tests())))
    Request.Words.push_back(Given.Input);
  return medianOf(3, [&] { return std::stod(orExit(outputOf(Request, {}))); });
}

} // namespace relrepair::benchmark

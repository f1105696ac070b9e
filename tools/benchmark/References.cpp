#include "Bench.h"
#include "relrepair/Oracles/TestFolder.h"
#include "relrepair/Support/ChildTasks.h"
#include "relrepair/Support/Process.h"
#include <fcntl.h>
#include <unistd.h>

using namespace llvm;

namespace relrepair::benchmark {
namespace {

constexpr size_t RebuiltCandidates = 16;
/// Short, so that endless candidates do not flatter the tool.
constexpr double TestSeconds = 0.02;
constexpr unsigned FloorCalls = 200000;

/// Follows the program's text. Its arguments are a count and the inputs.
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
std::string build(const Subject &Own, StringRef Text, Scratch &Temporary) {
  std::string Source = Temporary.newPath(Own.isCxx() ? "a.cpp" : "a.c");
  std::string Output = Temporary.newPath("a.out");
  must(writeWholeFile(Source, Text));
  Invocation Asked{
      {Own.isCxx() ? "g++" : "gcc", "-O0", "-w", Source, "-o", Output}};
  return must(runProcess(Asked, Deadline())).Succeeded ? Output : "";
}

bool passes(const std::string &Executable, const std::string &Name) {
  const std::string Printed = Executable + ".printed";
  int Input = open((Name + ".in").c_str(), O_RDONLY | O_CLOEXEC);
  int Output = creat(Printed.c_str(), 0600);
  const Limits Allowed;
  const Sandbox Walls(Allowed, {});
  Invocation Asked{.Words = {Executable},
                   .Descriptors = {{Input, 0}, {Output, 1}},
                   .Confined = &Walls};
  awaitProcess(must(spawn(Asked)), Deadline(TestSeconds));
  close(Input);
  close(Output);
  return must(readWholeFile(Printed)) == must(readWholeFile(Name + ".out"));
}

} // namespace

double plainBuild(const Subject &Own, Scratch &Temporary) {
  const std::string Text = must(readWholeFile(Own.Path));
  return secondsFor([&] { build(Own, Text, Temporary); });
}

double rebuildLoop(const Subject &Own, Workbench &Bench, Scratch &Temporary) {
  const std::string Base = build(Own, Bench.program()[0].Text, Temporary);
  std::vector<std::pair<std::string, bool>> Passed;
  for (const Test &Next : must(readTests(Own.tests()))) {
    std::string Name = Own.tests() + "/" + Next.Name;
    Passed.emplace_back(Name, passes(Base, Name));
  }
  const size_t Count = *Bench.edits(Tier::Broad).end();
  double Total = 0;
  double Judged = 0;
  for (size_t Index = 0; Index < RebuiltCandidates; ++Index) {
    const Edit &Next = Bench.edit(Index * Count / RebuiltCandidates);
    const Program Text = replaceIn(Bench.program(), Next.Replacements);
    std::string Executable;
    double Seconds = secondsFor([&] {
      Executable = build(Own, Text[0].Text, Temporary);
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

double secondCore(const Subject &Own) {
  constexpr unsigned Builds = 24;
  auto SecondsOn = [&](unsigned Jobs) {
    const Cores Allowed(Jobs);
    return secondsFor([&] {
      runInChildren(Builds, Jobs, {}, [&](size_t) {
        plainBuild(Own, *must(Scratch::create()));
        return "";
      });
    });
  };
  return medianOf(3, [&] { return SecondsOn(1) / SecondsOn(2); });
}

double floorCall(const Subject &Own, Scratch &Temporary) {
  // Only a main may leave out its return.
  std::string Text = must(readWholeFile(Own.Path));
  Text.insert(Text.rfind('}'), "return 0;");
  Invocation Asked{
      {build(Own, "#define main program\n" + Text + FloorHarness, Temporary),
       std::to_string(FloorCalls)}};
  for (const Test &Next : must(readTests(Own.tests())))
    Asked.Words.push_back(Next.Input);
  return medianOf(3, [&] { return std::stod(must(outputOf(Asked, {}))); });
}

} // namespace relrepair::benchmark

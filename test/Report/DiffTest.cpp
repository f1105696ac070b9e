#include "Support/Project.h"
#include <random>

namespace relrepair::testing {
namespace {

TEST(Diff, AppliesWithPatchAndGit) {
  std::mt19937 Random(5);
  const char *Insertions[] = {"", "x", "new\n", "\nnew", "a\n\nb"};
  for (int Round = 0; Round < 60; ++Round) {
    Project Here;
    std::string Text = Round % 4 == 0 ? "\xEF\xBB\xBF" : "";
    for (int Line = 0; Line < 30; ++Line)
      Text += "line \xE9 " + std::to_string(Line) +
              (Round % 3 == 0 ? "\r\n" : "\n");
    Text += Round % 2 == 0 ? "last" : "";
    const char *Name = Round % 5 == 0 ? "my src/é.c" : "a.c";
    Result Found{.Original = {{Here.write(Name, Text), Text}},
                 .WorkingFolder = Here.path(""),
                 .Steps = {{}}};
    for (unsigned Offset = Random() % 20; Offset <= Text.size();
         Offset += 25 + Random() % 150) {
      unsigned End = std::min<size_t>(Offset + Random() % 24, Text.size());
      Found.Steps[0].Changes.push_back(
          {"kind", {{0, {Offset, End}, Insertions[Random() % 5]}}});
    }
    std::string Diff;
    llvm::raw_string_ostream Stream(Diff);
    writeDiff(Found, Stream);
    Here.write("diff", Diff);
    for (const std::vector<std::string> &Command :
         {std::vector<std::string>{"patch", "--binary", "-p1", "-i", "diff"},
          {"git", "apply", "diff"}}) {
      Here.write(Name, Text);
      Finished Applied = Here.execute(Command);
      ASSERT_EQ(Applied.Status, 0) << Applied.Err << Diff;
      ASSERT_EQ(Here.read(Name), patchedText(Found)) << Diff;
    }
  }
}

} // namespace
} // namespace relrepair::testing

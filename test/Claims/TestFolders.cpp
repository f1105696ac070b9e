// Generates whole programs, and folders of tests for them.
#include "Claims/Generators.h"

using namespace llvm;

namespace relrepair::testing::claims {
namespace {

/// The output is wrong if a run inherits the global from an earlier one.
constexpr StringRef OrderedMain = R"(
#include <stdio.h>
int total;
int main(void) {
  int first = 0, x = 0, y = 0;
  scanf("%d %d %d", &first, &x, &y);
  total += first ? f0(x, y) : LAST(x, y);
  printf("%d\n", total);
  return 0;
}
)";

/// GCC evaluates the arguments from the right, and Clang from the left.
constexpr StringRef UnorderedMain = R"(
#include <stdio.h>
int next(void) {
  int value = 0;
  scanf("%d", &value);
  return value;
}
int main(void) {
  int first = next();
  printf("%d\n", first ? f0(next(), next()) : LAST(next(), next()));
  return 0;
}
)";

/// Writes random inputs with the outputs of the program `correct`.
std::vector<TestRun> writeTests(CaseBuilder &Builder,
                                const std::string &Subfolder, unsigned Count) {
  const TemporaryFolder &Folder = Builder.Generated.Folder;
  std::vector<TestRun> Tests(Count);
  for (auto [Index, Test] : enumerate(Tests)) {
    Test.Name = "t" + std::to_string(Index);
    Test.Input = Builder.Choices.expand(
        "$[0 | 1] $[0 | 1 | 2 | 3 | 4 | 6] $[0 | 1 | 2 | 3 | 4]\n");
    Test.ExpectedOutput = Folder.execute({"./correct"}, Test.Input).Out;
    Folder.write(Subfolder + "/" + Test.Name + ".in", Test.Input);
    Folder.write(Subfolder + "/" + Test.Name + ".out", Test.ExpectedOutput);
  }
  return Tests;
}

Error writeFolder(CaseBuilder &Builder, StringRef Main) {
  Case &Generated = Builder.Generated;
  Generated.Oracle = OracleKind::TestFolder;
  Builder.Main = replaceAll(Main, "LAST",
                            "f" + std::to_string(Builder.Functions.size() - 1));
  Generated.Folder.write("correct.c",
                         Builder.Functions.correct("f") + Builder.Main);
  if (Error Problem =
          mustRun(Generated.Folder, {"gcc", "correct.c", "-o", "correct"})
              .takeError())
    return Problem;
  Generated.Tests = writeTests(Builder, "tests", 4 + Builder.Choices.below(6));
  Generated.Arguments.emplace_back("--tests=tests");
  return Error::success();
}

} // namespace

Error generateTestFolder(CaseBuilder &Builder) {
  Builder.addFunctions(AnyFunction);
  if (Error Problem = writeFolder(Builder, OrderedMain))
    return Problem;
  if (!Builder.Compares && Builder.Choices.oneIn(3)) {
    Builder.Generated.HeldOut = writeTests(Builder, "held", 4);
    Builder.Generated.Arguments.emplace_back("--held-out=held");
  }
  return Error::success();
}

Error generateUnspecifiedOrder(CaseBuilder &Builder) {
  Builder.Generated.CompilersMayDiffer = true;
  Builder.addFunctions(FunctionKind::Returns);
  return writeFolder(Builder, UnorderedMain);
}

} // namespace relrepair::testing::claims

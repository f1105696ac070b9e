// Generates specs. In their bodies, F and G are functions of the program, and
// RIGHT_F and RIGHT_G are their correct versions.
#include "Claims/Generators.h"

using namespace llvm;

namespace relrepair::testing::claims {
namespace {

/// Every draw and assumption comes before the first call.
constexpr StringRef EarlyDraws[] = {
    R"(
  int x = rr_int("x", $[0 | 1], $[3 | 6]);
  int y = rr_int("y", 0, $[1 | 5]);
  RR_CHECK(F(x, y) == RIGHT_F(x, y));
)",
    R"(
  int x = rr_int("x", 0, $[4 | 6]);
  int y = rr_int("y", $[0 | x / 2 | x], x + $[0 | 2]);
  RR_ASSUME($[1 | x != 2 | (x + y) % 3 != 1]);
  RR_CHECK(F(x, y) >= RIGHT_F(x, y));
  RR_CHECK(F(x, y) <= RIGHT_F(x, y) + $[0 | 0 | 2]);
)",
    R"(
  int x = rr_int("x", 0, 5);
  RR_ASSUME(x != $[1 | 4 | 9]);
  int y = rr_bool("same") ? x : rr_int("y", 0, 4);
  RR_CHECK(F(x, y) == RIGHT_F(x, y) $[&& | ||] G(y, x) == RIGHT_G(y, x));
)"};

/// The padding keeps an index that is a little off inside the buffer.
constexpr StringRef ArrayDraw = R"(
  int padded[64] = {0};
  int n = rr_ints("a", padded + 30, $[0 | 1], 3, $[-1 | 0], $[1 | 2]);
  RR_CHECK(F(padded + 30, n) == RIGHT_F(padded + 30, n));
)";
constexpr StringRef StringDraw = R"(
  char padded[64] = {0};
  rr_string("s", padded + 30, $[0 | 1], 3, "$[ab | abc]");
  RR_CHECK(F(padded + 30) == RIGHT_F(padded + 30));
)";

/// A faulty program may stop before a draw, but all programs that get to a draw
/// give it the same bounds.
constexpr StringRef LateDraws[] = {
    R"(
  int x = rr_int("x", 0, $[2 | 5]);
  RR_CHECK(F(x, 1) == RIGHT_F(x, 1));
  int y = rr_int("y", 0, $[4 | 6 | x]);
  RR_ASSUME($[1 | 1 | y != 1]);
  RR_CHECK(G(x, y) == RIGHT_G(x, y));
)",
    R"(
  int x = rr_int("x", 0, 4);
  int first = F(x, x);
  int y = rr_int("y", 0, 5);
  RR_CHECK(first == RIGHT_F(x, x) && G(x, y) == RIGHT_G(x, y));
)",
    R"(
  int x = rr_int("x", 0, 5);
  int bound = F(x, 2);
  RR_CHECK(bound == RIGHT_F(x, 2));
  int y = rr_int("y", 0, abs(bound % 7));
  RR_CHECK(G(x, y) == RIGHT_G(x, y));
)",
    R"(
  int x = rr_int("x", 0, 3);
  RR_CHECK(F(x, 0) == RIGHT_F(x, 0));
  RR_ASSUME(x != $[2 | 9]);
  int y = rr_int("y", 0, 3);
  RR_CHECK(G(x, y) == RIGHT_G(x, y));
  int z = rr_int("z", y, 5);
  RR_CHECK(F(z, y) == RIGHT_F(z, y));
)"};

/// The states depend on a result that has not been checked.
constexpr StringRef ResultDependentDraws[] = {
    R"(
  int x = rr_int("x", 0, 5);
  int bound = abs(F(x, 1) % 6);
  int y = rr_int("y", $[0 | bound / 2], bound);
  RR_CHECK(G(x, y) == RIGHT_G(x, y));
  RR_CHECK($[1 | F(x, y) == RIGHT_F(x, y)]);
)",
    R"(
  int x = rr_int("x", 0, 5);
  int y = rr_int("y", 0, 3);
  RR_ASSUME(x == 0 || F(x, 1) % 3 != $[0 | 1]);
  RR_CHECK(G(x, y) == RIGHT_G(x, y));
)"};

/// Only a program that passes most of the first checks has over 10,000 states.
constexpr StringRef LargeSpace = R"(
  int x = rr_int("x", 0, 4);
  RR_CHECK(F(x, 1) == RIGHT_F(x, 1));
  int y = rr_int("y", 0, $[2100 | 2600]);
  RR_CHECK(G(x, y % 7) == RIGHT_G(x, y % 7));
)";

/// Writes an RR_SPEC, with one of \p Bodies, for each of the first \p Count
/// functions.
void writeSpec(CaseBuilder &Builder, ArrayRef<StringRef> Bodies,
               unsigned Count) {
  const ProgramTemplate &Functions = Builder.Functions;
  std::string Spec =
      "#include <relrepair/spec.h>\n" + Functions.correct("right_f");
  for (unsigned Index = 0; Index < Count; ++Index) {
    std::string Body = Builder.Choices.expandOneOf(Bodies);
    Body = replaceAll(Body, "RIGHT_", "right_");
    Body = replaceAll(Body, "F(", "f" + std::to_string(Index) + "(");
    Body = replaceAll(
        Body, "G(", "f" + std::to_string((Index + 1) % Functions.size()) + "(");
    Spec += "\nRR_SPEC(spec" + std::to_string(Index) + ") {" + Body + "}\n";
  }
  Builder.Generated.Folder.write("spec.h", Spec);
  Builder.Generated.Arguments.emplace_back("--spec=spec.h");
}

} // namespace

Error generateEarlyDraws(CaseBuilder &Builder) {
  if (Builder.Choices.oneIn(8)) {
    Builder.Generated.File = "prog.cpp";
    Builder.addFunctions({FunctionKind::Throws, FunctionKind::Returns});
  } else {
    Builder.addFunctions(AnyFunction);
  }
  writeSpec(Builder, EarlyDraws, Builder.Functions.size());
  return Error::success();
}

Error generateSequenceDraws(CaseBuilder &Builder) {
  bool IsArray = Builder.Choices.oneIn(2);
  Builder.Functions.add(IsArray ? FunctionKind::ReadsArray
                                : FunctionKind::ReadsString,
                        Builder.Choices);
  writeSpec(Builder, IsArray ? ArrayDraw : StringDraw, 1);
  return Error::success();
}

Error generateLateDraws(CaseBuilder &Builder) {
  Builder.addFunctions(AnyFunction);
  writeSpec(Builder, LateDraws,
            1 + Builder.Choices.below(Builder.Functions.size()));
  return Error::success();
}

Error generateResultDependentDraws(CaseBuilder &Builder) {
  Builder.Generated.SpaceDependsOnResults = true;
  Builder.addFunctions(AnyFunction);
  writeSpec(Builder, ResultDependentDraws, 1);
  return Error::success();
}

Error generateLargeSpace(CaseBuilder &Builder) {
  Builder.Generated.MayBeSampled = true;
  Builder.Generated.Arguments.emplace_back("--samples=100");
  Builder.addFunctions(FunctionKind::Returns);
  writeSpec(Builder, LargeSpace, 1);
  return Error::success();
}

} // namespace relrepair::testing::claims

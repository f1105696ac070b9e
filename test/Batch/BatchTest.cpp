// Tests batches through the command: their files, resuming, shards and
// manifests.
#include "relrepair/Batch/Batch.h"
#include "Support/Background.h"
#include <csignal>

namespace relrepair::testing {
namespace {

void submit(const Project &Here, const std::string &Name,
            const std::string &Result) {
  Here.write("class/" + Name,
             "#include <stdio.h>\n#include \"../step.h\"\n"
             "int main(void) { int x; scanf(\"%d\", &x); printf(\"%d\", " +
                 Result + "); }\n");
}

Words writeClass(const Project &Here) {
  Here.withTests("unused.c", "", {{"5", "7"}, {"1", "3"}});
  Here.write("step.h", "#define STEP 2\n");
  submit(Here, "=cmd|<b>.c", "x - STEP");
  submit(Here, "broken.c", "nope");
  submit(Here, "endless.c", "({ for (;;) {} 1; })");
  submit(Here, "right.c", "x + STEP");
  return {"--each",
          "class/=cmd|<b>.c",
          "class/broken.c",
          "class/endless.c",
          "class/right.c",
          "--tests",
          "tests",
          "--edits=-*,arithmetic-operator",
          "--max-multiplicity=1",
          "-j",
          "2"};
}

Words with(Words Arguments, const Words &More) {
  llvm::append_range(Arguments, More);
  return Arguments;
}

TEST(Batch, GivesEachProgramItsFilesAndARow) {
  Project Here;
  Finished Done = Here.repair(
      with(writeClass(Here), {"--output-dir=out", "--json=all.json"}));
  EXPECT_EQ(std::tie(Done.Status, Done.Out), std::tuple(2, "")) << Done.Err;
  EXPECT_TRUE(contains(Done.Err, "[4/4, about 0:00:00 left]"));
  EXPECT_TRUE(hasFields(Here.read("all.json"), R"({"format": 1, "programs": [
      {"name": "=cmd|<b>.c", "outcome": "repaired", "passed_before": 0, "passed_after": 2},
      {"outcome": "error"}, {"outcome": "stalled"}, {"outcome": "already-correct"}]})"));
  EXPECT_TRUE(
      contains(Here.read("out/broken.c.log"), "undeclared identifier 'nope'"));
  EXPECT_TRUE(hasFields(Here.read("out/=cmd|<b>.c.json"),
                        R"({"outcome": "repaired"})"));
  EXPECT_TRUE(contains(Here.read("out/summary.csv"),
                       "\r\n\"'=cmd|<b>.c\",\"repaired\",2,0,2,1,"));
  EXPECT_FALSE(contains(Here.read("out/index.html"), "<b>"));
  EXPECT_TRUE(contains(Here.read("out/index.html"),
                       "href='./%3Dcmd%7C%3Cb%3E.c.diff'"));
  EXPECT_EQ(Here.execute({"git", "apply", "out/=cmd|<b>.c.diff"}).Status, 0);
}

TEST(Batch, RedoesOnlyWhatHasChanged) {
  Project Here;
  Words Command = with(writeClass(Here), {"--output-dir=out"});
  llvm::erase(Command, "class/endless.c");
  auto Redone = [&](const Words &More = {}) {
    return llvm::StringRef(Here.repair(with(Command, More)).Err)
        .count(" left] ");
  };
  EXPECT_EQ(Redone(), 3U);
  const std::string Summary = Here.read("out/summary.json");
  EXPECT_EQ(Redone({"-j1"}), 0U);
  EXPECT_EQ(Here.read("out/summary.json"), Summary);
  submit(Here, "broken.c", "x + 2");
  EXPECT_EQ(Redone(), 1U);
  removeTree(Here.path("out/right.c.diff"));
  EXPECT_EQ(Redone(), 1U);
  Here.write("step.h", "#define STEP (2)\n");
  EXPECT_EQ(Redone(), 3U);
  Here.write("tests/0.out", "7\n");
  EXPECT_EQ(Redone(), 3U);
  EXPECT_EQ(Redone({"--seed=2"}), 3U);
}

TEST(Batch, RedoesAProgramWhenTheNamedCompilerHasChanged) {
  Project Here;
  writeClass(Here);
  auto IsRedone = [&] {
    return contains(Here.repair({"--each", "class/right.c", "--tests=tests",
                                 "--compiler=./mine", "--output-dir=out"})
                        .Err,
                    " left] ");
  };
  Here.write("mine", "#!/bin/sh\nexec cc \"$@\"\n");
  ASSERT_EQ(Here.execute({"chmod", "+x", "mine"}).Status, 0);
  EXPECT_TRUE(IsRedone());
  EXPECT_FALSE(IsRedone());
  Here.write("mine", "#!/bin/sh\nexec cc -O1 \"$@\"\n");
  EXPECT_TRUE(IsRedone());
}

TEST(Batch, RedoesAProgramWhenATestInAGroupHasChanged) {
  Project Here;
  writeClass(Here);
  auto IsRedone = [&] {
    return contains(Here.repair({"--each", "class/right.c", "--tests=data",
                                 "--output-dir=out"})
                        .Err,
                    " left] ");
  };
  Here.write("data/secret/large/1.in", "1");
  Here.write("data/secret/large/1.ans", "3");
  EXPECT_TRUE(IsRedone());
  EXPECT_FALSE(IsRedone());
  Here.write("data/secret/large/1.ans", "3\n");
  EXPECT_TRUE(IsRedone());
}

TEST(Batch, ResumesAfterASignalAndMergesItsShards) {
  Project Here;
  Words Command = writeClass(Here);
  submit(Here, "endless.c",
         "({ while (access(\"" + Here.path("hold") +
             "\", 0) == 0) usleep(9000); x - STEP; })");
  Here.repair(with(Command, {"--output-dir=whole"}));
  {
    Here.write("hold", "");
    Background Tool(
        Here, with({"--time-limit=400"},
                   with(Command, {"--output-dir=a", "--shard=0/2", "-j1"})));
    ASSERT_TRUE(Tool.waitFor("[1/2"));
    kill(Tool.process(), SIGTERM);
    EXPECT_EQ(Tool.wait().Status, 1);
    EXPECT_TRUE(eventually([&] { return Tool.descendants().empty(); }));
    EXPECT_EQ(namesIn(Here.path("tmp")), Words());
  }
  removeTree(Here.path("hold"));
  Here.repair(with(Command, {"--output-dir=b", "--shard=1/2"}));
  const Words Merge{"clang-relrepair", "--merge", "a", "b",
                    "--output-dir=merged"};
  EXPECT_TRUE(
      contains(Here.execute(Merge).Err, "these shards have not finished: 0;"));
  EXPECT_FALSE(contains(
      Here.repair(with(Command, {"--output-dir=a", "--shard=0/2"})).Err,
      "[1/2"));
  EXPECT_EQ(Here.execute(Merge).Status, 2);
  for (std::string Name :
       {"/summary.json", "/summary.csv", "/index.html", "/endless.c.diff"}) {
    EXPECT_NE(Here.read("whole" + Name), "");
    EXPECT_EQ(Here.read("merged" + Name), Here.read("whole" + Name));
  }
}

TEST(Batch, TakesEachCasesArgumentsFromAManifest) {
  Project Here;
  Here.copyInput("scale");
  Here.write("a.c", "int scale(int x) { return FACTOR * x; }\n");
  Here.write("cases",
             "# Name: arguments\r\nlow: a.c -- -DFACTOR=1\r\n\r\n"
             "'very high': a.c -- -DFACTOR=99\r\n13x.c --no-such-flag\r\n");
  Here.repair({"--manifest=cases", "--spec=spec.h", "--edits=-*,shift-operator",
               "--output-dir=out"});
  EXPECT_TRUE(hasFields(Here.read("out/summary.json"), R"({"programs": [
      {"name": "low", "outcome": "stalled"}, {"name": "very high", "outcome": "already-correct"},
      {"name": "13x.c", "outcome": "error"}]})"));
  for (const auto &[Text, Message] :
       Cases{{"../up: a.c", "cannot name"},
             {"a.c\na.c", "two programs are named"},
             {"\n--spec=spec.h", "cases:2: error"}}) {
    Here.write("cases", Text);
    EXPECT_TRUE(contains(
        Here.repair({"--manifest=cases", "--output-dir=out"}).Err, Message));
  }
}

} // namespace
} // namespace relrepair::testing

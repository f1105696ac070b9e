// The cache of compiled headers, as a folder and as users meet it.
#include "relrepair/Support/Cache.h"
#include "Support/Project.h"
#include "relrepair/Support/ChildTasks.h"
#include <filesystem>

namespace relrepair::testing {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> cacheEntriesIn(const std::string &Folder) {
  std::vector<fs::path> Entries;
  if (fs::exists(Folder))
    for (const auto &File : fs::recursive_directory_iterator(Folder))
      if (File.is_regular_file() && File.file_size() > 0)
        Entries.push_back(File.path());
  return Entries;
}

TEST(Cache, GivesBackWhatWasStoredUnlessItIsDamaged) {
  const TemporaryFolder Here;
  const Cache Kept = orDie(Cache::open(Here.path("new/folder")));
  EXPECT_FALSE(Kept.find("key"));
  Kept.store("key", {"some ", "contents"});
  ASSERT_TRUE(Kept.find("key"));
  EXPECT_EQ(Kept.find("key").value_or(Cache::Entry()).Contents,
            "some contents");
  EXPECT_FALSE(Kept.find("another key"));
  const fs::path Entry = cacheEntriesIn(Here.path("new")).at(0);
  for (uintmax_t Size : {15, 3, 0}) {
    fs::resize_file(Entry, Size);
    EXPECT_FALSE(Kept.find("key"));
  }
}

TEST(Cache, DropsOnlyItsOwnOldestFilesToStayWithinItsSize) {
  const TemporaryFolder Here;
  Here.write("llvmcache-of-another-tool", std::string(9000, 'x'));
  const Cache Kept = orDie(Cache::open(Here.path("."), 2500));
  const std::string Leftover = Here.write(
      "entries-1/llvmcache-part-of-a-killed-writer", std::string(1000, 'x'));
  for (const char *Key : {"used again", "old", "new"}) {
    // The clock of file times is coarse.
    usleep(20000);
    (void)Kept.find("used again");
    Kept.store(Key, {std::string(1000, 'x')});
  }
  EXPECT_FALSE(fs::exists(Leftover));
  EXPECT_TRUE(Kept.find("new"));
  EXPECT_EQ(cacheEntriesIn(Here.path("entries-1")).size(), 2U);
  EXPECT_TRUE(fs::exists(Here.path("llvmcache-of-another-tool")));
}

TEST(Cache, NeverShowsPartsOfSeveralWriters) {
  const TemporaryFolder Here;
  const Cache Kept = orDie(Cache::open(Here.path("cache")));
  auto WriteAndRead = [&](size_t Writer) {
    const std::string Mine(100000 + Writer, static_cast<char>('a' + Writer));
    for (int Round = 0; Round < 30; ++Round) {
      Kept.store("key", {Mine});
      const auto Found = Kept.find("key");
      if (!Found || Found->Contents.count(Found->Contents[0]) !=
                        100000U + Found->Contents[0] - 'a')
        return "mixed";
    }
    return "whole";
  };
  for (const ChildResult &Seen : runInChildren(4, 4, {}, WriteAndRead))
    EXPECT_EQ(Seen, "whole");
}

/// A program that prints its header's LIMIT, and a test that expects 1.
class CachedHeaders : public ::testing::Test {
protected:
  void SetUp() override {
    Here.write("a.c", "/* Prints the limit. */\n"
                      "#include <stdio.h> // For printf.\n"
                      "#include \"limit.h\"\n"
                      "int main(void) { printf(\"%d\\n\", LIMIT); }\n");
    Here.write("second/limit.h", "#define LIMIT 1\n");
    Here.write("tests/1.in", "");
    Here.write("tests/1.out", "1\n");
  }
  /// Only the tool's own builds judge, so a stale header would show.
  bool isCorrect(const Words &More = {}) const {
    Words Command{"clang-relrepair",
                  "a.c",
                  "--tests=tests",
                  "--compiler=none",
                  "--edits=-*,erase-in-loop",
                  "--cache-dir=cache",
                  "--",
                  "-Ifirst",
                  "-Isecond"};
    llvm::append_range(Command, More);
    const Finished Done = Here.execute(Command);
    EXPECT_TRUE(Done.Status == 0 || Done.Status == 3) << Done.Err;
    return Done.Status == 0;
  }

  Project Here;
};

TEST_F(CachedHeaders, FollowAChangeThatKeepsTheSizeAndTheTime) {
  EXPECT_TRUE(isCorrect());
  EXPECT_FALSE(cacheEntriesIn(Here.path("cache")).empty());
  const auto Time = fs::last_write_time(Here.path("second/limit.h"));
  fs::last_write_time(Here.write("second/limit.h", "#define LIMIT 2\n"), Time);
  EXPECT_FALSE(isCorrect());
}

TEST_F(CachedHeaders, FollowANewHeaderThatHidesTheOldOne) {
  EXPECT_TRUE(isCorrect());
  Here.write("first/limit.h", "#define LIMIT 2\n");
  EXPECT_FALSE(isCorrect());
  Here.write("limit.h", "#define LIMIT 1\n");
  EXPECT_TRUE(isCorrect());
}

TEST_F(CachedHeaders, FollowTheFlags) {
  Here.write("second/limit.h", "enum { LIMIT = VALUE };\n");
  EXPECT_TRUE(isCorrect({"-DVALUE=1"}));
  EXPECT_FALSE(isCorrect({"-DVALUE=2"}));
  EXPECT_TRUE(isCorrect({"-DVALUE=1"}));
}

TEST_F(CachedHeaders, AreReadOnceThoughTheyHaveNoGuard) {
  Here.write("second/limit.h", "int LIMIT = 1;\n");
  EXPECT_TRUE(isCorrect());
  EXPECT_TRUE(isCorrect());
}

TEST_F(CachedHeaders, AreMadeAgainIfTheyAreDamaged) {
  EXPECT_TRUE(isCorrect());
  for (const fs::path &Entry : cacheEntriesIn(Here.path("cache")))
    fs::resize_file(Entry, fs::file_size(Entry) / 2);
  EXPECT_TRUE(isCorrect());
}

TEST(CacheFolder, IsSharedByTheProgramsOfABatchAndChangesNoResult) {
  Project Here;
  Here.copyInput("median");
  EXPECT_EQ(
      Here.repair({"median.c", "--tests=tests", "--cache-dir=one"}).Status, 0);
  Here.write("other/copy.c", "// Another student's.\n" + Here.read("median.c"));
  const Words Batch{"--each", "median.c", "other/copy.c", "--tests=tests"};
  for (const std::string Option : {"--cache-dir=both", "--no-cache"}) {
    Words Command = Batch;
    Command.insert(Command.end(), {Option, "--output-dir=results" + Option});
    EXPECT_EQ(Here.repair(Command).Status, 0);
  }
  EXPECT_EQ(cacheEntriesIn(Here.path("both")).size(),
            cacheEntriesIn(Here.path("one")).size());
  EXPECT_TRUE(contains(Here.read("results--no-cache/median.c.diff"), "@@"));
  EXPECT_EQ(Here.read("results--no-cache/median.c.diff"),
            Here.read("results--cache-dir=both/median.c.diff"));
}

TEST(CacheFolder, LiesUnderXdgCacheHomeAndIsNeededOnlyIfNamed) {
  Project Here;
  Here.copyInput("median");
  auto Repair = [&](const std::string &Home, const std::string &Option) {
    return Here.execute({"env", "XDG_CACHE_HOME=" + Here.path(Home),
                         RELREPAIR_TOOL, "median.c", "--tests=tests", Option});
  };
  EXPECT_EQ(Repair("home", "--no-cache").Status, 0);
  EXPECT_FALSE(fs::exists(Here.path("home")));
  EXPECT_EQ(Repair("home", "-j1").Status, 0);
  EXPECT_FALSE(cacheEntriesIn(Here.path("home/clang-relrepair")).empty());
  EXPECT_EQ(Repair("median.c", "-j1").Status, 0);
  const Finished Refused = Repair("home", "--cache-dir=median.c");
  EXPECT_EQ(Refused.Status, 1);
  EXPECT_TRUE(contains(Refused.Err, "--cache-dir: cannot write to"));
}

} // namespace
} // namespace relrepair::testing

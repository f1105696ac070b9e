// Checks that the files which an earlier release has saved still work, and that
// its JSON fields are still written. See format-1/README.md.
#include "Support/Project.h"
#include "relrepair/Batch/Summary.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/JSON.h"
#include <filesystem>

namespace relrepair::testing {
namespace {

namespace json = llvm::json;

constexpr char Saved[] = RELREPAIR_COMPATIBILITY "/format-1/";

/// These fields hold prose, or depend on how the search spends its time. They
/// keep their types, but not their values.
constexpr llvm::StringLiteral FreeFields[] = {"message", "error", "work",
                                              "suspects", "warnings"};

/// Expects every field of \p Old in \p New, with the same type. Values must be
/// equal too, unless \p IsFree or they lie within one of the FreeFields.
void expectFieldsKept(const json::Value &Old, const json::Value &New,
                      const std::string &Path, bool IsFree = false) {
  ASSERT_EQ(Old.kind(), New.kind()) << Path;
  if (const json::Object *Fields = Old.getAsObject()) {
    for (const auto &[Key, Value] : *Fields) {
      const json::Value *Kept = New.getAsObject()->get(Key);
      ASSERT_NE(Kept, nullptr) << Path << "." << Key.str() << " is gone";
      expectFieldsKept(
          Value, *Kept, Path + "." + Key.str(),
          IsFree || llvm::is_contained(FreeFields, llvm::StringRef(Key)));
    }
  } else if (const json::Array *Items = Old.getAsArray()) {
    const json::Array &Kept = *New.getAsArray();
    if (IsFree)
      EXPECT_TRUE(Items->empty() || !Kept.empty()) << Path << " is empty";
    else
      EXPECT_EQ(Items->size(), Kept.size()) << Path;
    for (auto [OldItem, NewItem] : llvm::zip(*Items, Kept))
      expectFieldsKept(OldItem, NewItem, Path + "[]", IsFree);
  } else if (!IsFree) {
    EXPECT_EQ(llvm::formatv("{0}", Old).str(), llvm::formatv("{0}", New).str())
        << Path;
  }
}

class SavedFiles : public ::testing::Test {
protected:
  SavedFiles() {
    std::filesystem::copy(Saved, Here.path(""),
                          std::filesystem::copy_options::recursive);
  }

  static std::string saved(const std::string &Name) {
    std::string Text = readFile(Saved + Name);
    EXPECT_NE(Text, "") << Name;
    return Text;
  }

  /// Runs the saved command that ends with \p Ending.
  Finished rerun(const std::string &Ending) const {
    const std::string Commands = saved("commands");
    for (llvm::StringRef Line : llvm::split(Commands, '\n'))
      if (Line.ends_with(Ending))
        return Here.execute(splitWords("clang-relrepair " + Line.str()));
    ADD_FAILURE() << "no command ends with " << Ending;
    return {};
  }

  void expectJsonKept(const std::string &Name) const {
    llvm::Expected<json::Value> Written = json::parse(Here.read(Name));
    ASSERT_TRUE(bool(Written))
        << Name << ": " << llvm::toString(Written.takeError());
    expectFieldsKept(orDie(json::parse(saved(Name))), *Written, Name);
  }

  /// The number of programs that a batch has run, and not taken from its files.
  static size_t programsRun(const Finished &Done) {
    return llvm::StringRef(Done.Err).count(" left] ");
  }

  Project Here;
};

TEST_F(SavedFiles, ReportsKeepEveryFieldAndExitStatus) {
  for (auto [Kind, Status] : {std::pair("configured", 0),
                              {"repaired", 0},
                              {"improved", 2},
                              {"stalled", 3},
                              {"failing-check", 3},
                              {"already-correct", 0},
                              {"explored", 0},
                              {"compared", 4}}) {
    const std::string Name = std::string("reports/") + Kind + ".json";
    removeTree(Here.path(Name));
    Finished Done = rerun(Name);
    EXPECT_EQ(Done.Status, Status) << Name << '\n' << Done.Err;
    expectJsonKept(Name);
  }
}

TEST_F(SavedFiles, SummariesOpenWhole) {
  for (const char *Name : {"whole/summary.json", "shards/shard-0-of-2.json",
                           "shards/shard-1-of-2.json"}) {
    Here.write(Name, jsonOf(orDie(readSummary(Here.path(Name)))));
    EXPECT_TRUE(hasFields(Here.read(Name), saved(Name)));
  }
}

TEST_F(SavedFiles, FinishedBatchIsNotRunAgain) {
  removeTree(Here.path("whole/summary.json"));
  removeTree(Here.path("whole/summary.csv"));
  Finished Done = rerun("--output-dir=whole");
  EXPECT_EQ(std::pair(Done.Status, programsRun(Done)), std::pair(2, size_t{0}))
      << Done.Err;
  EXPECT_TRUE(
      hasFields(Here.read("whole/summary.json"), saved("whole/summary.json")));
  EXPECT_EQ(Here.read("whole/summary.csv"), saved("whole/summary.csv"));
}

TEST_F(SavedFiles, ShardsMerge) {
  Finished Done = Here.execute(
      {"clang-relrepair", "--merge", "shards", "--output-dir=merged"});
  EXPECT_EQ(Done.Status, 2) << Done.Err;
  EXPECT_TRUE(
      hasFields(Here.read("merged/summary.json"), saved("whole/summary.json")));
  EXPECT_EQ(Here.read("merged/slip.c.diff"), saved("whole/slip.c.diff"));
}

TEST_F(SavedFiles, UnfinishedShardResumesAndMergesWithAnOldOne) {
  for (const char *Name : {"shard-0-of-2.json", "slip.c.done", "slip.c.json",
                           "broken.c.done", "broken.c.json"})
    removeTree(Here.path("shards/") + Name);
  EXPECT_EQ(programsRun(rerun("--shard=0/2")), 2U);
  for (const char *Name :
       {"shard-0-of-2.json", "slip.c.done", "slip.c.json", "broken.c.json"})
    expectJsonKept(std::string("shards/") + Name);
  removeTree(Here.path("whole"));
  Finished Done = Here.execute(
      {"clang-relrepair", "--merge", "shards", "--output-dir=whole"});
  EXPECT_EQ(Done.Status, 2) << Done.Err;
  expectJsonKept("whole/summary.json");
}

} // namespace
} // namespace relrepair::testing

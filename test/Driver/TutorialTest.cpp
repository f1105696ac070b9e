// Runs the tutorial's commands, and looks for the lines that it shows.
#include "Support/Project.h"
#include "llvm/ADT/StringExtras.h"

namespace relrepair::testing {
namespace {

void checkTranscript(llvm::StringRef Transcript) {
  Project Here;
  std::string Printed;
  for (llvm::StringRef Line : llvm::split(Transcript.trim(), '\n')) {
    if (Line.consume_front("$ cd inputs/")) {
      Here.copyInput(Line);
    } else if (Line.consume_front("$ ")) {
      std::vector<std::string> Words;
      for (llvm::StringRef Word : llvm::split(Line.split(" >").first, ' '))
        llvm::erase(Words.emplace_back(Word), '\'');
      Printed = Here.execute(Words).Err;
    } else if (Line != "...") {
      EXPECT_TRUE(contains(Printed, Line));
    }
  }
}

TEST(Tutorial, ShowsWhatTheCommandsPrint) {
  std::string Page = readFile(RELREPAIR_DOCS "/tutorial.md");
  llvm::SmallVector<llvm::StringRef> Blocks;
  llvm::StringRef(Page).split(Blocks, "```console");
  ASSERT_GT(Blocks.size(), 1U);
  for (llvm::StringRef Block : llvm::drop_begin(Blocks))
    checkTranscript(Block.split("```").first);
}

} // namespace
} // namespace relrepair::testing

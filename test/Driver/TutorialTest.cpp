// Runs the commands of the guides, and looks for the lines that they show.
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
      Printed = Here.execute(splitWords(Line.split(" >").first)).Err;
    } else if (Line != "...") {
      EXPECT_TRUE(contains(Printed, Line));
    }
  }
}

class Guide : public ::testing::TestWithParam<const char *> {};

TEST_P(Guide, ShowsWhatTheCommandsPrint) {
  std::string Page = readFile(RELREPAIR_DOCS "/" + llvm::Twine(GetParam()));
  llvm::SmallVector<llvm::StringRef> Blocks;
  llvm::StringRef(Page).split(Blocks, "```console");
  ASSERT_GT(Blocks.size(), 1U);
  for (llvm::StringRef Block : llvm::drop_begin(Blocks))
    checkTranscript(Block.split("```").first);
}

INSTANTIATE_TEST_SUITE_P(Docs, Guide,
                         ::testing::Values("tutorial.md", "projects.md",
                                           "compare.md", "review.md",
                                           "proofs.md", "../README.md"));

} // namespace
} // namespace relrepair::testing

// A schema serves stdin and stdout from stdio's buffers where it can. However a
// program uses them, it must see what it sees in a process of its own.
#include "Support/Project.h"

namespace relrepair::testing {
namespace {

/// Each body prints its input, the whole or up to the first line's end.
struct Echo {
  const char *Name;
  const char *Body;
  bool StopsAtLineEnd = false;
};

constexpr Echo Echoes[] = {
    {"ByCharacter", "for (int c; (c = getchar()) != EOF;) putchar(c);"},
    {"OneLine",
     "for (int c; (c = getchar()) != EOF && c != '\\n';) putchar(c);", true},
    {"FlushingInput",
     "int c = getchar(); if (c == EOF) return 0; putchar(c);"
     "fflush(stdin); while ((c = getchar()) != EOF) putchar(c);"},
    {"LeavingInputFlushed",
     "for (int c; (c = getchar()) != EOF && c != '\\n';) putchar(c);"
     "fflush(stdin);",
     true},
    {"FlushingAll",
     "for (int c; (c = getchar()) != EOF; fflush(c % 2 ? stdout : 0)) "
     "putchar(c);"},
    {"PushingBack", "ungetc('#', stdin); getchar();"
                    "for (int c; (c = getchar()) != EOF;) putchar(c);"},
    {"InBlocks", "static char b[9000]; fwrite(b, 1, fread(b, 1, 9000, stdin), "
                 "stdout);"},
    {"Rewinding", "while (getchar() != EOF) {} rewind(stdin);"
                  "for (int c; (c = getchar()) != EOF;) putchar(c);"},
    {"ByDescriptor", "for (char c; read(0, &c, 1) == 1;) { putchar(c); "
                     "fflush(stdout); write(1, \"\", 0); }"},
    {"ByIostreams", "for (char c; std::cin.get(c);) std::cout << c << "
                    "std::flush;"},
    {"ByUntiedIostreams", "std::ios::sync_with_stdio(false);"
                          "for (char c; std::cin.get(c);) std::cout << c;"},
};

class Streams : public ::testing::TestWithParam<Echo> {};

TEST_P(Streams, AreTheSameInEveryRunOfASchema) {
  Cases Tests;
  for (const std::string &Input :
       {std::string("ab\ncd"), std::string("ef\ngh"), std::string(),
        std::string("x"), std::string(4095, 'a'), std::string(4096, 'b'),
        std::string(8200, 'c') + "\nd", "e\n" + std::string(5000, 'f')})
    Tests.emplace_back(Input, GetParam().StopsAtLineEnd
                                  ? Input.substr(0, Input.find('\n'))
                                  : Input);
  const Project Here;
  Options Given = Here.withTests(
      "echo.cpp",
      std::string("#include <iostream>\n#include <unistd.h>\nint main() {\n") +
          GetParam().Body + "\n}\n",
      Tests);
  Given.Match = MatchMode::Exact;
  const auto Open = orDie(Session::open(Given, {}));
  const auto Loaded = Open->Runs->load({});
  Loaded->prepare({}, false);
  ASSERT_FALSE(Loaded->sites().empty());
  const std::vector<State> &States = Open->Runs->space().States;
  ASSERT_EQ(States.size(), Tests.size());
  // A run that is cut short leaves the streams in the middle for the next.
  constexpr uint64_t Enough = 1 << 20;
  std::vector<Probe> Probes;
  for (StateId Id = 0; Id < States.size(); ++Id)
    for (uint64_t Budget : {Enough, Enough, uint64_t{4}, Enough})
      Probes.push_back({{}, Id, Budget});
  for (auto [Asked, Seen] : llvm::zip(Probes, Loaded->run(States, Probes, {})))
    EXPECT_TRUE(Seen.passed() || Asked.Budget < Enough) << Asked.State;
}

INSTANTIATE_TEST_SUITE_P(Each, Streams, ::testing::ValuesIn(Echoes),
                         [](const auto &Info) { return Info.param.Name; });

} // namespace
} // namespace relrepair::testing

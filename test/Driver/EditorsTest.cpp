// The configuration file, and the set-ups in tools/integrations/ with their
// real hosts.
#include "Support/Project.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/JSON.h"
#include <regex>

namespace relrepair::testing {
namespace {

void writeProject(const Project &Here) {
  Here.withSpec("src/a b.c",
                "#include <step.h>\nint f(int x) {\n  return x - STEP;\n}\nint "
                "g(int x) {\n  return x / 3;\n}\n",
                "int x = rr_int(\"x\", -4, 4); RR_CHECK(x < 0 ? f(x) == x + 2 "
                ": g(x) == 3 * x);");
  Here.write("inc/step.h", "#define STEP 2\n");
  Here.write(".clang-relrepair",
             "\xEF\xBB\xBF# Usual options\r\nformat: 1\r\nspec: spec.h\r\n"
             "edits: '-*,arithmetic-operator'\r\ntime-limit: 400\r\nflags: "
             "[-Iinc]\r\n");
}

TEST(Config, IsFoundAboveTheFileAndYieldsToTheCommandLine) {
  Project Here;
  writeProject(Here);
  Finished Done = Here.execute({"env", "-C", "src", RELREPAIR_TOOL, "a b.c"});
  EXPECT_EQ(Done.Status, 0) << Done.Err;
  EXPECT_EQ(Here.repair({"src/a b.c", "--edits=-*,negation",
                         "--max-multiplicity=1", "--lines=6"})
                .Status,
            3);
  EXPECT_TRUE(contains(Here.repair({"src/a b.c", "--tests=inc"}).Err,
                       "there are no tests"));
  EXPECT_TRUE(contains(Here.repair({"src/a b.c", "--no-config"}).Err,
                       "give exactly one of"));
  EXPECT_TRUE(contains(Here.repair({"src/a b.c", "--function-at=1"}).Err,
                       "is in no function"));
  for (const auto &[Text, Message] :
       Cases{{"spec: spec.h\nspeck: 1\n",
              ".clang-relrepair:2:1: error: there is no option 'speck'"},
             {"fix: true\n", "'fix' belongs on the command line"},
             {"format: 2\n", "only format 1"},
             {"seed: many\n", "'many' is no value for 'seed'"},
             {"spec: [a, b]\n", "takes one value"},
             {"spec:\n", "needs a value"},
             {"spec: a\nspec: b\n", "is set twice"},
             {"spec: [a\n", "not YAML"}}) {
    Here.write(".clang-relrepair", Text);
    Done = Here.repair({"src/a b.c"});
    EXPECT_EQ(Done.Status, 1);
    EXPECT_TRUE(contains(Done.Err, Message));
  }
}

TEST(Config, MayNotChooseTheCompilerIfItCameWithASubmission) {
  Project Here;
  Here.write("ada/a.c", "int main(void) {}\n");
  Here.write("ada/.clang-relrepair", "compiler: ./mine\ntests: absent\n");
  // Where the file is accepted, the run gets as far as the missing tests.
  auto ErrorIn = [&](const std::string &Folder, Words Command) {
    Command.insert(Command.begin(), {"env", "-C", Folder, RELREPAIR_TOOL});
    return Here.execute(Command).Err;
  };
  const std::string Refusal = "may not choose the compiler";
  EXPECT_TRUE(contains(ErrorIn(".", {"ada/a.c", "--tests=absent"}), Refusal));
  EXPECT_TRUE(contains(ErrorIn(".", {"--each", "ada/a.c", "--tests=absent",
                                     "--output-dir=out"}) +
                           Here.read("out/a.c.log"),
                       Refusal));
  for (const std::string &Message :
       {ErrorIn(".", {"ada/a.c"}), ErrorIn("ada", {"a.c", "--tests=absent"}),
        ErrorIn(".", {"ada/a.c", "--tests=absent", "--compiler=none"}),
        ErrorIn(".", {"ada/a.c", "--tests=absent",
                      "--config=ada/.clang-relrepair"})})
    EXPECT_TRUE(contains(Message, "cannot read the tests") ||
                contains(Message, "ada/mine"))
        << Message;
}

TEST(Editors, VsCodeMatchesTheFindings) {
  Project Here;
  writeProject(Here);
  llvm::json::Value File = orDie(
      llvm::json::parse(readFile(RELREPAIR_INTEGRATIONS "/vscode/tasks.json")));
  const llvm::json::Object &Task =
      *File.getAsObject()->getArray("tasks")->front().getAsObject();
  Words Command{Task.getString("command")->str()};
  for (const llvm::json::Value &Word : *Task.getArray("args"))
    Command.push_back(replaceAll(
        replaceAll(*Word.getAsString(), "${file}", Here.path("src/a b.c")),
        "${lineNumber}", "6"));
  const llvm::json::Object &Pattern =
      *Task.getObject("problemMatcher")->getObject("pattern");
  const std::regex Matcher(Pattern.getString("regexp")->str(),
                           std::regex::ECMAScript);
  Words Problems;
  std::string Printed = Here.execute(Command).Err;
  for (llvm::StringRef Line : llvm::split(Printed, '\n'))
    if (std::cmatch Groups;
        std::regex_search(Line.begin(), Line.end(), Groups, Matcher)) {
      Problems.emplace_back();
      for (const char *Field :
           {"file", "line", "column", "severity", "message"})
        Problems.back() += Groups[*Pattern.getInteger(Field)].str() + "|";
    }
  EXPECT_EQ(Problems,
            (Words{"src/a b.c|6|12|warning|step 1: replace '/' with '*' "
                   "[arithmetic-operator]|",
                   "spec.h|3|1|warning|still failing for x = -1: RR_CHECK(x < "
                   "0 ? f(x) == x + 2 : g(x) == 3 * x) fails|"}));
}

TEST(Editors, VimFillsItsQuickfixList) {
  Project Here;
  writeProject(Here);
  Here.write("script.vim",
             "source " RELREPAIR_INTEGRATIONS "/vim/relrepair.vim\n"
             "let g:relrepair_program = '" RELREPAIR_TOOL "'\n3\nRelRepair\n"
             "call writefile(map(filter(getqflist(), 'v:val.valid'), "
             "{_, e -> join([bufname(e.bufnr), e.lnum, e.col, e.type], '|')}), "
             "'list')\nqall!\n");
  Here.execute({"vim", "-N", "-n", "-u", "NONE", "-i", "NONE", "-es", "-S",
                "script.vim", "src/a b.c"});
  EXPECT_EQ(Here.read("list"), "src/a b.c|3|12|w\nspec.h|3|1|w\n");
}

TEST(Editors, EmacsVisitsTheFinding) {
  Project Here;
  writeProject(Here);
  Finished Done = Here.execute(
      {"emacs", "--batch", "-Q", "-l",
       std::string(RELREPAIR_INTEGRATIONS) + "/emacs/relrepair.el", "+6",
       "src/a b.c", "--eval",
       "(let ((relrepair-program \"" RELREPAIR_TOOL "\")) (relrepair nil)"
       " (while compilation-in-progress (accept-process-output nil 0.1))"
       " (goto-char 1) (next-error) (set-buffer (window-buffer))"
       " (princ (format \"%s %d %c\" (buffer-name) (line-number-at-pos) "
       "(char-after))))"});
  EXPECT_EQ(Done.Out, "a b.c 6 /") << Done.Err;
}

TEST(Editors, CMakeGetsARepairTarget) {
  Project Here;
  Here.write("f.c", "int f(int x) { return x - 3; }\n");
  Here.write("main.c", "int f(int);\nint main(void) { return f(4) != 7; }\n");
  Here.write(
      "CMakeLists.txt",
      "cmake_minimum_required(VERSION 3.20)\nproject(p C)\nenable_testing()\n"
      "add_executable(run main.c f.c)\nadd_test(run run)\n"
      "include(" RELREPAIR_INTEGRATIONS "/cmake/RelRepair.cmake)\n"
      "relrepair_add_target(FILES f.c OPTIONS --fix --time-limit=400 "
      "--edits=-*,arith*)\n");
  ASSERT_EQ(Here.execute({"cmake", "-Bbuild",
                          std::string("-DRELREPAIR_PROGRAM=") + RELREPAIR_TOOL})
                .Status,
            0);
  Finished Done =
      Here.execute({"cmake", "--build", "build", "--target", "relrepair"});
  EXPECT_EQ(Here.read("f.c"), "int f(int x) { return x + 3; }\n")
      << Done.Out << Done.Err;
}

} // namespace
} // namespace relrepair::testing

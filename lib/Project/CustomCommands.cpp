#include "CustomCommands.h"
#include "ShellScript.h"
#include "relrepair/Support/Files.h"
#include "relrepair/Support/Process.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace relrepair {
namespace {

/// A command with a word that ends in one of these is the build system's own
/// bookkeeping, or only lists the tests of a program.
constexpr StringLiteral RoutineWords[] = {"cmake_echo_color",
                                          "cmake_link_script",
                                          "cmake_depends",
                                          "cmake_transform_depfile",
                                          "cmake_symlink_library",
                                          "cmake_symlink_executable",
                                          "cmake_clean.cmake",
                                          "cmake_clean_target.cmake",
                                          "GoogleTestAddTests.cmake",
                                          "CatchAddTests.cmake",
                                          "doctestAddTests.cmake",
                                          "symbolextractor"};

bool isRoutine(ArrayRef<std::string> Words) {
  StringRef Program = sys::path::filename(Words[0]);
  if (Program == ":" || Program == "rm" || Program.contains("ranlib") ||
      isArchiver(Program))
    return true;
  if (Words.size() > 2 && Words[1] == "-E" &&
      (Words[2] == "rm" || Words[2] == "remove"))
    return true;
  // A compile or a link, possibly behind a launcher or in a Makefile's terms.
  bool NamesSource = is_contained(Words, "-c");
  if (is_contained(Words, "-o") &&
      (isCompilerDriver(Program) ||
       (Words.size() > 1 && isCompilerDriver(Words[1]) &&
        (NamesSource || Program.ends_with("ccache")))))
    return true;
  return any_of(Words, [](StringRef Word) {
    return (Word.starts_with("$(") && Word.ends_with("_FLAGS)")) ||
           any_of(RoutineWords,
                  [&](StringRef Ending) { return Word.ends_with(Ending); });
  });
}

Expected<std::string> ninjaCommands(const Affected &Parts,
                                    const Deadline &Limit) {
  Invocation Query{{buildToolOf(Parts.BuildFolder), "-t", "commands"},
                   Parts.BuildFolder};
  Expected<std::string> OfDefault = outputOf(Query, Limit);
  if (!OfDefault)
    return OfDefault;
  for (const LinkStep &Step : Parts.Steps)
    Query.Words.push_back(Step.Target);
  Expected<std::string> OfSteps = outputOf(Query, Limit);
  if (!OfSteps)
    return OfSteps;
  return *OfDefault + *OfSteps;
}

/// CMake's Makefile2 says which targets need which, and the build.make of each
/// target holds its recipes.
std::string makeCommands(const Affected &Parts) {
  std::string Rules = textOrEmpty(Parts.BuildFolder + "/CMakeFiles/Makefile2");
  StringMap<std::vector<std::string>> Prerequisites;
  for (StringRef Line : split(Rules, '\n'))
    if (auto [Target, Needed] = Line.split(": "); Needed.ends_with("/all"))
      Prerequisites[replaceAll(Target, "\\", "")].push_back(
          replaceAll(Needed, "\\", ""));
  SetVector<StringRef> Targets;
  Targets.insert("all");
  for (const LinkStep &Step : Parts.Steps)
    Targets.insert(Step.Target);
  std::string Commands;
  for (size_t Index = 0; Index < Targets.size(); ++Index) {
    StringRef Target = Targets[Index];
    for (const std::string &Needed : Prerequisites[Target])
      Targets.insert(Needed);
    std::string Recipes =
        textOrEmpty(Parts.BuildFolder + "/" + sys::path::parent_path(Target) +
                    "/build.make");
    for (StringRef Line : split(Recipes, '\n'))
      if (Line.consume_front("\t"))
        Commands += (Line.ltrim('@') + "\n").str();
  }
  return Commands;
}

} // namespace

Expected<std::vector<std::string>>
wordsOfCustomCommands(const Affected &Parts, const Deadline &Limit) {
  Expected<std::string> Script = usesNinja(Parts.BuildFolder)
                                     ? ninjaCommands(Parts, Limit)
                                     : makeCommands(Parts);
  if (!Script)
    return Script.takeError();
  std::vector<std::string> Words;
  for (StringRef Line : split(*Script, '\n'))
    for (const ShellCommand &Command : splitScript(Line, Parts.BuildFolder))
      if (!isRoutine(Command.Words))
        append_range(Words, Command.Words);
  return Words;
}

} // namespace relrepair

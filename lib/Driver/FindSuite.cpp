// Fills in what the user has left to the tool in a project.
#include "Setup.h"
#include "relrepair/Oracles/TestFolder.h"
#include "relrepair/Project/BuildFolder.h"
#include "llvm/Support/Path.h"
#include <cmath>
#include <filesystem>

using namespace llvm;

namespace relrepair {

Expected<Options> withProjectSuite(Options Given) {
  const std::string Near =
      Given.Files.empty()
          ? resolvePath(".")
          : sys::path::parent_path(resolvePath(Given.Files[0])).str();
  if (Given.BuildFolder.empty())
    Given.BuildFolder = findBuildFolder(Near);
  if (sourceFolderOf(Given.BuildFolder).empty())
    return createStringError(
        Twine("give exactly one of --spec, --tests, --gtest, --ctest, --meson "
              "and --test-command, "
              "or run the tool in a project that CMake or Meson has built") +
        (sys::fs::exists("Makefile")
             ? "; with Make, try --test-command='make test'"
             : "; see --help"));
  Given.Meson = usesMeson(Given.BuildFolder);
  Given.CTest = !Given.Meson;
  return Given;
}

std::string commandLineFor(const Options &Given, const Program &Files) {
  auto Shown = [](const std::string &Path) {
    std::error_code Ignored;
    return std::filesystem::proximate(Path, Ignored).string();
  };
  std::vector<std::string> Words{"clang-relrepair"};
  for (const SourceFile &File : Files)
    Words.push_back(Shown(File.Path));
  if (!Given.BuildFolder.empty())
    Words.insert(Words.end(), {"-p", Shown(Given.BuildFolder)});
  if (Given.CTest || Given.Meson)
    Words.emplace_back(Given.CTest ? "--ctest" : "--meson");
  auto Add = [&](const char *Option, const std::string &Value) {
    if (!Value.empty())
      Words.push_back(Option + Value);
  };
  Add("--gtest=", Given.GoogleTest);
  Add("--build-command=", Given.BuildCommand);
  for (const std::string &Command : Given.TestCommands)
    Add("--test-command=", Command);
  Add("--test-filter=", Given.TestFilter);
  Add("--time-limit=",
      std::to_string(static_cast<uint64_t>(std::ceil(Given.TimeLimit))));
  return quotedArguments({"", std::move(Words)});
}

} // namespace relrepair

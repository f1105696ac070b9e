// A temporary folder of sources and tests for the tool to work on.
#ifndef RELREPAIR_TEST_SUPPORT_PROJECT_H
#define RELREPAIR_TEST_SUPPORT_PROJECT_H

#include "relrepair/Driver/Driver.h"
#include "gtest/gtest.h"

namespace relrepair::testing {

/// Ends the test program with the error's message if there is one.
template <typename Value> Value orDie(llvm::Expected<Value> Made) {
  return llvm::ExitOnError("unexpected error: ")(std::move(Made));
}

/// The error's message, or "" if there is a value.
template <typename Value> std::string errorOf(llvm::Expected<Value> Made) {
  return Made ? "" : llvm::toString(Made.takeError());
}

struct Finished {
  int Status;
  std::string Out;
  std::string Err;
};

using Cases = std::vector<std::pair<std::string, std::string>>;

using Words = std::vector<std::string>;

class Project {
public:
  Project();

  std::string path(llvm::StringRef Name) const;
  /// Creates the folders that \p Name needs, and gives its path.
  std::string write(llvm::StringRef Name, llvm::StringRef Text) const;
  std::string read(llvm::StringRef Name) const;
  /// Copies a folder of inputs/ here.
  void copyInput(llvm::StringRef Name) const;

  /// Options for \p Source, judged by a spec with this body or by tests.
  Options withSpec(llvm::StringRef Name, llvm::StringRef Source,
                   llvm::StringRef Body) const;
  Options withTests(llvm::StringRef Name, llvm::StringRef Source,
                    const Cases &Tests) const;

  /// Runs a program in this folder. "clang-relrepair" is the one just built.
  Finished execute(Words Command) const;
  /// Runs that one, with time to spare.
  Finished repair(Words Arguments) const;
  /// Configures and builds this folder in `build`.
  void buildWithCMake(Words Configuration) const;

private:
  std::unique_ptr<Scratch> Folder;
};

/// Options for a folder of inputs/ with one source and a spec.
Options inputOptions(llvm::StringRef Source, llvm::StringRef Spec = "spec.h");

std::string readFile(const llvm::Twine &Path);
std::string patchedText(const Result &Found, unsigned File = 0);
/// The number of competent states after each step.
std::vector<unsigned> pathOf(const Result &Found);

/// The states that the unedited program passes.
Domain baseDomain(const Options &Given);

/// Whether the JSON text \p Actual has all that \p Wanted has. Objects may have
/// more fields.
::testing::AssertionResult hasFields(llvm::StringRef Actual,
                                     llvm::StringRef Wanted);

::testing::AssertionResult contains(llvm::StringRef Text, llvm::StringRef Part);

} // namespace relrepair::testing

#endif

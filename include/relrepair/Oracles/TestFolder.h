// Reads tests from a folder, in any of the usual layouts, and adds to it.
#ifndef RELREPAIR_ORACLES_TESTFOLDER_H
#define RELREPAIR_ORACLES_TESTFOLDER_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/Error.h"
#include <optional>
#include <string>
#include <vector>

namespace relrepair {

struct Test {
  std::string Name;
  std::vector<std::string> Arguments;
  std::string Input;
  std::optional<std::string> Expected;
};

/// The tests in \p Folder, in natural order. If it has none of its own, its
/// subfolders are read as groups, whose tests are named `GROUP/NAME`. Files
/// that fit no layout are ignored. An expected output with no input, or no test
/// at all, is an error.
llvm::Expected<std::vector<Test>> readTests(llvm::StringRef Folder);

/// The files that readTests() takes from groups; none if \p Folder has tests of
/// its own, or cannot be read.
std::vector<std::string> groupedTestFiles(llvm::StringRef Folder);

/// Gives a test that was saved on Windows the line ends that a program would
/// see there.
void useUnixLines(Test &Saved);

/// The arguments of \p Given as a shell would need them.
std::string quotedArguments(const Test &Given);

/// Adds \p Tests to \p Folder, named by their inputs. No file is overwritten.
llvm::Error saveTests(llvm::ArrayRef<Test> Tests, std::string Folder);

} // namespace relrepair

#endif

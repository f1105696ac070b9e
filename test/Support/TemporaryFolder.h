// A folder that a test writes files into and runs programs in.
#ifndef RELREPAIR_TEST_SUPPORT_TEMPORARYFOLDER_H
#define RELREPAIR_TEST_SUPPORT_TEMPORARYFOLDER_H

#include "relrepair/Support/Scratch.h"
#include "llvm/Support/Error.h"
#include <memory>
#include <string>
#include <vector>

namespace relrepair::testing {

/// Ends the test program with the error's message if there is one.
template <typename Value> Value orDie(llvm::Expected<Value> ValueOrError) {
  return llvm::ExitOnError("unexpected error: ")(std::move(ValueOrError));
}

/// What a process left behind.
struct Finished {
  /// The exit status; negative if a signal ended the process.
  int Status;
  std::string Out;
  std::string Err;
};

/// The words of a command line.
using Words = std::vector<std::string>;

/// The folder and its contents are removed with this object.
class TemporaryFolder {
public:
  TemporaryFolder();

  std::string path(llvm::StringRef Name) const;
  /// Creates the folders that \p Name needs, and returns its path.
  std::string write(llvm::StringRef Name, llvm::StringRef Text) const;
  std::string read(llvm::StringRef Name) const;

  /// Runs a program in this folder, with \p Input on its stdin. The name
  /// "clang-relrepair" stands for the tool that was just built.
  Finished execute(Words Command, llvm::StringRef Input = "") const;

private:
  std::unique_ptr<Scratch> Folder;
};

/// The file's contents, or "" if it cannot be read.
std::string readFile(const llvm::Twine &Path);

} // namespace relrepair::testing

#endif

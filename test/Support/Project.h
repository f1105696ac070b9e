// A temporary folder of sources and tests for the tool to work on.
#ifndef RELREPAIR_TEST_SUPPORT_PROJECT_H
#define RELREPAIR_TEST_SUPPORT_PROJECT_H

#include "Support/TemporaryFolder.h"
#include "relrepair/Driver/Driver.h"
#include "gtest/gtest.h"

namespace relrepair::testing {

/// The error's message, or "" if there is a value.
template <typename Value>
std::string errorOf(llvm::Expected<Value> ValueOrError) {
  return ValueOrError ? "" : llvm::toString(ValueOrError.takeError());
}

/// Tests, each as its stdin and its expected stdout.
using Cases = std::vector<std::pair<std::string, std::string>>;

class Project : public TemporaryFolder {
public:
  /// Copies a folder of inputs/ here.
  void copyInput(llvm::StringRef Name) const;

  /// Options for \p Source, judged by a spec with this body or by tests.
  Options withSpec(llvm::StringRef Name, llvm::StringRef Source,
                   llvm::StringRef Body) const;
  Options withTests(llvm::StringRef Name, llvm::StringRef Source,
                    const Cases &Tests) const;

  /// Runs the tool here, with a time limit that no test should reach.
  Finished repair(Words Arguments) const;
  /// Configures and builds this folder in `build`.
  void buildWithCMake(Words Configuration) const;
};

/// Options for a folder of inputs/ with one source and a spec.
Options inputOptions(llvm::StringRef Source, llvm::StringRef Spec = "spec.h");

/// The text of one file with the reported patch applied.
std::string patchedText(const Result &Found, unsigned File = 0);
/// The number of competent states after each step.
std::vector<unsigned> pathOf(const Result &Found);

/// The edits of the session's original program.
EditCatalog catalogOf(const Session &Open, std::vector<Mismatch> Printed = {});

/// The states that the unedited program passes.
Domain baseDomain(const Options &Given);

/// Whether the JSON text \p Actual has every field and value of \p Wanted. Its
/// objects may have more fields.
::testing::AssertionResult hasFields(llvm::StringRef Actual,
                                     llvm::StringRef Wanted);

::testing::AssertionResult contains(llvm::StringRef Text, llvm::StringRef Part);

} // namespace relrepair::testing

#endif

// The sources in Harness/, which are linked with generated programs.
#ifndef RELREPAIR_TEST_CLAIMS_HARNESS_H
#define RELREPAIR_TEST_CLAIMS_HARNESS_H

#include "Support/TemporaryFolder.h"

namespace relrepair::testing::claims {

/// Compiles each source once, for all the cases of a test.
class Harness {
public:
  /// The folder that holds the independent <relrepair/spec.h>.
  static std::string includeFolder();
  /// The path of the object that GCC makes of \p Source.
  std::string object(llvm::StringRef Source) const;

private:
  TemporaryFolder Objects;
};

/// Runs a command that has to succeed for a case to be judged at all.
llvm::Expected<std::string> mustRun(const TemporaryFolder &Folder,
                                    const Words &Command);

} // namespace relrepair::testing::claims

#endif

// Finds what a version of a case's program does on every state, with GCC alone.
#ifndef RELREPAIR_TEST_CLAIMS_BRUTEFORCE_H
#define RELREPAIR_TEST_CLAIMS_BRUTEFORCE_H

#include "Claims/Behavior.h"
#include "Claims/Case.h"

namespace relrepair::testing::claims {

enum class BuildMode {
  Plain,
  /// Undefined behaviour fails a state, as far as GCC can detect it.
  TrapUndefined,
};

class BruteForce {
public:
  BruteForce(const Case &Subject, const Harness &Support, BuildMode Mode)
      : Subject(Subject), Support(Support), Mode(Mode) {}

  /// Builds and runs each text once. The result lives as long as this object.
  llvm::Expected<const Behavior &> behaviorOf(const std::string &Text);
  llvm::Expected<Behavior> heldOutBehaviorOf(const std::string &Text);

private:
  /// Returns the path of the executable.
  llvm::Expected<std::string> build(const std::string &Text);
  Behavior runTests(const std::string &Executable,
                    llvm::ArrayRef<TestRun> Tests) const;

  const Case &Subject;
  const Harness &Support;
  BuildMode Mode;
  TemporaryFolder Folder;
  /// Both by the program's text.
  std::map<std::string, std::string> Executables;
  std::map<std::string, Behavior> Behaviors;
};

} // namespace relrepair::testing::claims

#endif

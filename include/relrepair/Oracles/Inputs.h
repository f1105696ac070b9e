// Makes new inputs that are like those of the tests.
#ifndef RELREPAIR_ORACLES_INPUTS_H
#define RELREPAIR_ORACLES_INPUTS_H

#include "relrepair/Oracles/TestFolder.h"
#include "llvm/ADT/ArrayRef.h"

namespace relrepair {

/// The constants of the program that reads the inputs.
struct InputClues {
  /// Those that it compares values with.
  std::vector<int64_t> Numbers;
  std::string Characters;
  /// Its string literals, without their quotes.
  std::vector<std::string> Strings;
};

/// Up to \p Count new inputs of the same form as those of \p Tests. The first
/// half stays within the values that the tests use, and the rest goes a little
/// beyond.
std::vector<Test> deriveInputs(llvm::ArrayRef<Test> Tests, size_t Count,
                               uint64_t Seed, const InputClues &Clues = {});

/// Whether several tests differ only in the order of the words on their last
/// line, and all such tests expect the same output.
bool ignoresOrder(llvm::ArrayRef<Test> Tests);
/// \p Given, and then that input with other orders of its last line.
std::vector<Test> reorderings(const Test &Given, uint64_t Seed);

} // namespace relrepair

#endif

// Random programs with seeded faults.
#ifndef RELREPAIR_TEST_CLAIMS_PROGRAMS_H
#define RELREPAIR_TEST_CLAIMS_PROGRAMS_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"
#include <random>
#include <string>

namespace relrepair::testing::claims {

/// Makes the same choices for a seed with every compiler and library, provided
/// that no expression makes two of them in an unspecified order.
class Random {
public:
  explicit Random(unsigned Seed) : Engine(Seed) {}

  unsigned below(size_t Bound) { return Engine() % Bound; }
  bool oneIn(unsigned Count) { return below(Count) == 0; }
  /// Replaces each `$[a | b | c]` in \p Text by one of its alternatives.
  std::string expand(llvm::StringRef Text);
  /// Expands one of \p Texts.
  std::string expandOneOf(llvm::ArrayRef<llvm::StringRef> Texts) {
    return expand(Texts[below(Texts.size())]);
  }

private:
  std::mt19937 Engine;
};

/// What a function `int f(int x, int y)` may do when it is faulty.
enum class FunctionKind {
  Returns,       ///< It has no loop, and returns a wrong value.
  Crashes,       ///< It has no loop, and may crash.
  Hangs,         ///< It has a loop, which may not end.
  Exits,         ///< It may end the process with status 0.
  Throws,        ///< It may throw, and so is C++.
  ExitsIfEdited, ///< No small edit mends it, but one makes it exit with 0.
  ReadsArray,    ///< Its parameters are `const int *a, int n`.
  ReadsString,   ///< Its parameter is `const char *s`.
};

/// Functions named f0, f1 and so on, with places where faults can be seeded.
class ProgramTemplate {
public:
  /// Adds a random function. Its number is the count of those before it.
  void add(FunctionKind Kind, Random &Choices);
  unsigned size() const { return Count; }

  /// The functions with no fault, named by \p Prefix and their number.
  std::string correct(llvm::StringRef Prefix) const;
  /// The functions with up to \p Faults faults.
  std::string faulty(unsigned Faults, Random &Choices) const;

private:
  std::string Text;
  unsigned Count = 0;
};

} // namespace relrepair::testing::claims

#endif

// Whole programs with one fault each, for the families that need more than a
// function of two numbers.
#ifndef RELREPAIR_TEST_EDITS_PROGRAMCASES_H
#define RELREPAIR_TEST_EDITS_PROGRAMCASES_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"
#include <string>

namespace relrepair::testing {

struct ProgramCase {
  const char *Family;
  const char *FileName;
  /// It is run on a few numbers from 0 to 12, which it finds in `n`.
  const char *Declarations;
  const char *Body;
};

llvm::ArrayRef<ProgramCase> programCases();

/// \p Marked with one side of each {{faulty@right}}.
std::string sideOfMarks(llvm::StringRef Marked, bool Right);

} // namespace relrepair::testing

#endif

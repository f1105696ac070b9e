// Whole programs with one fault each, for the families that need more than a
// function of two numbers.
#ifndef RELREPAIR_TEST_EDITS_PROGRAMCASES_H
#define RELREPAIR_TEST_EDITS_PROGRAMCASES_H

#include "Support/Project.h"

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
std::string programOf(const ProgramCase &Tested, bool Right);
/// Options for the faulty side, with the right one as its reference.
Options againstReference(const Project &Here, const ProgramCase &Tested);

} // namespace relrepair::testing

#endif

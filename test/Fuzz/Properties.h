// What must hold of each of the project's own parsers, whatever it is given.
#ifndef RELREPAIR_TEST_FUZZ_PROPERTIES_H
#define RELREPAIR_TEST_FUZZ_PROPERTIES_H

#include "llvm/ADT/StringRef.h"
#include <vector>

namespace relrepair::testing {

struct Property {
  llvm::StringRef Name;
  bool (*Holds)(llvm::StringRef Input);
  /// Fragments of the syntax, from which random inputs are put together.
  std::vector<llvm::StringRef> Pieces;
};

std::vector<Property> parserProperties();

} // namespace relrepair::testing

#endif

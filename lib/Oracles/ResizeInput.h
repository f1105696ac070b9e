// Changes a count in an input together with what it counts.
#ifndef RELREPAIR_LIB_ORACLES_RESIZEINPUT_H
#define RELREPAIR_LIB_ORACLES_RESIZEINPUT_H

#include "InputShape.h"
#include <random>

namespace relrepair::inputs {

/// A count on the first line, and what it is the size of in every test.
struct Dimension {
  size_t Column;
  /// It is the number of lines after the first.
  bool CountsRows = true;
  /// The lines that have so many words, and those whose one word has so many
  /// characters.
  std::set<size_t> Lists, Strings;
  /// The number of lines varies, and line 1 stands for all after the first.
  bool HasRows = false;
  int64_t Min = INT64_MAX, Max = 0;
};

std::vector<Dimension> dimensionsOf(llvm::ArrayRef<SplitInput> Sources);

/// Drops or repeats parts of \p Input, so that \p Which becomes \p Size.
void resize(SplitInput &Input, const Dimension &Which, size_t Size,
            std::mt19937_64 &Random);

} // namespace relrepair::inputs

#endif

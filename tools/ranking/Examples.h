// Turns known fixes into choices that a ranking should get right.
#ifndef RELREPAIR_TOOLS_RANKING_EXAMPLES_H
#define RELREPAIR_TOOLS_RANKING_EXAMPLES_H

#include "relrepair/Ranking/Features.h"
#include <array>
#include <optional>
#include <string>
#include <vector>

namespace relrepair::ranking {

/// Edits or patches that have the same features.
struct Option {
  std::vector<FeatureVector::Entry> Features;
  unsigned Count = 0;
  /// How many of them are right.
  unsigned Right = 0;
};

/// At least one option is right.
using Example = std::vector<Option>;

/// All edits of the file `before.*` in \p Folder. Those that give `after.*`,
/// but for white space, are right. Nothing if no single edit does.
std::optional<Example> editsIn(const std::string &Folder,
                               llvm::ArrayRef<std::string> Flags);

/// The patches of the file `pool.json` in \p Folder, which --pool has written.
/// Nothing unless some pass the held-out tests and some fail them.
std::optional<Example> poolIn(const std::string &Folder);

} // namespace relrepair::ranking

#endif

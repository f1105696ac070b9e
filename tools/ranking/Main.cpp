// Fits the ranking weights to known fixes, and prints lib/Ranking/Weights.def.
#include "Fit.h"
#include "relrepair/Support/Files.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/raw_ostream.h"

using namespace llvm;
using namespace relrepair;
using namespace relrepair::ranking;

namespace {

constexpr char Usage[] =
    R"(usage: relrepair-train FOLDER [-- compiler flags] > lib/Ranking/Weights.def

Each subfolder of FOLDER is one fix, with the files before.c and after.c (or
.cpp). It may also hold a pool.json, from clang-relrepair --pool --held-out.
)";

/// Every so manyth example is kept from a trial fit, which it then scores.
constexpr size_t HeldOutStride = 4;

Model fit(Model Start, ArrayRef<Example> Examples, bool OfPatches) {
  if (Examples.empty())
    return Start;
  std::vector<Example> Seen;
  std::vector<Example> HeldOut;
  for (auto [Index, Options] : enumerate(Examples))
    (Index % HeldOutStride == HeldOutStride - 1 ? HeldOut : Seen)
        .push_back(Options);
  if (!HeldOut.empty()) {
    const Model Before = withBestScale(Start, Seen);
    const Model After = withBestWeights(Before, Seen, OfPatches);
    errs() << formatv(
        "{0}: on {1} held-out examples, the loss goes from {2:F2} "
        "to {3:F2} bits, and the first is right in {4:P0} and "
        "then {5:P0}; {6:F1} bits for a unit of cost\n",
        OfPatches ? "pools" : "edits", HeldOut.size(),
        meanLoss(Before, HeldOut), meanLoss(After, HeldOut),
        topShare(Before, HeldOut), topShare(After, HeldOut),
        Before.BitsPerCost);
  }
  return withBestWeights(withBestScale(Start, Examples), Examples, OfPatches);
}

} // namespace

int main(int Count, const char **Words) {
  if (Count < 2 || Words[1][0] == '-' ||
      (Count > 2 && StringRef(Words[2]) != "--")) {
    errs() << Usage;
    return 1;
  }
  const std::vector<std::string> Flags(Words + std::min(Count, 3),
                                       Words + Count);
  std::vector<Example> Edits;
  std::vector<Example> Pools;
  for (const std::string &Name : namesIn(Words[1])) {
    const std::string Folder = resolvePath(Name, Words[1]);
    if (std::optional<Example> Found = editsIn(Folder, Flags))
      Edits.push_back(std::move(*Found));
    if (std::optional<Example> Found = poolIn(Folder))
      Pools.push_back(std::move(*Found));
  }
  if (Edits.empty() && Pools.empty()) {
    errs() << "relrepair-train: error: no subfolder of '" << Words[1]
           << "' has a fix that one edit makes, or a pool to learn from\n";
    return 1;
  }
  const Model Fitted = fit(fit(Model(), Edits, false), Pools, true);
  outs() << formatv(
      "// The weights of the features in Ranking/Features.def, as "
      "relrepair-train has\n// fitted them to {0} fixes and {1} "
      "pools. See docs/ranking.md.\n",
      Edits.size(), Pools.size());
  for (auto [Index, Weight] : enumerate(Fitted.Weights))
    outs() << formatv("WEIGHT({0}, {1:F2})\n",
                      nameOf(static_cast<Feature>(Index)), Weight);
  return 0;
}

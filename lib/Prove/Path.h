// The runs of a spec that have taken one way, or several that have met again.
#ifndef RELREPAIR_LIB_PROVE_PATH_H
#define RELREPAIR_LIB_PROVE_PATH_H

#include "MemoryObject.h"
#include <memory>

namespace llvm {
class Value;
} // namespace llvm

namespace relrepair::prove {

struct Path {
  /// Narrows the path to the states for which \p Test holds.
  void assume(const z3::expr &Test);
  bool isImpossible() const {
    return !Conditions.empty() && Conditions.back().is_false();
  }
  /// The test for the states that take this path.
  z3::expr condition(z3::context &Z3) const;
  /// The object, no longer shared with another path.
  MemoryObject &writable(ObjectId Id);
  /// Takes in \p Other, which has reached the same point. Gives false, and does
  /// nothing, if the two must stay apart.
  bool absorb(const Path &Other, z3::context &Z3);

  std::vector<z3::expr> Conditions;
  /// A global is here only once some path has written to it.
  std::map<ObjectId, std::shared_ptr<MemoryObject>> Memory;
  /// The first contents of the globals, which all paths share.
  const std::map<ObjectId, std::shared_ptr<MemoryObject>> *Initial = nullptr;
  /// Of the running function.
  std::map<const llvm::Value *, Term> Registers;
  std::vector<ObjectId> Locals;
  /// For each loop around the path, the outermost first, the last pass in
  /// which the draws have decided whether it ends. Passes count from 1.
  std::vector<unsigned> LoopDecisions;
  /// The number of draws so far, and the lengths and sizes among their effects.
  /// Paths that differ in these stay apart, which keeps offsets constant.
  unsigned Draws = 0;
  std::vector<uint64_t> Sizes;
};

} // namespace relrepair::prove

#endif

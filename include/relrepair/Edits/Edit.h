// One candidate change to a program.
#ifndef RELREPAIR_EDITS_EDIT_H
#define RELREPAIR_EDITS_EDIT_H

#include "relrepair/Patch/Patch.h"
#include "relrepair/Runtime/Protocol.h"
#include "llvm/ADT/SmallVector.h"
#include <array>
#include <memory>

namespace relrepair {

struct Node;

/// Likely edits are few and tried first. Broad ones combine what is in scope.
enum class Tier : uint8_t { Likely, Broad };

enum class Placement : uint8_t { Within, Before, After };

/// Code that the schema runs in place of an edit's own text. It must mean the
/// same, but may read the edit's Arguments, so that many edits share it.
struct StandIn {
  /// Followed by a digit, stands for that argument as a `long long`.
  static constexpr char ArgumentMark = '\x01';

  const Node *At = nullptr;
  Placement Where = Placement::Within;
  /// What Text replaces inside At. Before and After insert a statement.
  Range Span;
  std::string Text;
};

using StandIns = std::shared_ptr<const std::vector<StandIn>>;

/// A synthesized condition, as one of the many that fit the same hole.
enum class Decision : uint8_t { None, Computed, AlwaysTrue, AlwaysFalse };

struct Edit {
  llvm::StringRef Kind; ///< The family's name.
  llvm::SmallVector<Replacement, 1> Replacements;
  /// How unlikely it is that a person meant this, in rough bits.
  float Cost = 0;
  /// A node that holds all the replacements. Null for edits at file level.
  const Node *Scope = nullptr;
  /// Null if the schema can hold the replacements themselves.
  StandIns Code;
  std::array<int64_t, protocol::ArgumentCount> Arguments{};
  /// Nonzero and equal for edits that mend the same slip in different places.
  uint64_t Mistake = 0;
  /// AlwaysTrue and AlwaysFalse edits only probe a hole. They have no text.
  Decision Decides = Decision::None;
  /// Equal for conditions that fill the same hole.
  unsigned Hole = 0;

  bool conflictsWith(const Edit &Other) const {
    return llvm::any_of(Replacements, [&](const Replacement &Own) {
      return llvm::any_of(Other.Replacements, [&](const Replacement &Part) {
        return conflict(Own, Part);
      });
    });
  }
  float cost() const { return Cost; }
  Change asChange() const {
    return {Kind, {Replacements.begin(), Replacements.end()}, Cost, Mistake};
  }
  bool isProbe() const { return Decides > Decision::Computed; }
};

/// What a failing test printed, and what it should have printed.
struct Mismatch {
  std::string Actual;
  std::string Expected;
};

} // namespace relrepair

#endif

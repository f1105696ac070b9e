// One candidate change to a program.
#ifndef RELREPAIR_EDITS_EDIT_H
#define RELREPAIR_EDITS_EDIT_H

#include "relrepair/Patch/Patch.h"
#include "relrepair/Ranking/Features.h"
#include "relrepair/Runtime/Protocol.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SmallVector.h"
#include <array>
#include <memory>

namespace relrepair {

struct Node;

/// Likely edits are few, and are tried first. Broad edits are built from the
/// variables and constants in scope, so there are many more of them.
enum class Tier : uint8_t { Likely, Broad };

/// Where a stand-in's text goes, relative to its node.
enum class Placement : uint8_t { Within, Before, After };

/// Code that the schema runs in place of an edit's own text. It must mean the
/// same, but may read the edit's Arguments, so that many edits share it.
struct StandIn {
  /// In Text, this byte and a digit stand for the argument with that index, as
  /// a `long long`.
  static constexpr char ArgumentMark = '\x01';

  const Node *At = nullptr;
  Placement Where = Placement::Within;
  /// For Placement::Within, the part of At that Text replaces. The other
  /// placements insert Text as a statement.
  Range Span;
  std::string Text;
};

/// The stand-ins of one edit, which are all switched on together.
using StandIns = std::shared_ptr<const std::vector<StandIn>>;

/// How an edit decides the condition in a hole, which is a place where
/// synthesized conditions are tried. Computed is one such condition. The last
/// two are probes: they have no text, and force the outcome to find out whether
/// any condition could help there.
enum class Decision : uint8_t { None, Computed, AlwaysTrue, AlwaysFalse };

/// A way in which a run fails to reach its end. Undefined behaviour is a crash.
enum class Mishap : uint8_t { None, Crash, Hang };

struct Edit {
  llvm::StringRef Kind; ///< The family's name.
  llvm::SmallVector<Replacement, 1> Replacements;
  /// What is true of the edit, for ranking.
  FeatureVector Features;
  /// A node that holds all the replacements. Null for edits at file level.
  const Node *Scope = nullptr;
  /// What the schema runs for this edit. If null, it runs the replacements.
  StandIns Code;
  /// The values that Code reads at run time.
  std::array<int64_t, protocol::ArgumentCount> Arguments{};
  /// Nonzero and equal for edits that mend the same slip in different places.
  uint64_t Mistake = 0;
  Decision Decides = Decision::None;
  /// Nonzero and equal for the conditions and probes of one hole.
  unsigned Hole = 0;
  /// Unless it is none, the edit is of use only where a run meets this.
  Mishap Prevents = Mishap::None;

  bool conflictsWith(const Edit &Other) const {
    return llvm::any_of(Replacements, [&](const Replacement &Part) {
      return llvm::any_of(Other.Replacements,
                          [&](const Replacement &OtherPart) {
                            return conflict(Part, OtherPart);
                          });
    });
  }
  /// How unlikely it is that a person meant this edit, roughly in bits.
  float cost() const { return Features.cost(); }
  Change asChange() const {
    return {
        Kind, {Replacements.begin(), Replacements.end()}, Features, Mistake};
  }
  bool isProbe() const { return Decides > Decision::Computed; }
};

/// What a failing test printed, and what it should have printed.
struct Mismatch {
  std::string Actual;
  std::string Expected;
  std::string Input;
};

} // namespace relrepair

#endif

// Inserts, removes and moves whole statements, keeping the file's layout.
#ifndef RELREPAIR_LIB_EDITS_LAYOUT_H
#define RELREPAIR_LIB_EDITS_LAYOUT_H

#include "Proposer.h"

namespace relrepair::edits {

/// A place where a statement can be put.
struct Gap {
  enum class Side : uint8_t { Before, After, AsElse };

  const Node *Anchor; ///< The statement that it adjoins.
  Side Placed;

  Point point() const {
    return Placed == Side::Before ? Point::before(*Anchor)
                                  : Point::after(*Anchor);
  }
  /// The stand-in that runs \p Statement here.
  StandIn standIn(llvm::StringRef Statement) const;
  /// That stand-in alone, as a value for Edit::Code.
  StandIns code(llvm::StringRef Statement) const;
};

/// The statement \p Distance places on in the same block, or null.
const Node *sibling(const Node &Statement, int Distance);
/// Whether an `else` written after \p Statement would belong to it.
bool takesElse(const Node &Statement);

/// The reachable gaps that belong to \p Statement: after it, and before it if
/// it opens a block. Each gap of a function belongs to one statement.
llvm::SmallVector<Gap, 2> gapsOf(const Node &Statement);

llvm::StringRef indentationOf(const Node &Statement, const Proposer &Out);

/// Puts \p Statement, whose later lines are indented from column one, at
/// \p Where. Adds braces to a bare body.
llvm::SmallVector<Replacement, 2>
insertion(Gap Where, llvm::StringRef Statement, const Proposer &Out);

/// Proposes that insertion, with a stand-in of its own.
Edit &proposeInsertion(Gap Where, llvm::StringRef Statement,
                       const FeatureVector &Features, Proposer &Out);

/// \p Head, such as `if (x)`, with \p Statements as its body. The later lines
/// of all are indented from column one.
std::string withBody(llvm::StringRef Head,
                     llvm::ArrayRef<std::string> Statements,
                     const Proposer &Out);

/// \p Text with its later lines indented to stand in place of \p Statement.
std::string indentedAs(const Node &Statement, llvm::StringRef Text,
                       const Proposer &Out);

/// An #include of the first of \p Headers, unless \p File names one of them.
std::optional<Replacement> inclusion(unsigned File,
                                     llvm::ArrayRef<llvm::StringRef> Headers,
                                     const Proposer &Out);

/// Removes \p Statement, with its line if nothing else is on it.
Replacement removal(const Node &Statement, const Proposer &Out);

/// The text of \p Statement, its later lines indented from column one.
std::string unindented(const Node &Statement, const Proposer &Out);
/// The same for \p Text, which is a variation of that text.
std::string unindented(const Node &Statement, llvm::StringRef Text,
                       const Proposer &Out);

/// Proposes to move \p Statement to \p Target, if its names and jumps are valid
/// there.
void proposeMove(const Node &Statement, Gap Target,
                 const FeatureVector &Features, Proposer &Out);

} // namespace relrepair::edits

#endif

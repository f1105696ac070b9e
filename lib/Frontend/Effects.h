// Estimates what an expression reads and changes, through calls too.
//
// The estimate knows no aliases but those that a call's arguments make. It
// serves to explain a difference that runs have shown, and proves nothing.
#ifndef RELREPAIR_LIB_FRONTEND_EFFECTS_H
#define RELREPAIR_LIB_FRONTEND_EFFECTS_H

#include "relrepair/Frontend/SyntaxTree.h"
#include "llvm/ADT/StringMap.h"
#include <map>
#include <set>

namespace relrepair {

/// One read or change of a variable, or of the C library's state.
struct Access {
  /// The variable's name, or words such as "the input".
  llvm::StringRef Name;
  /// Null for the library's state and for globals, which go by their names
  /// because each unit has its own symbols.
  const Symbol *Variable = nullptr;
  bool IsLibraryState = false;
  /// It reaches an element or a pointee, and not the variable itself.
  bool Indirect = false;
  /// The expression that names the accessed part. Empty if it may be any part.
  llvm::StringRef Part;
  bool Writes = false;
  /// It happens inside a called function.
  bool InCall = false;

  /// Whether both may reach the same memory, with at least one changing it.
  bool conflictsWith(const Access &Other) const;
  /// Orders by name first.
  bool operator<(const Access &Other) const;
};

using Effects = std::set<Access>;

class EffectAnalysis {
public:
  explicit EffectAnalysis(const SyntaxTree &Tree);

  /// All that evaluating \p Code may do.
  const Effects &effectsOf(const Node &Code);
  /// What it takes to find the object that \p Target names, without reading it.
  Effects addressEffectsOf(const Node &Target);

private:
  Effects compute(const Node &Code);
  void addCall(const Node &Call, Effects &Found);
  void addUserCall(const Node &Call, const Node &Definition, Effects &Found);

  /// The functions that have a body, by their qualified names.
  llvm::StringMap<llvm::SmallVector<const Node *, 1>> Definitions;
  /// What each function does when it is called, in its own terms.
  std::map<const Node *, Effects> Summaries;
  /// The results of effectsOf() under the present summaries.
  std::map<const Node *, Effects> Known;
};

/// The access that reads \p Target, if that is a variable or a part of one.
std::optional<Access> accessTo(const Node &Target);

/// The function that \p Call names, or null if it is not a direct call.
const Symbol *calleeOf(const Node &Call);

/// Whether \p Variable is a local that is declared `static` or `extern`.
bool outlivesItsCall(const Symbol &Variable);

/// Whether \p Variable is declared with a `&`.
bool isReference(const Symbol &Variable);

} // namespace relrepair

#endif

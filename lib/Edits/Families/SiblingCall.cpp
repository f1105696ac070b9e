// sibling-call: calls another function of the same type.
#include "../Proposer.h"
#include "../Syntax.h"
#include "../Visitors.h"
#include "llvm/ADT/StringExtras.h"

namespace relrepair::edits {
namespace {

/// Library functions that one header declares and that are easily confused.
constexpr llvm::StringLiteral LibrarySiblings[] = {
    "min max",
    "fmin fmax",
    "min_element max_element",
    "lower_bound upper_bound",
    "floor ceil round",
    "sin cos tan",
    "log log2 log10",
    "abs labs llabs",
    "toupper tolower",
    "isupper islower isalpha isdigit isalnum isspace",
    "strchr strrchr",
    "strcpy strcat",
    "front back",
    "find rfind",
};

} // namespace

void siblingCall(const Node &At, Proposer &Out) {
  if (At.Part != Role::Callee || !At.Named || At.Token.empty() ||
      At.Named->Kind != SymbolKind::Function)
    return;
  if (!At.Named->Declaration && At.Named->FromLibrary) {
    // Of the library's classes, only strings can be searched backwards.
    if (At.Token == "find" &&
        !llvm::StringRef(At.Named->QualifiedName).contains("basic_string"))
      return;
    for (llvm::StringRef Group : LibrarySiblings)
      if (llvm::is_contained(llvm::split(Group, ' '), At.Token))
        for (llvm::StringRef Name : llvm::split(Group, ' '))
          Out.retype(At, Name, Feature::LibraryCalleeReplaced);
    return;
  }
  // A function from the project's headers is in the tree only if the edited
  // files use it.
  auto IsCallable = [&](const Symbol &Other) {
    // A constructor has the name of its class.
    if (llvm::StringRef(Other.QualifiedName)
            .ends_with(Other.Name + "::" + Other.Name))
      return false;
    if (!isAccessible(Other, At) ||
        Other.Callable.HasThis != At.Named->Callable.HasThis)
      return false;
    const Node *Declared = Other.Declaration;
    if (!Declared)
      return !Other.FromLibrary && llvm::all_of(Other.Name, isWordLetter);
    return Declared->Token == Other.Name &&
           (At.is(NodeKind::Member) || Declared->File != At.File ||
            Declared->Span.Begin < At.Span.Begin);
  };
  for (const Symbol &Other : Out.tree().Symbols)
    if (Other.Kind == SymbolKind::Function &&
        Other.ValueType == At.Named->ValueType &&
        Other.Family == At.Named->Family && Other.Name != "main" &&
        (!At.Function || &Other != At.Function->Named) && IsCallable(Other))
      Out.retype(At, Other.Name, Feature::ProgramCalleeReplaced);
}

} // namespace relrepair::edits

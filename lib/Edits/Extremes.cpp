#include "Extremes.h"
#include "Syntax.h"

namespace relrepair::edits {
namespace {

/// Whether the assignment \p Update takes a value that is larger than the old
/// one if \p Grows, and smaller if not.
bool keepsExtreme(const Node &Update, bool Grows) {
  const llvm::StringRef Kept = Update.Children[0]->Text;
  const Node &Value = Update.Children[1]->withoutParentheses();
  const llvm::StringRef Callee = Value.Text.split('(').first.rtrim();
  if (Callee.ends_with_insensitive(Grows ? "max" : "min") &&
      llvm::is_contained(namesIn(Value.Text.substr(Callee.size())), Kept))
    return true;
  const Node *Branch = Update.Parent;
  while (Branch && Branch->Part != Role::Then && !Branch->isLoop())
    Branch = Branch->Parent;
  const Node *Condition = Branch && Branch->Part == Role::Then
                              ? Branch->Parent->child(Role::Condition)
                              : nullptr;
  return Condition && anyNode(*Condition, [&](const Node &Test) {
           if (!Test.isBinary({"<", "<=", ">", ">="}))
             return false;
           const bool OldIsLeft = Test.Token.starts_with("<") == Grows;
           auto Side = [&](bool IsLeft) {
             return Test.Children[IsLeft ? 0 : 1]->withoutParentheses().Text;
           };
           return Side(OldIsLeft) == Kept && Side(!OldIsLeft) == Value.Text;
         });
}

} // namespace

bool startsRunningExtreme(const Symbol *Variable, int64_t Value) {
  return Variable && (Value == INT32_MAX || Value == -INT32_MAX) &&
         llvm::any_of(Variable->Uses, [&](const Node *Use) {
           return Use->Part == Role::Left && Use->Parent->isBinary({"="}) &&
                  loopAround(*Use) && keepsExtreme(*Use->Parent, Value < 0);
         });
}

const Symbol *variableSetTo(const Node &Value) {
  if (Value.Part == Role::Initializer)
    return Value.Parent->Named;
  return Value.Part == Role::Right && Value.Parent->isBinary({"="})
             ? Value.Parent->Children[0]->Named
             : nullptr;
}

} // namespace relrepair::edits

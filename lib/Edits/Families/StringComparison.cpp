// string-comparison: compares the text of C strings, and not their addresses.
#include "../Layout.h"
#include "../Syntax.h"
#include "../Visitors.h"

namespace relrepair::edits {

static bool isCString(const Node *Side) {
  return Side->ValueType->isAddress() &&
         Side->ValueType->Element->Spelling == "char";
}

void stringComparison(const Node &At, Proposer &Out) {
  if (!At.isComparison() || At.Overloaded)
    return;
  const Node &Left = *At.Children[0];
  const Node &Right = *At.Children[1];
  // In `c == "a"`, a character was meant.
  if (Left.ValueType->Class == TypeClass::Char && Right.is(NodeKind::String) &&
      (Right.Text.size() == 3 ||
       (Right.Text.size() == 4 && Right.Text[1] == '\\')))
    Out.replace(Right, "'" + Right.Text.drop_front().drop_back() + "'",
                Feature::StringsComparedByText)
        .Mistake = mistake("\"", "'");
  if (!llvm::all_of(At.Children, isCString))
    return;
  const std::string Test = Out.binary(
      ("strcmp(" + Left.Text + ", " + Right.Text + ")").str(), At.Token, "0");
  std::vector<Replacement> Parts{{At.File, At.Span, Test}};
  const bool IsDeclared =
      llvm::any_of(Out.tree().Symbols, [](const Symbol &Known) {
        return Known.Name == "strcmp" || Known.Name == "strlen";
      });
  if (auto Header = inclusion(At.File, {"<string.h>", "<cstring>"}, Out);
      Header && !IsDeclared)
    Parts.push_back(*Header);
  const bool MayMeanAddresses = llvm::all_of(At.Children, [](const Node *Side) {
    return Side->ValueType->Class == TypeClass::Pointer;
  });
  Edit &Proposed = Out.propose(
      &At, Parts,
      FeatureVector(Feature::StringsComparedByText)
          .with(Feature::ComparedStringsArePointers, MayMeanAddresses));
  Proposed.Code = standIn(At, "__builtin_" + Test);
  Proposed.Mistake = mistake("address", "strcmp");
}

} // namespace relrepair::edits

// array-size: makes an array larger.
#include "../Proposer.h"
#include "../Syntax.h"
#include "../Visitors.h"

namespace relrepair::edits {

void arraySize(const Node &At, Proposer &Out) {
  if (At.Part != Role::Extent ||
      At.Parent->Named->Kind == SymbolKind::Parameter)
    return;
  if (!At.is(NodeKind::Integer) || !At.Value) {
    Out.replace(At, Out.binary(operandText(At, precedenceOf("+")), "+", "1"),
                Feature::ArrayOneLarger);
    Out.replace(At, Out.binary("2", "*", operandText(At, UnaryPrecedence)),
                {Feature::ArrayDoubled, Feature::DoubledSizeIsExpression});
    return;
  }
  int64_t Bytes = limits::ArrayElementBytes;
  for (const Node *Extent : At.Parent->Children)
    if (Extent->Part == Role::Extent)
      Bytes *= std::clamp<int64_t>(Extent->Value.value_or(1), 1,
                                   limits::MaxGlobalArrayBytes / Bytes + 1);
  // Tests show only that an array is too small, not by how much: room to
  // spare is right more often than the least size that passes.
  int64_t MaxFactor =
      (At.Function ? limits::MaxLocalArrayBytes : limits::MaxGlobalArrayBytes) /
      Bytes;
  auto Propose = [&](int64_t Size, Feature Growth) {
    Out.replace(At, llvm::Twine(Size), Growth).Mistake =
        mistake(At.Text, std::to_string(Size));
  };
  // A constant index past the end tells the size that was meant.
  int64_t Needed = *At.Value;
  for (const Node *Use : At.Parent->Named->Uses)
    if (At.Parent->child(Role::Extent) == &At && Use->Part == Role::Left &&
        Use->Parent->is(NodeKind::Subscript))
      Needed =
          std::max(Needed, std::min(Use->Parent->Children[1]->Value.value_or(0),
                                    limits::MaxLocalArrayBytes /
                                        limits::ArrayElementBytes) +
                               1);
  Propose(Needed, Feature::ArrayFitsConstantIndex);
  Propose(*At.Value + 1, Feature::ArrayOneLarger);
  for (auto [Factor, Growth] : {std::pair{2, Feature::ArrayDoubled},
                                {10, Feature::ArrayTenfold},
                                {1000, Feature::ArrayThousandfold}})
    if (Factor <= std::max<int64_t>(MaxFactor, 2))
      Propose(*At.Value * Factor, Growth);
}

} // namespace relrepair::edits

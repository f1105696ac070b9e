// array-size: makes an array larger.
#include "../Proposer.h"
#include "../Syntax.h"
#include "../Visitors.h"

namespace relrepair::edits {

void arraySize(const Node &At, Proposer &Out) {
  constexpr int64_t MaxLocalBytes = 4 << 20;
  constexpr int64_t MaxGlobalBytes = 256 << 20;
  if (At.Part != Role::Extent ||
      At.Parent->Named->Kind == SymbolKind::Parameter)
    return;
  if (!At.is(NodeKind::Integer) || !At.Value) {
    Out.replace(At, Out.binary(operandText(At, precedenceOf("+")), "+", "1"),
                2.4);
    Out.replace(At, Out.binary("2", "*", operandText(At, UnaryPrecedence)),
                3.4);
    return;
  }
  int64_t Bytes = 8;
  for (const Node *Extent : At.Parent->Children)
    if (Extent->Part == Role::Extent)
      Bytes *= std::clamp<int64_t>(Extent->Value.value_or(1), 1,
                                   MaxGlobalBytes / Bytes + 1);
  // Tests show only that an array is too small, not by how much: room to
  // spare is right more often than the least size that passes.
  int64_t Room = (At.Function ? MaxLocalBytes : MaxGlobalBytes) / Bytes;
  auto Propose = [&](int64_t Size, double Cost) {
    Out.replace(At, llvm::Twine(Size), Cost).Mistake =
        mistake(At.Text, std::to_string(Size));
  };
  // A constant index past the end tells the size that was meant.
  int64_t Needed = *At.Value;
  for (const Node *Use : At.Parent->Named->Uses)
    if (At.Parent->child(Role::Extent) == &At && Use->Part == Role::Left &&
        Use->Parent->is(NodeKind::Subscript))
      Needed =
          std::max(Needed, std::min(Use->Parent->Children[1]->Value.value_or(0),
                                    MaxLocalBytes / 8) +
                               1);
  Propose(Needed, 1);
  Propose(*At.Value + 1, 2.4);
  for (auto [Factor, Cost] : {std::pair{2, 2.6}, {10, 2.3}, {1000, 2.9}})
    if (Factor <= std::max<int64_t>(Room, 2))
      Propose(*At.Value * Factor, Cost);
}

} // namespace relrepair::edits

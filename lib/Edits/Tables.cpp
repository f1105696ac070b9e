#include "Tables.h"
#include "Syntax.h"

namespace relrepair::edits {
namespace {

/// The expression that reads a cell through \p Use; null if it does anything
/// else.
const Node *readThrough(const Node &Use, size_t Dimensions) {
  const Node *Read = &Use;
  for (; Dimensions > 0; --Dimensions, Read = Read->Parent)
    if (Read->Part != Role::Left || !Read->Parent->is(NodeKind::Subscript))
      return nullptr;
  return isReadNumber(*Read) && !Read->Frozen ? Read : nullptr;
}

/// Whether each child stands at its own index: none is designated or hidden.
bool isPlainList(const Node &List) {
  return List.Text.starts_with("{") &&
         llvm::all_of(List.Children, [](const Node *Item) {
           return !Item->Text.starts_with("[") && !Item->is(NodeKind::Macro);
         });
}

} // namespace

std::optional<TableCell> cellOf(const Node &Literal) {
  llvm::SmallVector<int64_t> Indices;
  const Node *Table = Literal.Parent;
  for (const Node *Inner = &Literal; Table && Table->isExpression();
       Inner = std::exchange(Table, Table->Parent)) {
    if (!isPlainList(*Table))
      return std::nullopt;
    Indices.insert(Indices.begin(), llvm::find(Table->Children, Inner) -
                                        Table->Children.begin());
  }
  if (!Literal.Frozen || !Table || !Table->is(NodeKind::Variable) ||
      Indices.empty() || Indices.size() > TableCell::ValueArgument ||
      Table->Named->Uses.empty())
    return std::nullopt;

  TableCell Cell;
  llvm::copy(Indices, Cell.Arguments.begin());
  std::vector<StandIn> Reads;
  for (const Node *Use : Table->Named->Uses) {
    const Node *Read = readThrough(*Use, Indices.size());
    if (!Read || llvm::any_of(Reads, [&](const StandIn &Earlier) {
          return Earlier.At->File == Read->File &&
                 Earlier.Span.overlaps(Read->Span);
        }))
      return std::nullopt;
    std::string Changed = Use->Text.str();
    for (unsigned Index = 0; Index < Indices.size(); ++Index)
      Changed += "[" + argument(Index) + "]";
    const std::string &Type = Read->ValueType->Spelling;
    Reads.push_back({Read, Placement::Within, Read->Span,
                     ("__extension__({const " + Type + "*__rr_at=&" +
                      Read->Text + ";__rr_at==&" + Changed + "?(" + Type + ")" +
                      argument(TableCell::ValueArgument) + ":*__rr_at;})")
                         .str()});
  }
  Cell.Code = std::make_shared<std::vector<StandIn>>(std::move(Reads));
  return Cell;
}

} // namespace relrepair::edits

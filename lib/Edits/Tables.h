// Lets a schema switch the cells of a constant table, at the places that read
// it.
#ifndef RELREPAIR_LIB_EDITS_TABLES_H
#define RELREPAIR_LIB_EDITS_TABLES_H

#include "Proposer.h"

namespace relrepair::edits {

/// How the schema changes one cell of a table: each read of the table gives the
/// new value if it addresses that cell.
struct TableCell {
  /// The argument that holds the cell's new value. Its indices come before it.
  static constexpr unsigned ValueArgument = 3;

  StandIns Code;
  std::array<int64_t, protocol::ArgumentCount> Arguments{};
};

/// Nothing unless \p Literal is a whole cell of a table that is only ever read,
/// one cell at a time.
std::optional<TableCell> cellOf(const Node &Literal);

} // namespace relrepair::edits

#endif

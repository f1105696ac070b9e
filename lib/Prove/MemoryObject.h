// One variable or allocation, and what has been stored in it.
#ifndef RELREPAIR_LIB_PROVE_MEMORYOBJECT_H
#define RELREPAIR_LIB_PROVE_MEMORYOBJECT_H

#include "Term.h"
#include <map>

namespace relrepair::prove {

class MemoryObject {
public:
  enum Storage : uint8_t { Stack, Heap, Global, Constant };

  MemoryObject(z3::context &Z3, uint64_t Size, Storage Kind, bool IsZeroed)
      : Size(Size), Kind(Kind), IsAlive(Z3.bool_val(true)), IsZeroed(IsZeroed) {
  }

  /// A value is given back as it was stored if it has that place and size.
  /// Bytes that were never written have any value.
  Term read(uint64_t Offset, uint64_t Bytes) const;
  void write(uint64_t Offset, uint64_t Bytes, Term Value);
  /// Makes the bytes unwritten again.
  void forget(uint64_t Offset, uint64_t Bytes);
  void copy(uint64_t Offset, const MemoryObject &Source, uint64_t SourceOffset,
            uint64_t Bytes);
  /// Takes the contents of \p Other unless \p KeepsThis holds.
  void merge(const z3::expr &KeepsThis, const MemoryObject &Other);

  uint64_t Size;
  Storage Kind;
  z3::expr IsAlive;

private:
  struct Cell {
    uint64_t Bytes;
    Term Value;
  };
  using Cells = std::map<uint64_t, Cell>;

  /// The cell that holds the byte at \p Offset, or else the first after it.
  Cells::const_iterator cellFrom(uint64_t Offset) const;
  bool covers(uint64_t Offset, uint64_t Bytes) const;
  Term blank(uint64_t Bytes) const;

  /// By offset. No two overlap.
  Cells Stored;
  bool IsZeroed;
};

} // namespace relrepair::prove

#endif

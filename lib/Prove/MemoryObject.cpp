#include "MemoryObject.h"
#include <climits>

namespace relrepair::prove {
namespace {

z3::expr folded(const z3::expr &Formula) {
  for (unsigned Index = 0; Index < Formula.num_args(); ++Index)
    if (!Formula.arg(Index).is_numeral())
      return Formula;
  return Formula.simplify();
}

/// \p Count bytes of a value of \p Size, from \p First on.
Term slice(const Term &Whole, uint64_t Size, uint64_t First, uint64_t Count) {
  const Term Bytes = asBytes(Whole, Size);
  Term Part(folded(
      Bytes.Bits.extract((First + Count) * CHAR_BIT - 1, First * CHAR_BIT)));
  if (Bytes.Unwritten)
    Part.Unwritten = folded(Bytes.Unwritten->extract(First + Count - 1, First));
  return Part;
}

/// The machine is little-endian, so \p Later holds the higher bits.
Term joined(const Term &Earlier, const Term &Later) {
  auto MaskOf = [](const Term &Part) {
    return Part.Unwritten.value_or(
        Part.Bits.ctx().bv_val(0, Part.Bits.get_sort().bv_size() / CHAR_BIT));
  };
  Term Whole(folded(z3::concat(Later.Bits, Earlier.Bits)));
  if (Earlier.Unwritten || Later.Unwritten)
    Whole.Unwritten = folded(z3::concat(MaskOf(Later), MaskOf(Earlier)));
  return Whole;
}

} // namespace

MemoryObject::Cells::const_iterator
MemoryObject::cellFrom(uint64_t Offset) const {
  auto Following = Stored.upper_bound(Offset);
  if (Following == Stored.begin())
    return Following;
  const auto Previous = std::prev(Following);
  return Previous->first + Previous->second.Bytes > Offset ? Previous
                                                           : Following;
}

bool MemoryObject::covers(uint64_t Offset, uint64_t Bytes) const {
  const auto Found = cellFrom(Offset);
  return Found != Stored.end() && Found->first <= Offset &&
         Offset + Bytes <= Found->first + Found->second.Bytes;
}

Term MemoryObject::blank(uint64_t Bytes) const {
  z3::context &Z3 = IsAlive.ctx();
  if (IsZeroed)
    return Term(Z3.bv_val(0, Bytes * CHAR_BIT));
  Term Junk(z3::expr(
      Z3, Z3_mk_fresh_const(Z3, "unwritten", Z3.bv_sort(Bytes * CHAR_BIT))));
  Junk.Unwritten = Z3.bv_val(-1, Bytes);
  return Junk;
}

Term MemoryObject::read(uint64_t Offset, uint64_t Bytes) const {
  auto Found = cellFrom(Offset);
  if (Found != Stored.end() && Found->first == Offset &&
      Found->second.Bytes == Bytes)
    return Found->second.Value;
  const uint64_t Start =
      Found == Stored.end() ? Offset + Bytes : std::max(Found->first, Offset);
  const uint64_t Count = std::min(
      Bytes, Start > Offset ? Start - Offset
                            : Found->first + Found->second.Bytes - Offset);
  Term First = Start > Offset ? blank(Count)
                              : slice(Found->second.Value, Found->second.Bytes,
                                      Offset - Found->first, Count);
  if (Count == Bytes)
    return First;
  return joined(First,
                asBytes(read(Offset + Count, Bytes - Count), Bytes - Count));
}

void MemoryObject::forget(uint64_t Offset, uint64_t Bytes) {
  const uint64_t End = Offset + Bytes;
  for (auto Found = cellFrom(Offset);
       Found != Stored.end() && Found->first < End; Found = cellFrom(Offset)) {
    const auto [Start, Old] = *Found;
    Stored.erase(Found);
    if (Start < Offset)
      Stored.emplace(Start, Cell{Offset - Start, slice(Old.Value, Old.Bytes, 0,
                                                       Offset - Start)});
    if (Start + Old.Bytes > End) {
      const uint64_t Rest = Start + Old.Bytes - End;
      Stored.emplace(
          End, Cell{Rest, slice(Old.Value, Old.Bytes, End - Start, Rest)});
    }
  }
}

void MemoryObject::write(uint64_t Offset, uint64_t Bytes, Term Value) {
  forget(Offset, Bytes);
  Stored.emplace(Offset, Cell{Bytes, std::move(Value)});
}

void MemoryObject::copy(uint64_t Offset, const MemoryObject &Source,
                        uint64_t SourceOffset, uint64_t Bytes) {
  forget(Offset, Bytes);
  for (uint64_t Done = 0; Done < Bytes;) {
    const uint64_t From = SourceOffset + Done;
    const auto Found = Source.cellFrom(From);
    const bool IsStored = Found != Source.Stored.end() && Found->first <= From;
    const uint64_t Count = std::min(
        Bytes - Done, IsStored ? Found->first + Found->second.Bytes - From : 1);
    if (IsStored || IsZeroed != Source.IsZeroed)
      write(Offset + Done, Count, Source.read(From, Count));
    Done += Count;
  }
}

void MemoryObject::merge(const z3::expr &KeepsThis, const MemoryObject &Other) {
  const MemoryObject Before = *this;
  auto MergeAt = [&](uint64_t Offset, uint64_t Bytes) {
    write(Offset, Bytes,
          choose(KeepsThis, Before.read(Offset, Bytes),
                 Other.read(Offset, Bytes)));
  };
  // The larger of two cells decides, as a pointer cannot be taken apart.
  for (const auto &[Offset, Theirs] : Other.Stored)
    if (!Before.covers(Offset, Theirs.Bytes))
      MergeAt(Offset, Theirs.Bytes);
  for (const auto &[Offset, Ours] : Before.Stored) {
    const auto Same = Other.Stored.find(Offset);
    if (!Other.covers(Offset, Ours.Bytes) ||
        (Same != Other.Stored.end() && Same->second.Bytes == Ours.Bytes))
      MergeAt(Offset, Ours.Bytes);
  }
  IsAlive = choose(KeepsThis, IsAlive, Other.IsAlive);
}

} // namespace relrepair::prove

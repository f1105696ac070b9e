#include "relrepair/Patch/Patch.h"
#include "llvm/ADT/IntEqClasses.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SmallSet.h"

namespace relrepair {
namespace {

/// A replacement and the index of the change that it belongs to.
struct Piece {
  Replacement Part;
  unsigned Owner;
};

std::vector<Piece> piecesOf(const Patch &Changes, unsigned FirstOwner) {
  std::vector<Piece> Pieces;
  for (const Change &Next : Changes) {
    for (const Replacement &Part : Next.Replacements)
      Pieces.push_back({Part, FirstOwner});
    ++FirstOwner;
  }
  llvm::sort(Pieces, [](const Piece &Left, const Piece &Right) {
    return Left.Part < Right.Part;
  });
  return Pieces;
}

int growth(const Replacement &Part) {
  return static_cast<int>(Part.Text.size()) -
         static_cast<int>(Part.Span.size());
}

/// Adds \p New, whose offsets are those of \p Text, to the sorted \p Pieces
/// that produced \p Text. The pieces that it touches fuse with it.
void absorb(std::vector<Piece> &Pieces, const Piece &New, llvm::StringRef Text,
            llvm::IntEqClasses &Owners) {
  const Range Span = New.Part.Span;
  Range Covered = Span;
  int ShiftBefore = 0;
  int ShiftInside = 0;
  int Shift = 0;
  std::vector<Piece> Kept;
  size_t Slot = 0;
  for (Piece &Old : Pieces) {
    bool Precedes = Old.Part.File < New.Part.File;
    if (Old.Part.File == New.Part.File) {
      unsigned Begin = Old.Part.Span.Begin + Shift;
      Range Written{Begin, Begin + static_cast<unsigned>(Old.Part.Text.size())};
      Shift += growth(Old.Part);
      bool BothInsertHere =
          Span.empty() && Old.Part.Span.empty() && Written.contains(Span);
      if (Written.overlaps(Span) || BothInsertHere) {
        Covered = {std::min(Covered.Begin, Written.Begin),
                   std::max(Covered.End, Written.End)};
        ShiftInside += growth(Old.Part);
        Owners.join(Old.Owner, New.Owner);
        continue;
      }
      Precedes = Written.End <= Span.Begin;
      if (Precedes)
        ShiftBefore += growth(Old.Part);
    }
    Kept.push_back(std::move(Old));
    if (Precedes)
      Slot = Kept.size();
  }
  Range Original{Covered.Begin - ShiftBefore,
                 Covered.End - ShiftBefore - ShiftInside};
  Kept.insert(Kept.begin() + static_cast<ptrdiff_t>(Slot),
              {{New.Part.File, Original, replaceIn(Text, Covered, New.Part)},
               New.Owner});
  Pieces = std::move(Kept);
}

} // namespace

std::vector<Replacement> replacementsOf(const Patch &Changes) {
  std::vector<Replacement> All;
  for (const Change &Next : Changes)
    llvm::append_range(All, Next.Replacements);
  llvm::sort(All);
  return All;
}

Program applyPatch(const Program &Original, const Patch &Changes) {
  return replaceIn(Original, replacementsOf(Changes));
}

float costOf(const Patch &Changes) {
  float Total = 0;
  llvm::SmallSet<uint64_t, 8> Mended;
  for (const Change &Next : Changes) {
    bool Repeats = Next.Mistake && !Mended.insert(Next.Mistake).second;
    Total += Repeats ? RepeatCost : Next.Cost;
  }
  return Total;
}

Patch compose(const Patch &Earlier, const Program &Patched,
              const Patch &Later) {
  if (Earlier.empty())
    return Later;
  std::vector<Piece> Pieces = piecesOf(Earlier, 0);
  llvm::IntEqClasses Owners(Earlier.size() + Later.size());
  Program Current = Patched;
  std::vector<Piece> Added = piecesOf(Later, Earlier.size());
  // Back to front, so that the offsets still to come stay valid.
  for (const Piece &New : llvm::reverse(Added)) {
    std::string &Text = Current[New.Part.File].Text;
    absorb(Pieces, New, Text, Owners);
    Text.replace(New.Part.Span.Begin, New.Part.Span.size(), New.Part.Text);
  }
  Owners.compress();
  Patch Result(Owners.getNumClasses());
  unsigned Owner = 0;
  for (const Change &Next : llvm::concat<const Change>(Earlier, Later)) {
    Change &Fused = Result[Owners[Owner++]];
    bool IsFirst = Fused.Kind.empty();
    Fused.Kind = IsFirst ? Next.Kind : Fused.Kind;
    Fused.Mistake = IsFirst ? Next.Mistake : 0;
    Fused.Cost += Next.Cost;
  }
  for (Piece &Next : Pieces)
    Result[Owners[Next.Owner]].Replacements.push_back(std::move(Next.Part));
  return Result;
}

unsigned offsetAfter(llvm::ArrayRef<Replacement> Replacements, unsigned File,
                     unsigned Offset) {
  unsigned Result = Offset;
  for (const Replacement &Part : Replacements) {
    if (Part.File != File || Part.Span.Begin > Offset)
      continue;
    if (Part.Span.End <= Offset)
      Result += growth(Part);
    else
      Result -= Offset - Part.Span.Begin;
  }
  return Result;
}

unsigned offsetBefore(llvm::ArrayRef<Replacement> Replacements, unsigned File,
                      unsigned Offset) {
  std::vector<Replacement> Sorted = Replacements;
  llvm::sort(Sorted);
  for (const Replacement &Part : Sorted) {
    if (Part.File != File || Offset < Part.Span.Begin)
      continue;
    if (Offset < Part.Span.Begin + Part.Text.size())
      return Part.Span.Begin;
    Offset -= growth(Part);
  }
  return Offset;
}

} // namespace relrepair

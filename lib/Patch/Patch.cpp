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
  for (const Change &Edit : Changes) {
    for (const Replacement &Part : Edit.Replacements)
      Pieces.push_back({Part, FirstOwner});
    ++FirstOwner;
  }
  llvm::sort(Pieces, [](const Piece &Left, const Piece &Right) {
    return Left.Part < Right.Part;
  });
  return Pieces;
}

/// The number of bytes by which \p Part lengthens the text.
int growth(const Replacement &Part) {
  return static_cast<int>(Part.Text.size()) -
         static_cast<int>(Part.Span.size());
}

/// Adds \p New, whose offsets are those of \p Text, to the sorted \p Pieces
/// that produced \p Text. The pieces that it touches are merged with it,
/// and their changes are joined in \p Owners.
void mergePiece(std::vector<Piece> &Pieces, const Piece &New,
                llvm::StringRef Text, llvm::IntEqClasses &Owners) {
  const Range Span = New.Part.Span;
  Range Covered = Span;
  int GrowthBefore = 0;
  int GrowthInside = 0;
  int GrowthSoFar = 0;
  std::vector<Piece> Kept;
  size_t InsertAt = 0;
  for (Piece &Old : Pieces) {
    bool Precedes = Old.Part.File < New.Part.File;
    if (Old.Part.File == New.Part.File) {
      unsigned Begin = Old.Part.Span.Begin + GrowthSoFar;
      Range Written{Begin, Begin + static_cast<unsigned>(Old.Part.Text.size())};
      GrowthSoFar += growth(Old.Part);
      bool BothInsertHere =
          Span.empty() && Old.Part.Span.empty() && Written.contains(Span);
      if (Written.overlaps(Span) || BothInsertHere) {
        Covered = {std::min(Covered.Begin, Written.Begin),
                   std::max(Covered.End, Written.End)};
        GrowthInside += growth(Old.Part);
        Owners.join(Old.Owner, New.Owner);
        continue;
      }
      Precedes = Written.End <= Span.Begin;
      if (Precedes)
        GrowthBefore += growth(Old.Part);
    }
    Kept.push_back(std::move(Old));
    if (Precedes)
      InsertAt = Kept.size();
  }
  Range Original{Covered.Begin - GrowthBefore,
                 Covered.End - GrowthBefore - GrowthInside};
  Kept.insert(Kept.begin() + static_cast<ptrdiff_t>(InsertAt),
              {{New.Part.File, Original, replaceIn(Text, Covered, New.Part)},
               New.Owner});
  Pieces = std::move(Kept);
}

} // namespace

std::vector<Replacement> replacementsOf(const Patch &Changes) {
  std::vector<Replacement> All;
  for (const Change &Edit : Changes)
    llvm::append_range(All, Edit.Replacements);
  llvm::sort(All);
  return All;
}

Program applyPatch(const Program &Original, const Patch &Changes) {
  return replaceIn(Original, replacementsOf(Changes));
}

FeatureVector featuresOf(const Patch &Changes) {
  FeatureVector Total;
  llvm::SmallSet<uint64_t, 8> Mended;
  for (const Change &Edit : Changes) {
    if (Edit.Mistake && !Mended.insert(Edit.Mistake).second)
      Total.add(Feature::RepeatedSlip);
    else
      Total += Edit.Features;
  }
  return Total;
}

float costOf(const Patch &Changes) { return featuresOf(Changes).cost(); }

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
    mergePiece(Pieces, New, Text, Owners);
    Text.replace(New.Part.Span.Begin, New.Part.Span.size(), New.Part.Text);
  }
  Owners.compress();
  Patch Result(Owners.getNumClasses());
  unsigned Owner = 0;
  for (const Change &Edit : llvm::concat<const Change>(Earlier, Later)) {
    Change &Merged = Result[Owners[Owner++]];
    bool IsFirst = Merged.Kind.empty();
    Merged.Kind = IsFirst ? Edit.Kind : Merged.Kind;
    Merged.Mistake = IsFirst ? Edit.Mistake : 0;
    Merged.Features += Edit.Features;
  }
  for (Piece &Placed : Pieces)
    Result[Owners[Placed.Owner]].Replacements.push_back(std::move(Placed.Part));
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

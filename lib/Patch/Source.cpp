#include "relrepair/Patch/Source.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/SmallVector.h"

namespace relrepair {

LineTable::LineTable(llvm::StringRef Text) : Starts{0} {
  for (size_t Offset = 0; Offset < Text.size(); ++Offset)
    if (Text[Offset] == '\n')
      Starts.push_back(Offset + 1);
}

Position LineTable::position(unsigned Offset) const {
  unsigned Line = llvm::upper_bound(Starts, Offset) - Starts.begin();
  return {Line, Offset - Starts[Line - 1] + 1};
}

unsigned LineTable::start(unsigned Line) const {
  return Starts[std::clamp(Line, 1U, size()) - 1];
}

bool conflict(const Replacement &First, const Replacement &Second) {
  return First.File == Second.File &&
         (First.Span.overlaps(Second.Span) || First.Span == Second.Span);
}

std::string replaceIn(llvm::StringRef Text, Range Window,
                      llvm::ArrayRef<Replacement> Replacements) {
  llvm::SmallVector<const Replacement *> Sorted(
      llvm::make_pointer_range(Replacements));
  llvm::sort(Sorted, [](const Replacement *Left, const Replacement *Right) {
    return Left->Span < Right->Span;
  });
  std::string Result;
  unsigned Copied = Window.Begin;
  for (const Replacement *Part : Sorted) {
    Result += Text.slice(Copied, Part->Span.Begin);
    Result += Part->Text;
    Copied = Part->Span.End;
  }
  Result += Text.slice(Copied, Window.End);
  return Result;
}

Program replaceIn(const Program &Files,
                  llvm::ArrayRef<Replacement> Replacements) {
  Program Result;
  for (const SourceFile &File : Files) {
    std::vector<Replacement> InFile;
    for (const Replacement &Part : Replacements)
      if (Part.File == Result.size())
        InFile.push_back(Part);
    Range Whole{0, static_cast<unsigned>(File.Text.size())};
    Result.push_back({File.Path, replaceIn(File.Text, Whole, InFile)});
  }
  return Result;
}

} // namespace relrepair

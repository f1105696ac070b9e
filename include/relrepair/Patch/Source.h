// Source text as plain bytes, and replacements in it.
#ifndef RELREPAIR_PATCH_SOURCE_H
#define RELREPAIR_PATCH_SOURCE_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"
#include <string>
#include <vector>

namespace relrepair {

/// The byte offsets [Begin, End) of one file.
struct Range {
  unsigned Begin = 0;
  unsigned End = 0;

  static Range at(unsigned Offset) { return {Offset, Offset}; }
  unsigned size() const { return End - Begin; }
  bool empty() const { return Begin == End; }
  bool contains(Range Other) const {
    return Begin <= Other.Begin && Other.End <= End;
  }
  bool overlaps(Range Other) const {
    return Begin < Other.End && Other.Begin < End;
  }
  llvm::StringRef in(llvm::StringRef Text) const {
    return Text.slice(Begin, End);
  }
  auto operator<=>(const Range &) const = default;
};

struct Replacement {
  unsigned File = 0; ///< Index into the Program.
  Range Span;
  std::string Text;

  auto operator<=>(const Replacement &) const = default;
};

struct SourceFile {
  std::string Path; ///< Absolute.
  std::string Text;

  bool operator==(const SourceFile &) const = default;
};

/// The files that may be edited, in the order the user named them.
using Program = std::vector<SourceFile>;

/// A line and a column in bytes, both from 1.
struct Position {
  unsigned Line = 1;
  unsigned Column = 1;
};

/// Turns offsets of one text into positions.
class LineTable {
public:
  explicit LineTable(llvm::StringRef Text);
  Position position(unsigned Offset) const;
  unsigned line(unsigned Offset) const { return position(Offset).Line; }
  /// The offset at which \p Line starts; lines past the end give the last.
  unsigned start(unsigned Line) const;
  unsigned size() const { return Starts.size(); }

private:
  std::vector<unsigned> Starts;
};

/// True if applying both is impossible, or depends on their order.
bool conflict(const Replacement &First, const Replacement &Second);

/// The \p Window of \p Text after \p Replacements, which must lie inside it
/// and not conflict. Their file indices are ignored.
std::string replaceIn(llvm::StringRef Text, Range Window,
                      llvm::ArrayRef<Replacement> Replacements);

Program replaceIn(const Program &Files,
                  llvm::ArrayRef<Replacement> Replacements);

} // namespace relrepair

#endif

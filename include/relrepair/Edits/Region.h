// The parts of the original program in which edits may fall.
#ifndef RELREPAIR_EDITS_REGION_H
#define RELREPAIR_EDITS_REGION_H

#include "relrepair/Frontend/SyntaxTree.h"
#include "llvm/Support/Error.h"

namespace relrepair {

struct LineRange {
  unsigned First;
  unsigned Last;
};

class Region {
public:
  /// The code that is in one of \p Functions and on one of \p Lines; an empty
  /// list sets no limit. Fails if either names something that is not there.
  static llvm::Expected<Region> create(const SyntaxTree &Original,
                                       llvm::ArrayRef<std::string> Functions,
                                       llvm::ArrayRef<LineRange> Lines);

  /// Adds the function that holds \p Line of the first file.
  llvm::Error addFunctionAround(const SyntaxTree &Original, unsigned Line);
  /// Narrows it to these lines of each file, of which there must be some.
  void keepOnly(const Program &Files,
                llvm::ArrayRef<std::vector<LineRange>> Kept);

  void exclude(unsigned File, Range Span) { Excluded.emplace_back(File, Span); }

  bool isEverything() const {
    return Functions.empty() && Lines.empty() && Changed.empty() &&
           Excluded.empty();
  }
  bool contains(unsigned File, Range Span) const;

private:
  using Spans = std::vector<std::pair<unsigned, Range>>;
  Spans Functions;
  Spans Lines;
  Spans Changed;
  Spans Excluded;
};

} // namespace relrepair

#endif

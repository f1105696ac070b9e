// What the expected outputs have in common.
#ifndef RELREPAIR_LIB_ORACLES_ANSWERSHAPE_H
#define RELREPAIR_LIB_ORACLES_ANSWERSHAPE_H

#include "relrepair/Oracles/TestFolder.h"
#include "llvm/ADT/ArrayRef.h"

namespace relrepair {

/// Tells a missing, doubled or garbled answer from a believable one.
class AnswerShape {
public:
  AnswerShape() = default;
  /// The expected outputs of \p Tests must be in their compared form.
  explicit AnswerShape(llvm::ArrayRef<Test> Tests);

  bool fits(const Test &Asked, llvm::StringRef Answer) const;

private:
  bool MayBeEmpty = false;
  bool MayHaveControls = false;
  bool MayBeNegative = false;
  /// Every number in an answer is one of the input's.
  bool CopiesNumbers = false;
  /// The number of words, if it is always the same.
  std::optional<size_t> Words;
  size_t MaxDigits = 0;
};

} // namespace relrepair

#endif

#include "relrepair/Search/Selector.h"

namespace relrepair {

std::string whyUnbelievable(llvm::ArrayRef<Observation> Before,
                            llvm::ArrayRef<Observation> After,
                            const Policy &Tuning) {
  unsigned Gained = 0;
  unsigned GainedByLuck = 0;
  // These are about the answers that have changed and are still wrong.
  unsigned Changed = 0;
  float Approach = 0;
  unsigned Answered = 0;
  llvm::SmallDenseSet<uint64_t> Answers;
  llvm::SmallDenseSet<uint64_t> NewAnswers;
  for (auto [Old, New] : llvm::zip(Before, After)) {
    bool Gains = New.passed() && !Old.passed();
    Gained += Gains ? 1 : 0;
    GainedByLuck += Gains && New.Tolerated ? 1 : 0;
    if (New.OutputDigest == 0)
      continue;
    // Halving keeps clear of the keys that the set reserves.
    Answers.insert(New.OutputDigest / 2);
    Answered += New.passed() ? 0 : 1;
    if (New.OutputDigest == Old.OutputDigest)
      continue;
    NewAnswers.insert(New.OutputDigest / 2);
    if (!New.passed()) {
      ++Changed;
      Approach += Old.OutputDigest == 0 ? 1 : New.Closeness - Old.Closeness;
    }
  }
  if (Answers.size() == 1 && Answered > 0)
    return "it prints the same answer for every test";
  if (NewAnswers.size() == 1 && Changed > Gained)
    return "it only gives more tests one answer, which is wrong for most";
  if (Gained == 1 && Changed >= Tuning.CoincidentalChanges && Approach <= 0)
    return "it trades wrong answers for other wrong ones, and matches one test "
           "by luck";
  if (Gained > 0 && GainedByLuck == Gained)
    return "all its gains rest on undefined behaviour";
  return "";
}

} // namespace relrepair

#include "Tolerance.h"

using namespace llvm;
using namespace relrepair::protocol;

namespace relrepair {
namespace {

/// A line goes where its first token does.
Place moved(Place Where, const Program &From, const Program &To,
            ArrayRef<Replacement> Parts, decltype(offsetAfter) MapOffset) {
  unsigned File = Where.file();
  if (File >= From.size())
    return Where;
  StringRef Text = From[File].Text;
  size_t First =
      Text.find_first_not_of(" \t", LineTable(Text).start(Where.line()));
  unsigned Offset = MapOffset(Parts, File, std::min(First, Text.size()));
  return Place::of(Where.kind(), File, LineTable(To[File].Text).line(Offset));
}

} // namespace

std::vector<Place> placesAfter(const Program &Original, const Patch &Changes,
                               std::vector<Place> Places) {
  if (Places.empty())
    return Places;
  std::vector<Replacement> Parts = replacementsOf(Changes);
  if (none_of(Parts, [&](const Replacement &Part) {
        return StringRef(Part.Text).contains('\n') ||
               Part.Span.in(Original[Part.File].Text).contains('\n');
      }))
    return Places;
  Program Patched = replaceIn(Original, Parts);
  for (Place &Where : Places)
    Where = moved(Where, Original, Patched, Parts, offsetAfter);
  return Places;
}

Place placeBefore(const Program &Original, const Patch &Changes, Place Where) {
  return moved(Where, applyPatch(Original, Changes), Original,
               replacementsOf(Changes), offsetBefore);
}

void learnTolerated(Executor &Runs, ArrayRef<State> States, const Domain &Among,
                    BuildKind Kind, uint64_t Budget) {
  std::vector<Place> &Tolerated = Runs.Found.Tolerated;
  auto IsTolerated = [&](Place Where) {
    return is_contained(Tolerated, Where);
  };
  const Executable Original = Runs.cached({}, Kind);
  std::vector<RunRequest> Requests =
      requestsFor(States, Among, {nullptr, Budget, Survey});
  std::map<size_t, std::vector<Place>> Survived;
  std::vector<Observation> Verdicts = Runs.run(
      Original, Requests,
      [&](size_t Index, const RunResult &Result, const Observation &Seen) {
        // A project's test may have such behaviour beside the fault that fails
        // it. The project's own build has the last word on a patch.
        if (Seen.passed() ||
            (Runs.Options.Builder && Result.Answer.End == Status::Finished))
          Survived[Index] =
              ArrayRef(Result.Answer.Surveyed, Result.Answer.SurveyedCount);
      });
  for (const auto &[Index, Places] : Survived) {
    if (all_of(Places, IsTolerated))
      continue;
    // A pass that depends on what memory happened to hold is luck.
    std::vector<RunRequest> Again;
    for (uint8_t Fill : tuning::OtherFills)
      Again.emplace_back(Requests[Index]).Fill = Fill;
    if (!all_of(Runs.run(Original, Again),
                [&, &First = Verdicts[Index]](const Observation &Seen) {
                  return Seen.Outcome == First.Outcome &&
                         Seen.Closeness == First.Closeness;
                }))
      continue;
    for (Place Where : Places)
      if (!IsTolerated(Where) &&
          (!Runs.Options.MayTolerate || Runs.Options.MayTolerate(Where)))
        Tolerated.push_back(Where);
  }
  // An overrun is harmless only if it does not matter what lies next to the
  // array. The sanitizer's build lays memory out differently, so it can tell.
  auto IsOverrun = [](Place Where) { return Where.kind() == Fault::Bounds; };
  if (Kind == BuildKind::Sanitized || none_of(Tolerated, IsOverrun))
    return;
  for (auto [Plain, Padded] :
       zip(Verdicts, Runs.run(Runs.cached({}, BuildKind::Sanitized), Requests)))
    if (Padded.Outcome < Verdict::Invalid &&
        (Plain.Outcome != Padded.Outcome ||
         Plain.Closeness != Padded.Closeness))
      erase_if(Tolerated, IsOverrun);
}

} // namespace relrepair

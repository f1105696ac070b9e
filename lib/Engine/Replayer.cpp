#include "Replayer.h"
#include "llvm/ADT/SmallVectorExtras.h"
#include <cmath>

using namespace llvm;
using namespace relrepair::protocol;

namespace relrepair {
namespace {

using namespace tuning;

/// A report that shows a wrong output mostly shows the right one too.
bool printsUnreportedLine(const Script &Whole, const Replay &Old,
                          const Replay &New) {
  if (Whole.Report.empty() || !Old.finished())
    return false;
  const std::vector<std::string> OldLines = squeezedLines(Old.Output);
  return any_of(squeezedLines(New.Output), [&](const std::string &Line) {
    return !is_contained(OldLines, Line) &&
           !StringRef(Whole.Report).contains(Line);
  });
}

} // namespace

/// Tells whether the run has changed.
bool Replayer::Difference::add(const LoggedRun &Logged, const Replay &Seen) {
  Steps += Seen.Steps;
  Coverage.resize(std::max(Coverage.size(), Seen.Coverage.size()));
  for (auto [Any, Hit] : zip(Coverage, Seen.Coverage))
    Any = static_cast<char>(Any | Hit);
  if (Seen.Digest == Logged.Original.Digest)
    return false;
  Digest += hash_combine(hash_combine_range(Logged.Command.Words.begin(),
                                            Logged.Command.Words.end()),
                         Logged.Command.Input, Seen.Digest);
  IsHarmful |= !Seen.finished();
  return true;
}

std::optional<std::vector<Replay>>
Replayer::replayAll(const Executable &Built, const RunRequest &Asked,
                    const Script &Whole, ArrayRef<LoggedRun> Some) {
  std::vector<Run> Batch;
  for (const LoggedRun &Logged : Some)
    Batch.push_back(replayOf(Logged, Whole, Asked));
  return replay(Runs, Built, Batch);
}

/// Replays the runs that are no suspects, until that settles the verdict. Gives
/// false at the deadline.
bool Replayer::addOthers(const Executable &Built, const RunRequest &Asked,
                         Script &Whole, Difference &Found) {
  std::ranges::stable_sort(Whole.Others, std::greater(),
                           &LoggedRun::Refutations);
  MutableArrayRef<LoggedRun> Rest = Whole.Others;
  size_t Changed = 0;
  for (size_t Size = FirstReplayBatch; !Rest.empty() && !Found.IsHarmful;
       Size *= 2) {
    const MutableArrayRef<LoggedRun> Some = Rest.take_front(Size);
    Rest = Rest.drop_front(Some.size());
    const auto Replays = replayAll(Built, Asked, Whole, Some);
    if (!Replays)
      return false;
    for (auto [Logged, Seen] : zip(Some, *Replays))
      if (Found.add(Logged, Seen)) {
        ++Logged.Refutations;
        Found.IsDoubtful = true;
        Found.IsHarmful |= ++Changed > MaxChangedReplays;
      }
  }
  return true;
}

/// Runs the script, unless its verdict is known or can be guessed.
Observation Replayer::judge(const Executable &Built, const RunRequest &Asked,
                            const Difference &Found) {
  const std::pair Key(Asked.Tried->Input, Found.Digest);
  const Script &Whole = Known.at(Key.first);
  if (Found.Digest == 0)
    return Whole.Original;
  if (auto Earlier = Verdicts.find(Key); Earlier != Verdicts.end())
    return Earlier->second;
  if (Found.IsHarmful ||
      (Found.IsDoubtful && DoubtfulWork > DoubtfulScriptShare * Runs.Work))
    return {Verdict::Fail};
  const double Before = Runs.Work;
  RunRequest Plain = Asked;
  Plain.Options = 0;
  bool GoesFurther = false;
  const Observation Seen =
      Runs.run(Built, Plain,
               [&](size_t, const RunResult &Result, const Observation &) {
                 GoesFurther = Result.Answer.Processes > Whole.Processes;
               })
          .front();
  DoubtfulWork += Found.IsDoubtful ? Runs.Work - Before : 0;
  // A script may stop at its first failure. The replays then say nothing of its
  // later runs, and neither do they explain a crash that they did not have.
  if (Seen.ended() && !Seen.Crashed && !GoesFurther)
    Verdicts[Key] = Seen;
  return Seen;
}

Observation Replayer::observe(const Executable &Built, const RunRequest &Asked,
                              ArrayRef<Replay> OfSuspects,
                              std::string &Coverage) {
  Script &Whole = Known[Asked.Tried->Input];
  Difference Found;
  for (auto [Logged, Seen] : zip(Whole.Suspects, OfSuspects))
    if (Found.add(Logged, Seen))
      Found.IsDoubtful |= printsUnreportedLine(Whole, Logged.Original, Seen);
  // Only an edit of the code that the suspects run can mend a failing script.
  Coverage = Found.Coverage;
  const auto Earlier = Verdicts.find({Asked.Tried->Input, Found.Digest});
  const bool StillFails = !Whole.Suspects.empty() &&
                          (Found.Digest == 0 || (Earlier != Verdicts.end() &&
                                                 !Earlier->second.passed()));
  if (StillFails)
    return judge(Built, Asked, Found);
  if (!addOthers(Built, Asked, Whole, Found))
    return {};
  Observation Seen = judge(Built, Asked, Found);
  if (Seen.passed()) {
    Coverage = Found.Coverage;
    Seen.Steps = Found.Steps;
  }
  return Seen;
}

std::vector<Observation> Replayer::run(const Executable &Built,
                                       ArrayRef<RunRequest> Requests,
                                       RunListener Listen) {
  if (Known.empty() || !Built.Workers)
    return Guesser.run(Built, Requests, Listen);
  std::vector<size_t> Replayed;
  std::vector<size_t> Plain;
  std::vector<Run> OfSuspects;
  for (auto [Index, Asked] : enumerate(Requests)) {
    const auto Whole = Known.find(Asked.Tried->Input);
    (Whole == Known.end() ? Plain : Replayed).push_back(Index);
    if (Whole != Known.end())
      for (const LoggedRun &Logged : Whole->second.Suspects)
        OfSuspects.push_back(replayOf(Logged, Whole->second, Asked));
  }
  std::vector<Observation> Seen(Requests.size());
  const auto Replays = replay(Runs, Built, OfSuspects);
  if (!Replays)
    return Seen;
  ArrayRef<Replay> Rest = *Replays;
  for (size_t Index : Replayed) {
    const RunRequest &Asked = Requests[Index];
    const size_t Count = Known[Asked.Tried->Input].Suspects.size();
    std::string Coverage;
    Seen[Index] = observe(Built, Asked, Rest.take_front(Count), Coverage);
    Rest = Rest.drop_front(Count);
    if (Listen && Seen[Index].Outcome != Verdict::Unknown)
      Listen(Index, {Reply(), {}, Coverage}, Seen[Index]);
  }
  const auto Batch =
      map_to_vector(Plain, [&](size_t Index) { return Requests[Index]; });
  auto Forward = [&](size_t Position, const RunResult &Result,
                     const Observation &Judged) {
    if (Listen)
      Listen(Plain[Position], Result, Judged);
  };
  for (auto [Index, Judged] : zip(Plain, Guesser.run(Built, Batch, Forward)))
    Seen[Index] = Judged;
  return Seen;
}

std::vector<float> Replayer::suspicionIn(const Executable &Built,
                                         const RunRequest &Failing) {
  const auto Blamed = Known.find(Failing.Tried->Input);
  if (Blamed == Known.end())
    return {};
  // For each site, the weight of the runs that pass it, and that of all runs.
  struct Spectrum {
    std::vector<float> Sites;
    float All = 0;
  } OfSuspects, OfOthers;
  auto Add = [&](const Script &Whole, bool AreSuspects) {
    ArrayRef<LoggedRun> Some = AreSuspects ? Whole.Suspects : Whole.Others;
    Spectrum &Sum = AreSuspects ? OfSuspects : OfOthers;
    for (auto [Logged, Seen] :
         zip(Some, replayAll(Built, Failing, Whole, Some)
                       .value_or(std::vector<Replay>()))) {
      const float Weight = AreSuspects ? Logged.Blame : 1;
      Sum.All += Weight;
      Sum.Sites.resize(std::max(Sum.Sites.size(), Seen.Coverage.size()));
      for (auto [Count, Hit] : zip(Sum.Sites, Seen.Coverage))
        Count += Hit ? Weight : 0;
    }
  };
  Add(Blamed->second, true);
  for (const Script &Whole : make_second_range(Known))
    Add(Whole, false);
  if (OfOthers.All == 0)
    return {};
  // With one suspect among hundreds of runs, Ochiai's coefficient would leave
  // next to nothing for code that a few others pass.
  for (auto [Score, Others] : zip(OfSuspects.Sites, OfOthers.Sites))
    Score *= (1 - std::log2(1 + Others) / std::log2(2 + OfOthers.All)) /
             OfSuspects.All;
  return OfSuspects.Sites;
}

} // namespace relrepair

// The breadth-first walk behind explore().
#include "Candidates.h"
#include "Frontier.h"

namespace relrepair {
namespace {

class Explorer {
public:
  Explorer(Evaluator &Engine, Version Base, const SearchOptions &Options,
           Tally &Tried)
      : Engine(Engine), Options(Options), Tried(Tried),
        Reached(Engine, std::move(Base), Options, Tried) {}
  SearchResult run();

private:
  bool expand(unsigned Index);
  bool tryAll(unsigned Index, const Version &Of, Profile &Seen,
              const Candidates &List, Candidates *Unhelpful);
  void link(unsigned From, const Version &Of, const Candidate &By,
            const Trial &Done);

  Evaluator &Engine;
  const SearchOptions &Options;
  Tally &Tried;
  Frontier Reached;
  std::vector<ExploredProgram> Programs;
  std::vector<Version *> Versions;
  llvm::DenseMap<Fingerprint, unsigned> Indices;
};

void Explorer::link(unsigned From, const Version &Of, const Candidate &By,
                    const Trial &Done) {
  Version *Child = Reached.admit(Of, Done);
  Fingerprint Print = Of.Home->fingerprint(Done.Edits);
  if (!Child && !Indices.contains(Print))
    return;
  auto [Entry, IsNew] = Indices.try_emplace(Print, Programs.size());
  if (IsNew) {
    std::string Id = From == 0 ? "m" : Programs[From].Id + ".";
    for (EditId Edit : By.Added)
      Id += (Edit == By.Added.front() ? "" : "+") + std::to_string(Edit + 1);
    Programs.push_back({Id, Child->Changes, Child->Competent.count()});
    Versions.push_back(Child);
  }
  if (!llvm::is_contained(Programs[From].MoreCorrect, Entry->second))
    Programs[From].MoreCorrect.push_back(Entry->second);
}

/// False if the deadline came first.
bool Explorer::tryAll(unsigned Index, const Version &Of, Profile &Seen,
                      const Candidates &List, Candidates *Unhelpful) {
  for (llvm::ArrayRef<Candidate> Rest = List; !Rest.empty();) {
    bool Cheap = Of.Home->canSwitch(Rest.front().Added);
    llvm::ArrayRef<Candidate> Slice =
        Rest.take_front(Cheap ? Engine.batchSize() : 1);
    Rest = Rest.drop_front(Slice.size());
    std::vector<Trial> Trials;
    for (const Candidate &Next : Slice)
      Trials.push_back(trialOf(Of, Next));
    screen(*Of.Home->Work, Seen, Trials, {});
    for (auto [Next, Done] : llvm::zip(Slice, Trials)) {
      if (Done.Result == Trial::Unfinished)
        return false;
      Reached.count(Of, Done);
      Programs[Index].Mutants += Done.Result != Trial::Invalid ? 1 : 0;
      if (Done.Result == Trial::Gains)
        link(Index, Of, Next, Done);
      else if (Unhelpful && Done.Result != Trial::Invalid &&
               Of.Home->canSwitch(Next.Added))
        Unhelpful->push_back(Next);
    }
  }
  return true;
}

bool Explorer::expand(unsigned Index) {
  Version &Of = Index == 0 ? Reached.base() : Reached.reopen(*Versions[Index]);
  Workbench &Bench = *Of.Home->Work;
  Candidates Singles;
  for (EditId Id : Bench.edits(Tier::Likely))
    Singles.push_back({{Id}});
  prepareFor(Of, Singles, std::nullopt);
  std::stable_partition(Singles.begin(), Singles.end(),
                        [&](const Candidate &Next) {
                          return !Bench.isSwitchable(Next.Added[0]);
                        });
  std::shared_ptr<Profile> Seen = profile(Of);
  Candidates Unhelpful;
  if (!Seen || !tryAll(Index, Of, *Seen, Singles, &Unhelpful))
    return false;
  // Neither edit of such a pair is a fault removal by itself.
  Candidates Pairs;
  for (size_t Second = 0;
       Options.MaxMultiplicity > 1 && Second < Unhelpful.size(); ++Second) {
    llvm::append_range(Pairs, pairsWith(Of, Unhelpful, Second));
    if ((Pairs.size() >= Engine.batchSize() ||
         Second + 1 == Unhelpful.size()) &&
        !tryAll(Index, Of, *Seen, std::exchange(Pairs, {}), nullptr))
      return false;
  }
  if (Index > 0)
    Of.Home.reset();
  return true;
}

SearchResult Explorer::run() {
  Programs.push_back({"p", {}, Reached.base().Competent.count()});
  Versions.push_back(&Reached.base());
  bool TimedOut = false;
  for (unsigned Index = 0; Index < Programs.size() && !TimedOut; ++Index) {
    if (Versions[Index]->Depth >= Options.MaxSteps)
      continue;
    TimedOut = !expand(Index);
    Programs[Index].Expanded = !TimedOut;
    if (Options.Progress)
      Options.Progress(Reached.mostCompetent(), Tried.Programs.size());
  }
  SearchResult Result = Reached.conclude(true);
  Result.Programs = std::move(Programs);
  Result.TimedOut = TimedOut;
  return Result;
}

} // namespace

std::optional<SearchResult>
explore(Evaluator &Engine, const SearchOptions &Options, Tally &Tried) {
  std::optional<Version> Base = measureBase(Engine, Options);
  if (!Base)
    return std::nullopt;
  return Explorer(Engine, std::move(*Base), Options, Tried).run();
}

} // namespace relrepair

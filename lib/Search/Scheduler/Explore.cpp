// The breadth-first scheduler.
#include "Candidates.h"
#include "relrepair/Search/Measure.h"
#include "relrepair/Search/Scheduler.h"

namespace relrepair {
namespace {

struct Explorer {
  bool expand(unsigned Index);
  bool tryAll(unsigned Index, Profile &Runs, llvm::ArrayRef<Candidate> List,
              Candidates *Unhelpful);
  void link(unsigned From, const Version &Of, const Trial &Done);

  const SearchContext &Context;
  Pool &Reached;
  /// These two are parallel.
  std::vector<ExploredProgram> Programs;
  std::vector<const Version *> Versions;
  llvm::DenseMap<Fingerprint, unsigned> Indices =
      llvm::DenseMap<Fingerprint, unsigned>();
};

/// Records the fault removal \p Done of program number \p From.
void Explorer::link(unsigned From, const Version &Of, const Trial &Done) {
  const Version *Child = Reached.add(Done.asVersion(Of, Versions[From]));
  Fingerprint Text = Of.Catalog->fingerprint(Done.Edits);
  if (!Child && !Indices.contains(Text))
    return;
  auto [Entry, IsNew] = Indices.try_emplace(Text, Programs.size());
  if (IsNew) {
    std::string Id = From == 0 ? "m" : Programs[From].Id + ".";
    for (EditId Edit : Done.Edits)
      Id += (Edit == Done.Edits.front() ? "" : "+") + std::to_string(Edit + 1);
    Programs.push_back({Id, Child->Changes, Child->Competent.count()});
    Versions.push_back(Child);
  }
  if (!llvm::is_contained(Programs[From].MoreCorrect, Entry->second))
    Programs[From].MoreCorrect.push_back(Entry->second);
}

/// Gives false if the deadline came first.
bool Explorer::tryAll(unsigned Index, Profile &Runs,
                      llvm::ArrayRef<Candidate> List, Candidates *Unhelpful) {
  const Version &Of = Runs.Of;
  while (!List.empty()) {
    llvm::ArrayRef<Candidate> Slice = List.take_front(
        Of.program().canSwitch(List.front().Added) ? Context.Tuning.MaxSlice
                                                   : 1);
    List = List.drop_front(Slice.size());
    std::vector<Trial> Trials;
    for (const Candidate &Listed : Slice)
      Trials.emplace_back(Of, Listed.Added);
    screen(Runs, Trials, {});
    for (auto [Listed, Done] : llvm::zip(Slice, Trials)) {
      if (Done.Result == Trial::Unfinished &&
          Context.Options.SearchLimit.passed())
        return false;
      Programs[Index].Mutants += Done.Result != Trial::Invalid ? 1 : 0;
      if (Done.Result == Trial::Gains)
        link(Index, Of, Done);
      else if (Unhelpful && Done.Result != Trial::Invalid &&
               Of.program().canSwitch(Listed.Added))
        Unhelpful->push_back(Listed);
    }
  }
  return true;
}

bool Explorer::expand(unsigned Index) {
  Version Of = *Versions[Index];
  if (Index > 0)
    Of.Catalog = catalogOf(Context, Of);
  Of.Edits.clear();
  Candidates Singles;
  for (EditId Id : Of.Catalog->all(Tier::Likely))
    Singles.push_back({{Id}});
  prepareFor(Of, Singles, Context.Tuning);
  std::ranges::stable_partition(Singles, [&](const Candidate &Listed) {
    return !Of.program().canSwitch(Listed.Added);
  });
  std::shared_ptr<Profile> Runs = profile(Context, Of);
  Candidates Unhelpful;
  if (!Runs || !tryAll(Index, *Runs, Singles, &Unhelpful))
    return false;
  // Neither edit of such a pair is a fault removal by itself.
  Candidates Pairs;
  for (size_t Second = 0;
       Context.Options.MaxMultiplicity > 1 && Second < Unhelpful.size();
       ++Second) {
    llvm::append_range(Pairs, pairsWith(Of, Unhelpful, Second));
    if ((Pairs.size() >= Context.Tuning.MaxSlice ||
         Second + 1 == Unhelpful.size()) &&
        !tryAll(Index, *Runs, std::exchange(Pairs, {}), nullptr))
      return false;
  }
  return true;
}

} // namespace

std::vector<ExploredProgram> exploreAll(const SearchContext &Context,
                                        Pool &Reached, bool &TimedOut) {
  const Version &Base = Reached.base();
  Explorer Walk{Context, Reached, {{"p", {}, Base.Competent.count()}}, {&Base}};
  for (unsigned Index = 0; Index < Walk.Programs.size() && !TimedOut; ++Index) {
    if (Walk.Versions[Index]->Depth >= Context.Options.MaxSteps)
      continue;
    TimedOut = !Walk.expand(Index);
    Walk.Programs[Index].Expanded = !TimedOut;
    if (Context.Options.Progress)
      Context.Options.Progress(Reached.mostCompetent(), Base.Competent.size(),
                               Context.Tried.Programs.size());
  }
  return std::move(Walk.Programs);
}

} // namespace relrepair

#include "Listing.h"
#include "Windows.h"

namespace relrepair {
namespace {

Tier tierOf(const Task &Work) {
  return Work.Kind == TaskKind::Broad ? Tier::Broad : Tier::Likely;
}

/// A reparsed program has the other broad edits in its old catalog.
void keepEditsOfChanges(const Version &Of, std::vector<EditId> &Offered) {
  const ChangedLines Changed(Of);
  llvm::erase_if(Offered, [&](EditId Id) {
    const Edit &Added = Of.Catalog->edit(Id);
    return Added.isProbe() ||
           !Changed.touches(Added.Replacements.front().File,
                            Range::at(Added.Replacements.front().Span.Begin));
  });
}

/// A small program's edits all go into one schema, which then serves every
/// version of its catalog. A reparsed program needs only its new edits there.
std::vector<EditId> editsToCompile(const Task &Work) {
  const Version &Of = *Work.Node.Program;
  const auto All = Of.Catalog->all(tierOf(Work));
  const auto Wanted = Work.Inherited ? All : llvm::seq(*All.end());
  std::vector<EditId> Needed(Wanted.begin(), Wanted.end());
  if (Work.Inherited && tierOf(Work) == Tier::Broad)
    keepEditsOfChanges(Of, Needed);
  else if (Work.Inherited)
    llvm::erase_if(Needed, [&](EditId Id) {
      return Work.Inherited->contains(Of.Catalog->fingerprint(Id));
    });
  llvm::append_range(Needed, Of.Edits);
  return Needed;
}

} // namespace

std::shared_ptr<Profile> Lister::profileOf(const Version &Of) {
  std::shared_ptr<Profile> Runs = Profiles[&Of].lock();
  if (Runs)
    return Runs;
  llvm::ArrayRef<EditId> Edits = Of.Edits;
  std::shared_ptr<Profile> Earlier;
  if (const Version *Parent = Of.Parent;
      Tuning.ReusesProfiles && Parent && Parent->Catalog == Of.Catalog &&
      Edits.take_front(Parent->Edits.size()).equals(Parent->Edits)) {
    Earlier = Profiles[Parent].lock();
    Edits = Edits.drop_front(Parent->Edits.size());
  }
  Profiles[&Of] = Runs =
      profile(Context, Of, Earlier.get(), Trial(Of, Edits).Sites);
  if (Of.needsWindows(Tuning) || Tuning.ReusesProfiles)
    KeptProfiles.push_back(Runs);
  if (KeptProfiles.size() > Tuning.MaxKeptProfiles)
    KeptProfiles.erase(KeptProfiles.begin() + 1);
  return Runs;
}

bool Lister::announce(const Task &Work) {
  const Version &Of = *Work.Node.Program;
  // There is no other work before the first profile.
  return !Profiles.empty() && !Of.needsWindows(Tuning) &&
         !Of.Catalog->all(tierOf(Work)).empty() &&
         Of.program().expect(editsToCompile(Work));
}

std::vector<EditId> Lister::offerWhole(Task &Work, Tier Wanted) {
  const Version &Of = *Work.Node.Program;
  auto All = Of.Catalog->all(Wanted);
  if (All.empty())
    return {};
  Of.program().prepare(editsToCompile(Work), false);
  Work.Runs = profileOf(Of);
  return {All.begin(), All.end()};
}

/// Gives the edits of the task's window, and schedules the following window.
std::vector<EditId> Lister::offerWindow(Task &Work, Tier Wanted,
                                        llvm::ArrayRef<SearchNode> Gainers) {
  const Version &Of = *Work.Node.Program;
  std::vector<EditId> Shared;
  if (Work.Window == Task::SharedGains) {
    for (const SearchNode &Other : Gainers) {
      Selection Both = Of.Edits;
      Both.push_back(Other.Program->Edits.back());
      if (Other.Program->Catalog == Of.Catalog &&
          Of.program().canSwitch(Both) &&
          !Context.Tried.Programs.contains(Of.Catalog->fingerprint(Both)))
        Shared.push_back(Both.back());
    }
    if (Shared.empty())
      return {};
  }
  prepareFor(Of, {}, Tuning);
  Work.Runs = profileOf(Of);
  if (!Work.Runs || !Shared.empty())
    return Shared;
  const Deadline Limit =
      Context.Options.LimitWithoutGain.value_or(Context.Options.SearchLimit);
  if (Work.Inherited)
    return Of.Catalog->at(Wanted, changedSites(Of), Limit);
  Window Chosen = suspiciousSites(*Work.Runs, Wanted, Work.Window);
  if (Chosen.RemainingSuspicion > 0 && Work.Kind != TaskKind::Pairs) {
    Task Following{Work.Kind, Work.Node};
    Following.Window = Work.Window + 1;
    Following.Rank =
        std::max(Tuning.LeastCost[static_cast<size_t>(Work.Kind)],
                 Tuning.UsualEditCost) +
        penalty(Chosen.RemainingSuspicion, Tuning) +
        Tuning.WindowRank * static_cast<float>(Following.Window + 1);
    Following.LeastPlaceCost = placeCost(Chosen.RemainingSuspicion, Tuning);
    Tasks.add(std::move(Following));
  }
  return Of.Catalog->at(Wanted, Chosen.Sites, Limit);
}

void Lister::setEffort(Task &Work) const {
  const Version &Of = *Work.Node.Program;
  size_t &Sample = Work.Allowed.Sample;
  Sample = Work.Window == Task::SharedGains ? Tuning.SharedGainSample
                                            : Tuning.Sample;
  if (Work.Kind == TaskKind::Broad || Work.Kind == TaskKind::Pairs)
    Sample = Tuning.BroadSample;
  if (Work.Kind == TaskKind::Likely)
    Sample =
        std::max(Sample, Tuning.SampleRunsPerList / (Work.List.size() + 1));
  // An edited program's profile has cost a run on each state.
  if (Tuning.FirstSliceDivisor > 0)
    Work.SliceSize = std::max<size_t>(
        {Tuning.FirstSlice, Work.List.size() / Tuning.FirstSliceDivisor,
         Of.Changes.empty() ? 0 : Of.Competent.size() / 2});
}

bool Lister::start(Task &Work, llvm::ArrayRef<SearchNode> Gainers) {
  const Version &Of = *Work.Node.Program;
  const EditCatalog &Catalog = *Of.Catalog;
  const Tier Wanted = tierOf(Work);
  bool IsLarge = Of.needsWindows(Tuning);
  std::vector<EditId> Offered =
      IsLarge ? offerWindow(Work, Wanted, Gainers) : offerWhole(Work, Wanted);
  if (Offered.empty() || !Work.Runs)
    return false;
  if (IsLarge) {
    Candidates Reachable = singleEdits(*Work.Runs, Offered, true);
    for (EditId Id : Offered)
      if (!Reachable.empty() && Catalog.edit(Id).isProbe())
        Reachable.push_back({{Id}});
    prepareFor(Of, Reachable, Tuning);
  }

  if (Work.Inherited && Wanted == Tier::Broad)
    keepEditsOfChanges(Of, Offered);
  Work.List = singleEdits(*Work.Runs, Offered, Work.Kind != TaskKind::Rebuild);
  if (unsigned Room = Context.Options.MaxMultiplicity - Work.Node.PendingEdits;
      Work.Kind == TaskKind::Likely && Room > 1)
    llvm::append_range(Work.List, repeatedEdits(*Work.Runs, Offered, Room));
  sortByRank(Work.List);
  llvm::DenseSet<Fingerprint> Distinct(Work.List.size());
  llvm::erase_if(Work.List, [&](const Candidate &Listed) {
    Fingerprint Text = Catalog.fingerprint(Listed.Added);
    return !Distinct.insert(Text).second ||
           (Work.Inherited && Work.Inherited->contains(Text));
  });
  if (Wanted == Tier::Broad)
    Work.Hopeless = forceConditions(*Work.Runs, Offered, Work.List);
  setEffort(Work);
  return !Work.List.empty();
}

} // namespace relrepair

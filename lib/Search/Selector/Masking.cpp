// A patch can pass tests by breaking the way in which they fail, as when it
// makes an interpreter swallow errors. Other faults then go unnoticed too.
#include "relrepair/Search/Masking.h"
#include "llvm/ADT/SmallVectorExtras.h"

namespace relrepair {

static bool reachesEdits(const Coverage &Covered, const Version &Patched) {
  return llvm::any_of(Patched.Edits, [&](EditId Id) {
    return llvm::any_of(Patched.Catalog->sitesOf(Id),
                        [&](SiteId Site) { return Covered.test(Site); });
  });
}

/// The states that the original passes, without those that take it far longer
/// than most. A seeded fault may make such a test much slower still.
llvm::SmallVector<StateId>
MaskingCheck::quickStates(llvm::ArrayRef<Observation> OfOriginal) const {
  llvm::SmallVector<StateId> Quick;
  if (OfOriginal.empty())
    return Quick;
  auto Steps =
      llvm::map_to_vector(OfOriginal, std::mem_fn(&Observation::Steps));
  llvm::sort(Steps);
  const uint64_t Limit =
      Context.Tuning.MaxMaskingSlowdown * (Steps[(Steps.size() - 1) / 2] + 1);
  for (auto [Id, Seen] :
       llvm::zip(llvm::to_vector(Base.Competent.set_bits()), OfOriginal))
    if (Seen.Steps <= Limit)
      Quick.push_back(Id);
  return Quick;
}

MaskingCheck::Subject &
MaskingCheck::subjectFor(const Version &Patched,
                         llvm::ArrayRef<Observation> OfOriginal) {
  auto [Entry, IsNew] = Subjects.try_emplace(Patched.Catalog);
  Subject &Known = Entry->second;
  if (!IsNew)
    return Known;
  const auto Passed = quickStates(OfOriginal);
  std::vector<Probe> Probes;
  for (size_t Index = 0; Index < Passed.size();
       Index += Passed.size() / Context.Tuning.MaskingStates + 1)
    Probes.push_back({{}, Passed[Index], budgetFor(Base, Patched)});
  std::vector<Coverage> Covered;
  const std::vector<Observation> Seen = Patched.program().run(
      Context.Space.States, Probes, {.Covered = &Covered});
  for (auto [Asked, Run, Sites] : llvm::zip(Probes, Seen, Covered))
    if (Run.passed() && !Sites.empty())
      Known.Passing.emplace_back(Asked.State, std::move(Sites));
  return Known;
}

/// Tries edits that can run together with the patch, and keeps those that make
/// a passing test fail a check.
void MaskingCheck::findFaults(const Version &Patched, Subject &Known) {
  const EditCatalog &Catalog = *Patched.Catalog;
  std::vector<SeededFault> Untried;
  Selection Both = Patched.Edits;
  Both.emplace_back();
  for (EditId Id = 0; Id < Catalog.program().Edits.size(); ++Id) {
    llvm::ArrayRef<SiteId> Sites = Catalog.sitesOf(Id);
    Both.back() = Id;
    if (Sites.empty() || Catalog.edit(Id).isProbe() ||
        Known.Tried.contains(Id) || !Catalog.program().isCompiled(Both))
      continue;
    // The tests take turns, as each may fail in a way of its own.
    for (size_t Turn = 0; Turn < Known.Passing.size(); ++Turn)
      if (const auto &[State, Covered] =
              Known.Passing[(Id + Turn) % Known.Passing.size()];
          Covered.test(Sites.front())) {
        Untried.push_back({Id, State});
        break;
      }
  }
  std::vector<Probe> Probes;
  for (size_t Index = 0; Index < Untried.size();
       Index += Untried.size() / Context.Tuning.MaskingTrials + 1)
    Probes.push_back(
        {Untried[Index].Edit, Untried[Index].State, budgetFor(Base, Patched)});
  std::vector<Coverage> Covered;
  const std::vector<Observation> Runs = Catalog.program().run(
      Context.Space.States, Probes, {.Covered = &Covered});
  for (auto [Asked, Seen, Sites] : llvm::zip(Probes, Runs, Covered)) {
    Known.Tried.insert(Asked.Edits.front());
    if (Seen.Outcome == Verdict::Fail && Seen.ended() && !Seen.Crashed &&
        !Sites.empty())
      Known.Faults.push_back({Asked.Edits.front(), Asked.State, Sites});
  }
}

/// The faults that can run together with the patch, and whose failing runs
/// reach it. No other could be hidden by it.
std::vector<const MaskingCheck::SeededFault *>
MaskingCheck::faultsReaching(const Version &Patched,
                             const Subject &Known) const {
  std::vector<const SeededFault *> Found;
  Selection Both = Patched.Edits;
  Both.emplace_back();
  for (const SeededFault &Fault : Known.Faults) {
    Both.back() = Fault.Edit;
    if (Found.size() < Context.Tuning.MaxSeededFaults &&
        reachesEdits(Fault.Covered, Patched) &&
        Patched.program().isCompiled(Both))
      Found.push_back(&Fault);
  }
  return Found;
}

bool MaskingCheck::hidesFaults(const Version &Patched,
                               llvm::ArrayRef<Observation> OfOriginal) {
  const Policy &Tuning = Context.Tuning;
  if (!Tuning.IsForSuite || Patched.Edits.empty() ||
      !Patched.program().isCompiled(Patched.Edits))
    return false;
  Subject &Known = subjectFor(Patched, OfOriginal);
  while (faultsReaching(Patched, Known).size() < Tuning.MaxSeededFaults &&
         Known.Searches < Tuning.MaxMaskingSearches &&
         SearchWork < Tuning.MaxMaskingWork) {
    const double Before = Context.Runs.work();
    findFaults(Patched, Known);
    ++Known.Searches;
    SearchWork += Context.Runs.work() - Before;
  }
  std::deque<Selection> Seeded;
  std::vector<Probe> Probes;
  for (const SeededFault *Fault : faultsReaching(Patched, Known)) {
    Seeded.emplace_back(Patched.Edits).push_back(Fault->Edit);
    Probes.push_back({Seeded.back(), Fault->State, budgetFor(Base, Patched)});
  }
  // Edits of one site may all be ways to break what the patch makes up for.
  llvm::DenseSet<SiteId> HiddenSites;
  size_t Hidden = 0;
  for (auto [Asked, Seen] : llvm::zip(
           Probes, Patched.program().run(Context.Space.States, Probes, {})))
    if (Seen.passed()) {
      ++Hidden;
      HiddenSites.insert(Patched.Catalog->sitesOf(Asked.Edits.back()).front());
    }
  // Code that only failing runs reach may be the way in which they fail. Many
  // would still fail later on, so fewer hidden faults are telling there.
  const bool IsRunByPassingTest =
      llvm::any_of(Known.Passing, [&](const auto &Test) {
        return reachesEdits(Test.second, Patched);
      });
  return HiddenSites.size() >= Tuning.MinHiddenFaults &&
         (!IsRunByPassingTest || 2 * Hidden > Probes.size());
}

} // namespace relrepair

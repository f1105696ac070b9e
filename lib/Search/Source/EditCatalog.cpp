#include "relrepair/Search/Source.h"
#include "llvm/ADT/DenseSet.h"

namespace relrepair {

EditCatalog::EditCatalog(std::unique_ptr<LoadedProgram> Loaded,
                         llvm::ArrayRef<CandidateSource> Sources,
                         std::vector<Mismatch> Mismatches)
    : Loaded(std::move(Loaded)), Sources(Sources),
      Mismatches(std::move(Mismatches)), Fingerprints(this->Loaded->Files) {}

Fingerprint EditCatalog::fingerprint(llvm::ArrayRef<EditId> Selected) const {
  if (Selected.size() == 1 && Selected[0] < Alone.size())
    return Alone[Selected[0]];
  llvm::SmallVector<const Replacement *, 8> Parts;
  for (EditId Id : Selected)
    llvm::append_range(Parts, llvm::make_pointer_range(edit(Id).Replacements));
  return Fingerprints.with(Parts);
}

llvm::iota_range<EditId>
EditCatalog::propose(Tier Wanted,
                     llvm::function_ref<bool(const Node *)> Visits) {
  const EditId First = Sites.size();
  for (const CandidateSource &Source : Sources)
    Source({Loaded->tree(), Loaded->Changes, Wanted, Mismatches, Visits},
           Loaded->Edits);
  for (EditId Id = First; Id < Loaded->Edits.size(); ++Id) {
    Sites.push_back(Loaded->place(edit(Id)));
    Holes.push_back(edit(Id).Hole);
    Alone.push_back(fingerprint(Id));
  }
  return llvm::seq<EditId>(First, Sites.size());
}

llvm::iota_range<EditId> EditCatalog::all(Tier Wanted) {
  auto Index = static_cast<unsigned>(Wanted);
  while (Whole.size() <= Index)
    Whole.push_back(propose(static_cast<Tier>(Whole.size()), nullptr));
  return Whole[Index];
}

std::vector<EditId> EditCatalog::at(Tier Wanted, llvm::ArrayRef<SiteId> Chosen,
                                    const Deadline &Limit) {
  auto &Known = BySite[static_cast<unsigned>(Wanted)];
  llvm::DenseSet<SiteId> Missing;
  for (SiteId Site : Chosen)
    if (Known.try_emplace(Site).second)
      Missing.insert(Site);
  // The edits that were proposed since a visit began belong to its site.
  SiteId Visited = NoSite;
  EditId Assigned = Loaded->Edits.size();
  auto AssignNewEdits = [&] {
    for (; Assigned < Loaded->Edits.size(); ++Assigned)
      Known[Visited].push_back(Assigned);
  };
  if (!Missing.empty())
    propose(Wanted, [&](const Node *At) {
      AssignNewEdits();
      Visited = Loaded->siteOf(At);
      return Missing.contains(Visited) && !Limit.passed();
    });
  AssignNewEdits();
  std::vector<EditId> Found;
  for (SiteId Site : Chosen)
    llvm::append_range(Found, Known[Site]);
  return Found;
}

std::deque<Edit> EditCatalog::mending(protocol::Place Where) const {
  std::deque<Edit> Edits;
  for (const CandidateSource &Source : Sources)
    Source({Loaded->tree(), Loaded->Changes, Tier::Likely, {}, nullptr, Where},
           Edits);
  return Edits;
}

} // namespace relrepair

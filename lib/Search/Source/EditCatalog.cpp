#include "relrepair/Frontend/SyntaxTree.h"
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

std::optional<EditId> EditCatalog::find(const Change &Part,
                                        llvm::ArrayRef<EditId> Ids) const {
  for (EditId Id : Ids)
    if (llvm::equal(edit(Id).Replacements, Part.Replacements))
      return Id;
  return std::nullopt;
}

Coverage EditCatalog::sitesWithin(llvm::ArrayRef<EditId> Selected) const {
  llvm::ArrayRef<Replacement> Spans = Loaded->sites();
  std::vector<Replacement> Edited;
  for (EditId Id : Selected) {
    // The site may be a whole block, for which sites() gives no text.
    for (const Node *Outer = edit(Id).Scope; Outer; Outer = Outer->Parent)
      if (Outer == edit(Id).Scope ||
          llvm::is_contained(sitesOf(Id), Loaded->siteOf(Outer)))
        Edited.push_back({Outer->File, Outer->Span});
    for (SiteId Site : sitesOf(Id))
      Edited.push_back(Spans[Site]);
  }
  Coverage Within;
  for (const Replacement &Site : Spans)
    Within.push_back(llvm::any_of(Edited, [&](const Replacement &Outer) {
      return Outer.File == Site.File && Outer.Span.contains(Site.Span);
    }));
  return Within;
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

// Stage 1: sources propose edits, each with its features. They run nothing.
//
// To add a source, write a function that gives a CandidateSource in a new file
// of lib/Search/Source, declare it here, and list it in searchOptionsFor() in
// lib/Driver/Driver.cpp. A new family of syntactic edits needs no new source;
// see Edits/Families.h.
#ifndef RELREPAIR_SEARCH_SOURCE_H
#define RELREPAIR_SEARCH_SOURCE_H

#include "relrepair/Edits/Families.h"
#include "relrepair/Edits/Region.h"
#include "relrepair/Patch/Fingerprint.h"
#include "relrepair/Search/Evaluator.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/Sequence.h"

namespace relrepair {

struct SourceRequest {
  /// The program to edit, and the patch that led to it from the original.
  const SyntaxTree &Tree;
  const Patch &Applied;
  Tier Wanted;
  llvm::ArrayRef<Mismatch> Mismatches;
  /// If set, a source asks it before it proposes edits for a node. Null stands
  /// for edits that belong to no node.
  llvm::function_ref<bool(const Node *)> Visits;
  /// If set, only edits that may give this undefined behaviour a meaning.
  std::optional<protocol::Place> Mends;
};

/// Appends the edits that it proposes.
using CandidateSource =
    std::function<void(const SourceRequest &, std::deque<Edit> &)>;

/// The edits of \p Families that fall within \p Editable.
CandidateSource familySource(std::vector<const Family *> Families,
                             Region Editable,
                             std::vector<Solution> Solutions = {});
/// The edits of \p Plain, with the features that they have under a suite.
CandidateSource forSuite(CandidateSource Plain);
/// Patches of the original from outside: each whole, and each of its changes.
CandidateSource patchSource(std::vector<Patch> Patches);

/// A loaded program and its edits, which the sources propose on first use.
class EditCatalog {
public:
  EditCatalog(std::unique_ptr<LoadedProgram> Loaded,
              llvm::ArrayRef<CandidateSource> Sources,
              std::vector<Mismatch> Mismatches);

  LoadedProgram &program() const { return *Loaded; }
  const Edit &edit(EditId Id) const { return Loaded->Edits[Id]; }
  llvm::ArrayRef<SiteId> sitesOf(EditId Id) const { return Sites[Id]; }
  unsigned holeOf(EditId Id) const { return Holes[Id]; }
  /// The first edit among \p Ids that makes the change \p Part.
  std::optional<EditId> find(const Change &Part,
                             llvm::ArrayRef<EditId> Ids) const;
  /// The sites in the code that the edits switch off, which record nothing.
  Coverage sitesWithin(llvm::ArrayRef<EditId> Selected) const;
  /// Equal for equal program texts, whichever edits lead to them.
  Fingerprint fingerprint(llvm::ArrayRef<EditId> Selected) const;

  llvm::iota_range<EditId> all(Tier Wanted);
  /// Only the edits of the code in these sites, and not in sites inside them.
  /// Some may be missing if \p Limit passes.
  std::vector<EditId> at(Tier Wanted, llvm::ArrayRef<SiteId> Chosen,
                         const Deadline &Limit);
  /// The edits that may give the undefined behaviour at \p Where a meaning.
  std::deque<Edit> mending(protocol::Place Where) const;

private:
  llvm::iota_range<EditId>
  propose(Tier Wanted, llvm::function_ref<bool(const Node *)> Visits);

  std::unique_ptr<LoadedProgram> Loaded;
  std::vector<CandidateSource> Sources;
  std::vector<Mismatch> Mismatches;
  Fingerprinter Fingerprints;
  /// For each edit, its sites, its hole, and the program with that edit alone.
  /// Edits are large, and listing reads only these of most.
  std::vector<SiteList> Sites;
  std::vector<unsigned> Holes;
  std::vector<Fingerprint> Alone;
  /// For each tier, the edits proposed so far: all at once, and site by site.
  llvm::SmallVector<llvm::iota_range<EditId>, 2> Whole;
  llvm::DenseMap<SiteId, std::vector<EditId>> BySite[2];
};

} // namespace relrepair

#endif

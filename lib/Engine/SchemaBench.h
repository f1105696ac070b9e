// One program, its edits, and the schemas that hold them.
#ifndef RELREPAIR_LIB_ENGINE_SCHEMABENCH_H
#define RELREPAIR_LIB_ENGINE_SCHEMABENCH_H

#include "relrepair/Build/Schema.h"
#include "relrepair/Engine/Engine.h"
#include "llvm/ADT/DenseSet.h"

namespace relrepair {

/// What no schema holds is built plainly. The rebuild engine is this class
/// with no schema at all.
class SchemaBench : public Workbench {
public:
  /// Without a \p Tree, the program is parsed when its edits are first needed.
  SchemaBench(Engine &Owner, Patch Changes, std::unique_ptr<SyntaxTree> Tree);

  void setMismatches(std::vector<Mismatch> Seen) {
    Mismatches = std::move(Seen);
  }

  const Program &program() const override { return Files; }
  llvm::iota_range<EditId> edits(Tier Wanted) override;
  const Edit &edit(EditId Id) const override { return Edits[Id]; }
  bool isSwitchable(EditId Id) const override;
  bool canCombine(EditId First, EditId Second) const override;
  llvm::ArrayRef<unsigned> sitesOf(EditId Id) const override {
    return Placements[Id].Sites;
  }
  Replacement startOf(unsigned Site) const override;
  void prepare(llvm::ArrayRef<EditId> Wanted) override;
  std::vector<Observation> run(llvm::ArrayRef<Probe> Probes,
                               std::vector<Coverage> *Covered) override;
  std::vector<Mismatch> mismatches(llvm::ArrayRef<Probe> Probes) override;

private:
  struct Placement {
    llvm::SmallVector<VariantId, 2> Variants;
    llvm::SmallVector<SiteId, 2> Sites;
  };
  struct Built {
    llvm::DenseMap<VariantId, unsigned> Numbers;
    std::shared_ptr<Pool> Workers;
  };

  bool usesSchemas() const { return Owner.Options.Kind == EngineKind::Schema; }
  void parse();
  void propose(Tier Wanted);
  bool holds(const Built &Held, llvm::ArrayRef<EditId> Wanted) const;
  /// Null if the edits need a plain build.
  const Built *schemaFor(llvm::ArrayRef<EditId> Wanted) const;
  void compile(std::vector<VariantId> Variants);
  Patch patchWith(llvm::ArrayRef<EditId> Selected) const;
  std::vector<Observation> dispatch(llvm::ArrayRef<Probe> Probes,
                                    uint8_t Options, Engine::Listener Listen);

  Engine &Owner;
  Patch Changes;
  Program Files;
  std::vector<Mismatch> Mismatches;
  bool Parsed = false;
  std::unique_ptr<SyntaxTree> Tree;
  std::optional<SiteMap> Sites;
  std::deque<Edit> Edits;
  std::vector<Placement> Placements;
  /// Where each tier's edits end, for the tiers made so far.
  llvm::SmallVector<EditId, 2> TierEnds;
  llvm::DenseSet<VariantId> Broken;
  /// No schema of this program compiles, whatever it holds.
  bool Unworkable = false;
  std::vector<Built> Schemas;
};

} // namespace relrepair

#endif

// One program, its edits, and the schemas that hold them.
#ifndef RELREPAIR_LIB_ENGINE_SCHEMABENCH_H
#define RELREPAIR_LIB_ENGINE_SCHEMABENCH_H

#include "SchemaSet.h"
#include "relrepair/Engine/Engine.h"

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
  bool isLarge() override;
  unsigned siteCount() override;
  std::vector<EditId> editsAt(Tier Wanted,
                              llvm::ArrayRef<unsigned> Own) override;
  const Edit &edit(EditId Id) const override { return Edits[Id]; }
  bool isSwitchable(EditId Id) const override;
  bool canCombine(EditId First, EditId Second) const override;
  llvm::ArrayRef<unsigned> sitesOf(EditId Id) const override {
    return Placements[Id].Sites;
  }
  Replacement startOf(unsigned Site) const override;
  void prepare(llvm::ArrayRef<EditId> Wanted) override;
  void expect(llvm::ArrayRef<EditId> Wanted) override;
  std::vector<Observation> run(llvm::ArrayRef<Probe> Probes,
                               std::vector<Coverage> *Covered) override;
  std::vector<Mismatch> mismatches(llvm::ArrayRef<Probe> Probes) override;

private:
  struct Placement {
    llvm::SmallVector<VariantId, 2> Variants;
    llvm::SmallVector<SiteId, 2> Sites;
  };
  using Built = SchemaSet::Built;

  bool usesSchemas() const { return Owner.Options.Kind == EngineKind::Schema; }
  BuildKind plainKind() const {
    return usesSchemas() ? BuildKind::Quick : BuildKind::Plain;
  }
  /// From the original.
  Patch patchWith(llvm::ArrayRef<EditId> Selected) const;
  void parse();
  /// Gives the new edits.
  llvm::iota_range<EditId>
  propose(Tier Wanted, llvm::function_ref<bool(const Node *)> Visits);
  unsigned siteOf(const Node *Inner) const;
  /// Null if the edits need a plain build.
  const Built *schemaFor(llvm::ArrayRef<EditId> Wanted) const;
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
  /// The edits of each tier made so far: all at once, and site by site.
  llvm::SmallVector<llvm::iota_range<EditId>, 2> Whole;
  llvm::DenseMap<unsigned, std::vector<EditId>> BySite[2];
  std::optional<SchemaSet> Schemas;
};

} // namespace relrepair

#endif

// One program, its edits, and the schemas that hold them.
#ifndef RELREPAIR_LIB_ENGINE_SCHEMAPROGRAM_H
#define RELREPAIR_LIB_ENGINE_SCHEMAPROGRAM_H

#include "Replayer.h"
#include "SchemaSet.h"

namespace relrepair {

/// Edits that no schema holds get a build of their own. The rebuild engine is
/// this class with no schema at all. The program is parsed on first need.
class SchemaProgram : public LoadedProgram {
public:
  SchemaProgram(Executor &Runs, Replayer &Replays, const Patch &Changes)
      : LoadedProgram(Runs.Original->Files, Changes), Runs(Runs),
        Replays(Replays) {}

  const SyntaxTree &tree() override;
  llvm::ArrayRef<Replacement> sites() override;
  SiteId siteOf(const Node *Inner) const override {
    return Sites->siteAround(Inner).value_or(NoSite);
  }
  SiteList place(const Edit &Added) override;
  bool canSwitch(llvm::ArrayRef<EditId> Selected) const override;
  bool isCompiled(llvm::ArrayRef<EditId> Selected) const override {
    return schemaFor(Selected) != nullptr;
  }
  void prepare(llvm::ArrayRef<EditId> Wanted, bool MoreToCome) override;
  bool expect(llvm::ArrayRef<EditId> Wanted) override;
  std::vector<Observation> run(llvm::ArrayRef<State> States,
                               llvm::ArrayRef<Probe> Probes,
                               Recording Into) override;
  FailureTrace trace(llvm::ArrayRef<State> States, Probe Failing,
                     uint64_t Steps) override;
  bool isIllFormed(EditId Id) const override;

private:
  std::vector<VariantId> variantsOf(llvm::ArrayRef<EditId> Wanted);
  llvm::SmallVector<protocol::Choice>
  choicesFor(llvm::ArrayRef<EditId> Selected,
             const SchemaSet::Built &Schema) const;
  void raiseNamedLines(llvm::StringRef Output,
                       llvm::MutableArrayRef<float> Nearness) const;
  bool usesSchemas() const { return Runs.Options.Kind == EngineKind::Schema; }
  bool areIndependent(EditId First, EditId Second) const;
  /// Null if the edits need a build of their own.
  const SchemaSet::Built *schemaFor(llvm::ArrayRef<EditId> Selected) const;
  Coverage coverageOf(const RunResult &Result) const;

  Executor &Runs;
  Replayer &Replays;
  std::shared_ptr<const SyntaxTree> Tree;
  std::optional<SiteMap> Sites;
  std::vector<Replacement> SiteSpans;
  /// For each edit, the variants that make it; none if no schema can.
  std::vector<llvm::SmallVector<VariantId, 2>> Variants;
  std::optional<SchemaSet> Schemas;
  /// Edits that canSwitch() has lately found to be independent of each other.
  mutable Selection Independent;
};

} // namespace relrepair

#endif

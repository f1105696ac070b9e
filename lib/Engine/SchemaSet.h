// The schemas that have been built for one program.
#ifndef RELREPAIR_LIB_ENGINE_SCHEMASET_H
#define RELREPAIR_LIB_ENGINE_SCHEMASET_H

#include "relrepair/Build/Schema.h"
#include "relrepair/Frontend/ClangSession.h"
#include "relrepair/Runner/WorkerPool.h"
#include "llvm/ADT/DenseSet.h"

namespace relrepair {

/// A variant that does not compile is left out, so that only the edits that
/// need it fall back to builds of their own.
class SchemaSet {
public:
  using Builder = std::function<llvm::Expected<std::shared_ptr<WorkerPool>>(
      const Program &)>;
  struct Built {
    llvm::DenseMap<VariantId, unsigned> Numbers;
    std::shared_ptr<WorkerPool> Workers;

    bool holds(llvm::ArrayRef<VariantId> Variants) const;
  };

  /// \p Limit is the engine's, and may change.
  SchemaSet(const SiteMap &Sites, Builder Build, const Deadline &Limit)
      : Sites(Sites), Build(std::move(Build)), Limit(Limit) {}

  /// Builds a schema of the usable \p Variants, unless one holds them. With
  /// \p Merges, it also takes those of the last schema while that is cheap.
  void provide(std::vector<VariantId> Variants, bool Merges);

  /// The text that provide() would build first; nothing if it would build none.
  std::optional<Program> nextSchema(std::vector<VariantId> Variants) const;

  /// Gives null if no schema holds them all.
  const Built *find(llvm::ArrayRef<VariantId> Variants) const;
  bool isWorkable() const { return !Unworkable; }
  bool isUsable(VariantId Id) const;
  bool isIllFormed(VariantId Id) const { return IllFormed.contains(Id); }
  size_t illFormedCount() const { return IllFormed.size(); }
  /// The sites in which neither a switch nor a coverage mark compiles.
  const llvm::DenseSet<SiteId> &unmarked() const { return Unmarked; }

private:
  void keepUsable(std::vector<VariantId> &Variants) const;
  std::optional<CompileError> attempt(llvm::ArrayRef<VariantId> Variants,
                                      Schema &Written, bool IsKept);
  bool blameVariants(const CompileError &Failure, const Schema &Written);
  llvm::DenseSet<SiteId> sitesNear(const CompileError &Failure,
                                   const Schema &Written) const;
  void bisect(llvm::ArrayRef<VariantId> Failing, unsigned &BuildsLeft);

  const SiteMap &Sites;
  Builder Build;
  const Deadline &Limit;
  std::vector<Built> Schemas;
  llvm::DenseSet<VariantId> Broken;
  /// Those of them that an error points into.
  llvm::DenseSet<VariantId> IllFormed;
  llvm::DenseSet<SiteId> Unmarked;
  /// No schema of this program compiles, whatever it holds.
  bool Unworkable = false;
};

} // namespace relrepair

#endif

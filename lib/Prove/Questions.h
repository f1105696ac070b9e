// What the prover's entry points share.
#ifndef RELREPAIR_LIB_PROVE_QUESTIONS_H
#define RELREPAIR_LIB_PROVE_QUESTIONS_H

#include "Endings.h"
#include "relrepair/Prove/Prover.h"
#include "llvm/IR/Module.h"

namespace relrepair::prove {

/// What a child process works with. It is never destroyed, as that can take Z3
/// longer than the proof.
struct Workspace {
  /// The subject's units, its spec and the models as one module. Throws
  /// Unsupported if that cannot be made.
  llvm::Module &compile(const ProofSubject &Subject, BuildKind Kind);

  z3::context Z3;
  llvm::LLVMContext Context;
  Deadline Limit;
  std::vector<std::unique_ptr<llvm::Module>> Modules;
};

/// Runs \p Task in a child process. Gives nothing if that was stopped.
std::optional<std::string>
inWorkspace(const Deadline &Limit,
            llvm::function_ref<std::string(Workspace &)> Task);

/// The test for the states that meet an ending of one of \p Kinds.
z3::expr endsAs(llvm::ArrayRef<Ending> Endings,
                std::initializer_list<Ending::Kind> Kinds, z3::context &Z3);
/// The ending that the state in \p Example meets, or null.
const Ending *endingIn(const z3::model &Example,
                       llvm::ArrayRef<Ending> Endings);

} // namespace relrepair::prove

#endif

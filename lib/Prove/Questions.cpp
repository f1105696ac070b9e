#include "Questions.h"
#include "Models.h"
#include "Tuning.h"
#include "relrepair/Build/IntermediateCode.h"
#include "relrepair/Support/ChildTasks.h"
#include "llvm/Linker/Linker.h"
#include "llvm/Support/BuryPointer.h"
#include "llvm/Support/Process.h"
#include <sys/resource.h>

using namespace llvm;

namespace relrepair::prove {
namespace {

template <typename Value> Value orThrow(Expected<Value> Result) {
  if (!Result)
    throw Unsupported{"the program does not compile for the solver: " +
                      toString(Result.takeError())};
  return std::move(*Result);
}

std::unique_ptr<Module> compileModels(LLVMContext &Context) {
  const Program Source{{"/<relrepair>/models.c", modelSource().str()}};
  ClangSession::Setup Setup{{"-O0", "-w", "-fno-stack-protector",
                             "-fsanitize=signed-integer-overflow",
                             "-fsanitize-minimal-runtime"},
                            Source};
  const auto Session =
      orThrow(ClangSession::create({0, false, "/"}, Source, Setup));
  return orThrow(intermediateCodeOf(*Session, Source, Context));
}

/// Z3 gives up at its own cap. The one on the process is for all the rest.
void capMemory() {
  z3::set_param("memory_max_size", static_cast<int>(tuning::SolverMebibytes));
  const rlim_t Bytes =
      (2 * tuning::SolverMebibytes << 20) + sys::Process::GetMallocUsage();
  const rlimit Cap{Bytes, Bytes};
  if (!LLVM_ADDRESS_SANITIZER_BUILD)
    setrlimit(RLIMIT_DATA, &Cap);
}

} // namespace

Module &Workspace::compile(const ProofSubject &Subject, BuildKind Kind) {
  std::vector<std::unique_ptr<Module>> Units =
      orThrow(Subject.Tools->intermediateCode(Subject.Files, Kind, Context));
  Units.push_back(compileModels(Context));
  Context.setDiagnosticHandlerCallBack([](const DiagnosticInfo *, void *) {});
  for (std::unique_ptr<Module> &Unit : drop_begin(Units)) {
    // The units are not compiled further, so their flags need not agree.
    if (NamedMDNode *Flags = Unit->getModuleFlagsMetadata())
      Flags->eraseFromParent();
    if (llvm::Linker::linkModules(*Units[0], std::move(Unit)))
      throw Unsupported{"the program's files cannot be joined for the solver"};
  }
  return *Modules.emplace_back(std::move(Units[0]));
}

std::optional<std::string>
inWorkspace(const Deadline &Limit,
            function_ref<std::string(Workspace &)> Task) {
  return runInChildren(1, 1, Limit, [&](size_t) {
    capMemory();
    auto Work = std::make_unique<Workspace>();
    Work->Limit = Limit.earlierBy(tuning::SecondsToReport);
    std::string Answer = Task(*Work);
    BuryPointer(std::move(Work));
    return Answer;
  })[0];
}

std::optional<z3::model> solve(const z3::expr &Formula, const Deadline &Limit) {
  if (Formula.is_false())
    return std::nullopt;
  if (Limit.passed())
    throw OutOfTime();
  z3::solver Solver(Formula.ctx());
  Solver.set("timeout", static_cast<unsigned>(
                            std::clamp(1000 * Limit.secondsLeft(), 1.0, 1e9)));
  Solver.add(Formula);
  const z3::check_result Answer = Solver.check();
  if (Answer == z3::unknown)
    throw OutOfTime();
  return Answer == z3::sat ? std::optional(Solver.get_model()) : std::nullopt;
}

z3::expr endsAs(ArrayRef<Ending> Endings,
                std::initializer_list<Ending::Kind> Kinds, z3::context &Z3) {
  z3::expr_vector Cases(Z3);
  for (const Ending &Way : Endings)
    if (is_contained(Kinds, Way.Is))
      Cases.push_back(Way.Condition);
  return Cases.empty() ? Z3.bool_val(false) : z3::mk_or(Cases);
}

const Ending *endingIn(const z3::model &Example, ArrayRef<Ending> Endings) {
  const Ending *Found = find_if(Endings, [&](const Ending &Way) {
    return Example.eval(Way.Condition, true).is_true();
  });
  return Found == Endings.end() ? nullptr : Found;
}

} // namespace relrepair::prove

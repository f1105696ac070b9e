// The symbolic executor's blocks, loops and functions.
#include "Operations.h"
#include "SymbolicExecutor.h"
#include "Tuning.h"
#include "llvm/ADT/PostOrderIterator.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/IR/DebugInfoMetadata.h"
#include "llvm/IR/Dominators.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace relrepair::prove {

z3::expr drawAt(unsigned Position, z3::context &Z3) {
  return Z3.bv_const(("draw" + std::to_string(Position)).c_str(), 64);
}

z3::expr holeVariable(z3::context &Z3) { return Z3.bv_const("hole", 64); }

std::vector<Ending> executeSpecs(Module &Code, unsigned Bound,
                                 std::optional<unsigned> OnlySpec,
                                 z3::context &Z3, const Deadline &Limit) {
  return SymbolicExecutor(Code, Bound, Z3, Limit).run(OnlySpec);
}

/// The static constructors, among which are those that register the specs.
static std::vector<Function *> constructorsOf(Module &Code) {
  std::vector<std::pair<uint64_t, Function *>> Listed;
  if (const GlobalVariable *List = Code.getNamedGlobal("llvm.global_ctors"))
    for (const Use &Entry : List->getInitializer()->operands()) {
      const auto *Fields = cast<Constant>(Entry.get());
      Listed.emplace_back(
          cast<ConstantInt>(Fields->getOperand(0))->getZExtValue(),
          cast<Function>(Fields->getOperand(1)));
    }
  stable_sort(Listed, less_first());
  const auto Ordered = make_second_range(Listed);
  return {Ordered.begin(), Ordered.end()};
}

std::vector<Ending> SymbolicExecutor::run(std::optional<unsigned> OnlySpec) {
  Path Start;
  Start.Initial = &InitialMemory;
  for (Function *Constructor : constructorsOf(Code)) {
    Paths After = invoke(*Constructor, {}, Start, nullptr);
    if (After.size() != 1 || !Endings.empty())
      return {{Ending::Unsupported, Z3.bool_val(true), 0,
               Endings.empty() || Endings[0].Obstacle.empty()
                   ? "the solver cannot follow the static constructors"
                   : Endings[0].Obstacle}};
    Start = std::move(After[0]);
  }
  Start.Draws = 1;
  for (unsigned Index = 0; Index < Specs.size(); ++Index) {
    if (OnlySpec.value_or(Index) != Index)
      continue;
    Path Chosen = Start;
    Chosen.assume(drawAt(0, Z3) == Z3.bv_val(Index, 64));
    for (Path &Finished : invoke(*Specs[Index], {}, Chosen, nullptr))
      end(Ending::Passed, Finished);
  }
  // With no ending at all, nothing would stand in the way of a proof.
  if (Endings.empty())
    end(Ending::Unsupported, Start,
        "the solver has found no RR_SPEC to follow");
  return std::move(Endings);
}

void SymbolicExecutor::endIf(const z3::expr &When, Ending::Kind How,
                             Path &Current, const std::string &Obstacle) {
  if (When.is_false() || Current.isImpossible())
    return;
  Endings.push_back(
      {How, both(Current.condition(Z3), When), Current.Draws, Obstacle});
  Current.assume(negated(When));
}

std::string SymbolicExecutor::place() const {
  for (const Instruction *Running : reverse(CallStack))
    if (const DILocation *Where =
            Running ? Running->getDebugLoc().get() : nullptr;
        Where && Where->getLine() > 0 &&
        !Where->getFilename().starts_with("/<") &&
        !Where->getFilename().contains("/include/c++/"))
      return (sys::path::filename(Where->getFilename()) + ":" +
              Twine(Where->getLine()))
          .str();
  return "the start of the program";
}

bool SymbolicExecutor::isReachable(const Path &Current) const {
  try {
    return solve(Current.condition(Z3),
                 Limit.within(tuning::ReachabilityMilliseconds / 1000.0))
        .has_value();
  } catch (const OutOfTime &) {
    return true;
  }
}

const SymbolicExecutor::FunctionShape &
SymbolicExecutor::shapeOf(Function &Function) {
  auto [Entry, IsNew] = Shapes.try_emplace(&Function);
  FunctionShape &Shape = Entry->second;
  if (IsNew) {
    Shape.Loops.analyze(DominatorTree(Function));
    for (const BasicBlock *Block : ReversePostOrderTraversal(&Function))
      Shape.Ranks.try_emplace(Block, Shape.Ranks.size());
  }
  return Shape;
}

void SymbolicExecutor::join(Paths &Met, Path Arriving) {
  if (!Arriving.isImpossible() &&
      none_of(Met, [&](Path &Earlier) { return Earlier.absorb(Arriving, Z3); }))
    Met.push_back(std::move(Arriving));
}

SymbolicExecutor::Paths SymbolicExecutor::invoke(Function &Function,
                                                 ArrayRef<Term> Arguments,
                                                 Path Current,
                                                 const Value *Result) {
  const auto Registers = std::exchange(Current.Registers, {});
  const auto Locals = std::exchange(Current.Locals, {});
  const auto Decisions = std::exchange(Current.LoopDecisions, {});
  for (auto [Parameter, Passed] : zip(Function.args(), Arguments)) {
    Term Value = Passed;
    if (llvm::Type *Copied = Parameter.getParamByValType()) {
      const uint64_t Size = Layout.getTypeAllocSize(Copied);
      Value = allocate(Size, MemoryObject::Stack, false, Current);
      copyBlock(Value, Passed, Size, false, Current);
    }
    Current.Registers.emplace(&Parameter, Value);
  }
  Frame Running{shapeOf(Function), Result};
  Running.Waiting[{0}] = {&Function.getEntryBlock(), {std::move(Current)}};
  CallStack.push_back(nullptr);
  while (!Running.Waiting.empty()) {
    auto Earliest = Running.Waiting.extract(Running.Waiting.begin());
    Running.Now = Earliest.key();
    const BasicBlock &Block = *Earliest.mapped().first;
    for (Path &Arrived : Earliest.mapped().second)
      runFrom(*Block.getFirstNonPHIIt(), std::move(Arrived), Running);
  }
  CallStack.pop_back();
  for (Path &Returned : Running.Returned) {
    // The result is inserted first, and so replaces that of an earlier pass.
    Returned.Registers.insert(Registers.begin(), Registers.end());
    Returned.Locals = Locals;
    Returned.LoopDecisions = Decisions;
  }
  return std::move(Running.Returned);
}

void SymbolicExecutor::runFrom(const Instruction &First, Path Current,
                               Frame &Running) {
  if (Limit.passed())
    throw OutOfTime();
  for (const Instruction *At = &First; !Current.isImpossible();
       At = At->getNextNode()) {
    CallStack.back() = At;
    try {
      if (const auto *Call = dyn_cast<CallBase>(At)) {
        Paths After = call(*Call, Current);
        if (After.size() == 1 && !At->isTerminator()) {
          Current = std::move(After[0]);
          continue;
        }
        for (Path &Returned : After)
          if (At->isTerminator())
            jump(*At, *At->getSuccessor(0), std::move(Returned), Running);
          else
            runFrom(*At->getNextNode(), std::move(Returned), Running);
        return;
      }
      if (At->isTerminator()) {
        leaveBlock(*At, Current, Running);
        return;
      }
      if (std::optional<Term> Result = execute(*At, Current))
        Current.Registers.insert_or_assign(At, std::move(*Result));
    } catch (const Unsupported &Gap) {
      end(Ending::Unsupported, Current,
          "the solver does not model " + Gap.Construct + ", at " + place());
    } catch (const NeedsCases &Needed) {
      splitIntoCases(*At, Needed, Current, Running);
      return;
    }
  }
}

void SymbolicExecutor::splitIntoCases(const Instruction &At, NeedsCases Needed,
                                      const Path &Current, Frame &Running) {
  const Term Whole = valueOf(*Needed.Operand, Current);
  const z3::expr &Open = Whole.Object ? *Whole.Object : Whole.Bits;
  Path Rest = Current;
  std::vector<z3::expr> Values;
  while (std::optional<z3::model> Example = solve(Rest.condition(Z3), Limit)) {
    if (Values.size() == tuning::MaxCases) {
      end(Ending::Unsupported, Rest,
          "a length or a size has more than " + utostr(tuning::MaxCases) +
              " values, at " + place());
      break;
    }
    Values.push_back(Example->eval(Open, true));
    Rest.assume(Open != Values.back());
  }
  std::ranges::sort(Values, {}, constantOf);
  for (const z3::expr &Value : Values) {
    Path Case = Current;
    Case.assume(Open == Value);
    Term &Fixed = Case.Registers.at(Needed.Operand);
    (Fixed.Object ? *Fixed.Object : Fixed.Bits) = Value;
    if (Needed.IsSize)
      Case.Sizes.push_back(constantOf(Value).value_or(0));
    runFrom(At, std::move(Case), Running);
  }
}

void SymbolicExecutor::leaveBlock(const Instruction &Exit, Path Current,
                                  Frame &Running) {
  if (const auto *Return = dyn_cast<ReturnInst>(&Exit)) {
    std::map<const Value *, Term> Result;
    if (Return->getReturnValue())
      Result.emplace(Running.Result,
                     valueOf(*Return->getReturnValue(), Current));
    Current.Registers = std::move(Result);
    for (ObjectId Local : std::exchange(Current.Locals, {}))
      Current.Memory.erase(Local);
    Current.LoopDecisions.clear();
    join(Running.Returned, std::move(Current));
    return;
  }
  if (isa<UnreachableInst>(Exit)) {
    end(Ending::Failed, Current);
    return;
  }
  if (!isa<BranchInst, SwitchInst>(Exit))
    throw Unsupported{"a computed goto"};
  std::vector<std::pair<z3::expr, const BasicBlock *>> Cases;
  const BasicBlock *Otherwise = Exit.getSuccessor(0);
  if (const auto *Switch = dyn_cast<SwitchInst>(&Exit)) {
    const z3::expr Chosen = valueOf(*Switch->getCondition(), Current).Bits;
    for (const auto &Case : Switch->cases())
      Cases.emplace_back(equal(Chosen, numberOf(*Case.getCaseValue(), Z3).Bits),
                         Case.getCaseSuccessor());
  } else if (Exit.getNumSuccessors() == 2) {
    Cases.emplace_back(
        valueOf(*cast<BranchInst>(Exit).getCondition(), Current).Bits,
        Otherwise);
    Otherwise = Exit.getSuccessor(1);
  }
  if (any_of(Cases, [](const auto &Case) { return !constantOf(Case.first); }))
    for (const Loop *Around = Running.Shape.Loops.getLoopFor(Exit.getParent());
         Around && Around->isLoopExiting(Exit.getParent());
         Around = Around->getParentLoop())
      Current.LoopDecisions[Around->getLoopDepth() - 1] =
          Running.Now[2 * Around->getLoopDepth() - 1] + 1;
  for (const auto &[Test, Target] : Cases) {
    if (Test.is_false())
      continue;
    Path Taken = Current;
    Taken.assume(Test);
    jump(Exit, *Target, std::move(Taken), Running);
    Current.assume(negated(Test));
  }
  jump(Exit, *Otherwise, std::move(Current), Running);
}

void SymbolicExecutor::jump(const Instruction &Exit, const BasicBlock &Target,
                            Path Current, Frame &Running) {
  if (Current.isImpossible())
    return;
  const BasicBlock &From = *Exit.getParent();
  const FunctionShape &Shape = Running.Shape;
  std::vector<std::pair<const Value *, Term>> Arriving;
  for (const PHINode &Phi : Target.phis())
    Arriving.emplace_back(
        &Phi, valueOf(*Phi.getIncomingValueForBlock(&From), Current));
  std::erase_if(Current.Registers, [&](const auto &Entry) {
    const auto *Defined = dyn_cast<Instruction>(Entry.first);
    return Defined && Defined->getParent() == &From &&
           !Defined->isUsedOutsideOfBlock(&From);
  });
  for (auto &[Phi, Value] : Arriving)
    Current.Registers.insert_or_assign(Phi, std::move(Value));

  const Loop *Inner = Shape.Loops.getLoopFor(&Target);
  const size_t Depth = Shape.Loops.getLoopDepth(&Target);
  const bool Enters = Inner && !Inner->contains(&From);
  Moment Then(Running.Now.begin(),
              Running.Now.begin() +
                  2 * static_cast<ptrdiff_t>(Depth - (Enters ? 1 : 0)));
  Current.LoopDecisions.resize(Then.size() / 2);
  Current.LoopDecisions.resize(Depth);
  if (Enters) {
    Then.insert(Then.end(), {Shape.Ranks.lookup(&Target), 0});
  } else if (Inner && Inner->getHeader() == &Target) {
    const unsigned Pass = ++Then.back();
    const bool IsOpen = Current.LoopDecisions.back() == Pass;
    if (IsOpen &&
        (Pass <= tuning::PassesBetweenChecks ||
         Pass % tuning::PassesBetweenChecks == 0) &&
        !isReachable(Current))
      return;
    if (Pass > Bound * (IsOpen ? 1 : tuning::FixedPassesPerBound))
      end(Ending::BeyondBound, Current, "the loop at " + place());
  }
  Then.push_back(Shape.Ranks.lookup(&Target));
  if (Then <= Running.Now)
    end(Ending::Unsupported, Current,
        "the solver does not model a jump into a loop, at " + place());
  if (Current.isImpossible())
    return;
  auto &[Block, Met] = Running.Waiting[Then];
  Block = &Target;
  join(Met, std::move(Current));
}

} // namespace relrepair::prove

// The symbolic executor's calls: of the program, of libraries and of spec.h.
#include "Models.h"
#include "Operations.h"
#include "SymbolicExecutor.h"
#include "Tuning.h"
#include "llvm/Demangle/Demangle.h"

using namespace llvm;

namespace relrepair::prove {
namespace {

bool failsRun(StringRef Name) {
  return Name.starts_with("__ubsan_handle_") ||
         Name.contains("__glibcxx_assert_fail") ||
         is_contained({"abort", "exit", "_exit", "_Exit", "__assert_fail",
                       "_ZSt9terminatev", "__cxa_pure_virtual", "__rr_threw"},
                      Name);
}

bool throwsException(StringRef Name) {
  return Name == "__cxa_allocate_exception" || Name.contains("__throw_");
}

/// Whether a handler other than the one around every spec may catch an
/// exception that \p Running lets out.
bool mayCatch(const Instruction *Running) {
  const auto *Call = dyn_cast_or_null<InvokeInst>(Running);
  return Call && Call->getLandingPadInst()->getNumClauses() > 0 &&
         !Call->getFunction()->getName().contains("rr_call_");
}

/// The signed bits that hold every value between two constant bounds.
unsigned bitsBetween(const z3::expr &Low, const z3::expr &High) {
  const std::optional<uint64_t> First = constantOf(Low);
  const std::optional<uint64_t> Last = constantOf(High);
  return First && Last ? std::max(APInt(64, *First).getSignificantBits(),
                                  APInt(64, *Last).getSignificantBits())
                       : 64;
}

} // namespace

SymbolicExecutor::Paths SymbolicExecutor::call(const CallBase &Call,
                                               Path Current) {
  if (Call.isInlineAsm())
    throw Unsupported{"inline assembly"};
  if (isa<DbgInfoIntrinsic>(Call))
    return {std::move(Current)};
  const auto Known =
      Functions.find(concreteValueOf(*Call.getCalledOperand(), Current));
  if (Known == Functions.end() || failsRun(Known->second->getName())) {
    end(Ending::Failed, Current);
    return {};
  }
  Function *Callee = Known->second;
  std::vector<Term> Arguments;
  for (const Use &Argument : Call.args())
    Arguments.push_back(valueOf(*Argument, Current));
  if (Function *Model =
          Code.getFunction((ModelPrefix + Callee->getName()).str());
      Model && Callee->isDeclaration())
    Callee = Model;
  if (!Callee->isDeclaration())
    return follow(Call, *Callee, Arguments, std::move(Current));
  const StringRef Name = Callee->getName();
  std::optional<Term> Result;
  if (const auto *Intrinsic = dyn_cast<IntrinsicInst>(&Call))
    Result = callIntrinsic(*Intrinsic, Arguments, Current);
  else if (Name.starts_with("rr_") || Name.starts_with("__rr_"))
    Result = callRuntime(Call, Name, Arguments, Current);
  else
    Result = callLibrary(Call, Name, Arguments, Current);
  if (Result)
    Current.Registers.insert_or_assign(&Call, std::move(*Result));
  return {std::move(Current)};
}

SymbolicExecutor::Paths SymbolicExecutor::follow(const CallBase &Call,
                                                 Function &Callee,
                                                 ArrayRef<Term> Arguments,
                                                 Path Current) {
  // An old C function may be called with other types than it has.
  if (Callee.isVarArg() || Call.getType() != Callee.getReturnType() ||
      !std::ranges::equal(Call.args(), Callee.args(),
                          [](const Use &Given, const Argument &Wanted) {
                            return Given->getType() == Wanted.getType();
                          }))
    throw Unsupported{
        "a call with a variable number or other types of arguments"};
  const auto Depth =
      static_cast<size_t>(count_if(CallStack, [&](const Instruction *Running) {
        return Running->getFunction() == &Callee;
      }));
  if (Depth > 0 && !isReachable(Current))
    return {};
  if (Depth >= Bound) {
    end(Ending::BeyondBound, Current, "the recursion at " + place());
    return {};
  }
  return invoke(Callee, Arguments, std::move(Current), &Call);
}

std::optional<Term> SymbolicExecutor::callIntrinsic(const IntrinsicInst &Call,
                                                    ArrayRef<Term> Arguments,
                                                    Path &Current) {
  switch (Call.getIntrinsicID()) {
  case Intrinsic::lifetime_start:
  case Intrinsic::lifetime_end:
    setAlive(Arguments.back(),
             Call.getIntrinsicID() == Intrinsic::lifetime_start, Current);
    return std::nullopt;
  case Intrinsic::memset:
    fillBlock(Call, Current);
    return std::nullopt;
  case Intrinsic::memcpy:
  case Intrinsic::memmove:
    copyBlock(Arguments[0], Arguments[1],
              concreteValueOf(*Call.getArgOperand(2), Current),
              Call.getIntrinsicID() == Intrinsic::memmove, Current);
    return std::nullopt;
  case Intrinsic::trap:
    end(Ending::Failed, Current);
    return std::nullopt;
  case Intrinsic::assume:
    endIf(negated(Arguments[0].Bits), Ending::Failed, Current);
    return std::nullopt;
  case Intrinsic::threadlocal_address:
    return Arguments[0];
  // Arrays of variable length end with the locals that have come since.
  case Intrinsic::stacksave:
    return advanced(Term::pointer(Z3, 0), LastObject);
  case Intrinsic::stackrestore:
    for (ObjectId Local : Current.Locals)
      if (Local > constantOf(Arguments[0].Bits).value_or(0))
        setAlive(Term::pointer(Z3, Local), false, Current);
    return std::nullopt;
  case Intrinsic::ctlz:
  case Intrinsic::cttz:
    endIf(both(Arguments[1].Bits,
               equal(Arguments[0].Bits,
                     Z3.bv_val(0, Arguments[0].Bits.get_sort().bv_size()))),
          Ending::Failed, Current);
    return computeIntrinsic(Call, Arguments);
  default:
    return computeIntrinsic(Call, Arguments);
  }
}

std::optional<Term> SymbolicExecutor::callLibrary(const CallBase &Call,
                                                  StringRef Name,
                                                  ArrayRef<Term> Arguments,
                                                  Path &Current) {
  auto SizeAt = [&](unsigned Index) {
    return concreteValueOf(*Call.getArgOperand(Index), Current, true);
  };
  if (is_contained({"malloc", "_Znwm", "_Znam"}, Name) && Arguments.size() == 1)
    return allocate(SizeAt(0), MemoryObject::Heap, false, Current);
  if (Name == "calloc" && Arguments.size() == 2)
    return allocate(SaturatingMultiply(SizeAt(0), SizeAt(1)),
                    MemoryObject::Heap, true, Current);
  if (is_contained({"free", "_ZdlPv", "_ZdlPvm", "_ZdaPv", "_ZdaPvm"}, Name) &&
      !Arguments.empty()) {
    release(Arguments[0], Current);
    return std::nullopt;
  }
  if (throwsException(Name)) {
    if (any_of(CallStack, mayCatch))
      throw Unsupported{"an exception that may be caught"};
    end(Ending::Failed, Current);
    return std::nullopt;
  }
  // These prepare the standard streams and the program's exit, or make an
  // allocator that holds nothing.
  if (Name == "__cxa_atexit")
    return Term(Z3.bv_val(0, 32));
  if (Name.starts_with("_ZNSt8ios_base4Init") || Name.starts_with("_ZNSaIcE") ||
      Name == "__asan_handle_no_return")
    return std::nullopt;
  throw Unsupported{"the function '" + demangle(Name) + "'"};
}

Term SymbolicExecutor::drawInteger(const z3::expr &Low, const z3::expr &High,
                                   Path &Current) {
  endIf(compareIntegers(CmpInst::ICMP_SGT, Low, High), Ending::Failed, Current);
  const z3::expr Drawn = drawAt(Current.Draws++, Z3);
  // Fewer bits make later products far easier for the solver.
  const z3::expr Value =
      z3::eq(Low, High)
          ? Low
          : resized(resized(Drawn, bitsBetween(Low, High)), 64, true);
  endIf(!(Drawn == Value && Low <= Value && Value <= High), Ending::Rejected,
        Current);
  return Term(Value);
}

Term SymbolicExecutor::drawReal(const CallBase &Call, ArrayRef<Term> Arguments,
                                Path &Current) {
  const z3::expr &Low = Arguments[1].Bits;
  const z3::expr &High = Arguments[2].Bits;
  if (!(Low < High).simplify().is_true())
    throw Unsupported{"a real whose bounds are equal, or not constant"};
  const Term Value = asType(Term(drawAt(Current.Draws++, Z3)), *Call.getType());
  endIf(!(Low <= Value.Bits && Value.Bits <= High), Ending::Rejected, Current);
  return Value;
}

std::optional<Term> SymbolicExecutor::callRuntime(const CallBase &Call,
                                                  StringRef Name,
                                                  ArrayRef<Term> Arguments,
                                                  Path &Current) {
  if (Name == "rr_int")
    return drawInteger(Arguments[1].Bits, Arguments[2].Bits, Current);
  if (Name == "rr_real")
    return drawReal(Call, Arguments, Current);
  if (Name == "__rr_hole")
    return Term(holeVariable(Z3));
  if (Name == "__rr_each")
    return Term(
        Z3.bv_val(concreteValueOf(*Call.getArgOperand(0), Current, true), 64));
  if (Name == "__rr_register")
    Specs.push_back(
        Functions.at(concreteValueOf(*Call.getArgOperand(1), Current)));
  else if (Name == "__rr_assume" || Name == "__rr_check")
    endIf(equal(Arguments[0].Bits, Z3.bv_val(0, 32)),
          Name == "__rr_check" ? Ending::Failed : Ending::Rejected, Current);
  else
    throw Unsupported{"the function '" + Name.str() + "'"};
  return std::nullopt;
}

} // namespace relrepair::prove

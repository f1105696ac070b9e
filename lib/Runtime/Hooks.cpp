// The functions that instrumented code and the schema call.
#include "Run.h"

using namespace relrepair::protocol;
using relrepair::runtime::Current;
using relrepair::runtime::finish;

namespace {

bool isAmong(Place Wanted, const Place *Places, unsigned Count) {
  for (unsigned Index = 0; Index < Count; ++Index)
    if (Places[Index] == Wanted)
      return true;
  return false;
}

/// Evaluates a synthesized condition.
template <typename Number>
int decide(int64_t Operator, Number Left, Number Right) {
  ++Current.Answer->Decisions;
  switch (static_cast<Relation>(Operator)) {
  case Relation::Equal:
    return Left == Right;
  case Relation::NotEqual:
    return Left != Right;
  case Relation::Less:
    return Left < Right;
  case Relation::LessEqual:
    return Left <= Right;
  case Relation::Greater:
    return Left > Right;
  case Relation::GreaterEqual:
    return Left >= Right;
  case Relation::Always:
    return 1;
  case Relation::Never:
    break;
  }
  return 0;
}

constexpr uint64_t Poison = 0x0101010101010101ULL * PoisonByte;

} // namespace

// NOLINTBEGIN(readability-identifier-naming)
extern "C" {

/// The line being run. Kept only in builds for AddressSanitizer.
uint32_t __rr_place;

/// Counts one call or loop iteration against the budget.
void __rr_step() {
  // Read once, so that threads cannot take it past zero.
  uint64_t Left = __atomic_load_n(&Current.StepsLeft, __ATOMIC_RELAXED);
  if (Left == 0)
    finish(Status::OutOfSteps);
  __atomic_store_n(&Current.StepsLeft, Left - 1, __ATOMIC_RELAXED);
  if ((Left & Current.StrideMask) == 0)
    relrepair::runtime::onStride();
  if (Current.OnStep)
    Current.OnStep();
}

/// Ends the run, unless the behaviour is tolerated or is only being surveyed.
void __rr_undefined(uint32_t Bits) {
  Place Here{Bits};
  Reply &Answer = *Current.Answer;
  if (!Current.Shared || isAmong(Here, Current.Shared->Tolerated,
                                 Current.Shared->ToleratedCount)) {
    Answer.Tolerated = true;
    return;
  }
  if (isAmong(Here, Answer.Surveyed, Answer.SurveyedCount))
    return;
  if (!(Current.Asked->Options & Survey) || Answer.SurveyedCount == MaxSurveyed)
    finish(Status::Undefined, Bits);
  Answer.Surveyed[Answer.SurveyedCount++] = Here;
}

void __rr_read32(uint32_t Value, uint32_t Where) {
  if (Value == static_cast<uint32_t>(Poison))
    __rr_undefined(Where);
}

void __rr_read64(uint64_t Value, uint32_t Where) {
  if (Value == Poison)
    __rr_undefined(Where);
}

int __rr_decide_signed(int64_t Operator, int64_t Left, int64_t Right) {
  return decide(Operator, Left, Right);
}

int __rr_decide_unsigned(int64_t Operator, uint64_t Left, uint64_t Right) {
  return decide(Operator, Left, Right);
}

int __rr_decide_real(int64_t Operator, double Left, double Right) {
  return decide(Operator, Left, Right);
}

// AddressSanitizer calls this for the errors that it finds in the C library.
void __asan_on_error() { __rr_undefined(__rr_place); }

// The program's own errors skip the sanitizer's report, which takes
// milliseconds and may come on every state.
#define REPORT(Size)                                                           \
  void __asan_report_load##Size##_noabort() { __asan_on_error(); }             \
  void __asan_report_store##Size##_noabort() { __asan_on_error(); }
REPORT(1)
REPORT(2)
REPORT(4)
REPORT(8)
REPORT(16)
REPORT(_n)
#undef REPORT

const char *__asan_default_options() {
  return "halt_on_error=0:suppress_equal_pcs=0:quarantine_size_mb=32:detect_"
         "leaks=0:symbolize=0:print_legend=0:"
         "handle_segv=0:handle_sigbus=0:handle_sigfpe=0:use_sigaltstack=0:"
         "detect_stack_use_after_return=0:allocator_may_return_null=1:"
         "detect_odr_violation=0:max_allocation_size_mb=2048:"
         "malloc_context_size=0:verify_asan_link_order=0:"
         "detect_container_overflow=0";
}
}
// NOLINTEND(readability-identifier-naming)

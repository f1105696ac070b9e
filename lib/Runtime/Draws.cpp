// The functions of <relrepair/spec.h>. A state is a list of 64-bit draws.
#include "Run.h"
#include "Sampler.h"
#include "relrepair/spec.h"
#include <cinttypes>
#include <cmath>
#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <cstring>

using namespace relrepair::protocol;
using namespace relrepair::runtime;

namespace {

struct Spec {
  const char *Name;
  void (*Body)();
  int Line;
};

constexpr unsigned MaxSpecs = 256;
Spec Specs[MaxSpecs];
unsigned SpecCount;
const Spec *Running;

const int64_t *Recorded;
size_t RecordedLeft;
Sampler Random;

/// What has been said of the state, and of the sequence being drawn.
unsigned NamedDraws;
const char *SequenceName;
bool SequenceIsText;
unsigned SequenceLength;

bool describing() { return Current.Asked->Options & Describe; }

[[gnu::format(printf, 1, 2)]] void say(const char *Format, ...) {
  if (!describing())
    return;
  char Text[1024];
  va_list Arguments;
  va_start(Arguments, Format);
  vsnprintf(Text, sizeof Text, Format, Arguments);
  va_end(Arguments);
  emit(Text, strlen(Text));
}

void sayName(const char *Name) {
  say("%s%s = ", NamedDraws++ ? ", " : "", Name);
}

/// Separates the state's description from that of the failure.
void beginFailure(const char *File, int Line) {
  if (describing())
    emit("", 1);
  say("%s:%d: ", File, Line);
}

[[noreturn]] void refuseDraw(const char *Name, const char *Why) {
  if (describing())
    emit("", 1);
  say("the draw '%s' in RR_SPEC(%s) %s", Name, Running->Name, Why);
  finish(Status::BadDraw, Running->Line);
}

/// The next recorded draw, or else one from \p Invent.
template <typename Inventor>
int64_t next(int64_t Low, int64_t High, Inventor Invent) {
  Entry Start = Current.Asked->Start;
  int64_t Value = 0;
  if (RecordedLeft > 0) {
    --RecordedLeft;
    Value = *Recorded++;
  } else if (Start == Entry::Enumerate) {
    Current.Answer->Low = Low;
    Current.Answer->High = High;
    finish(Status::NeedsDraw);
  } else {
    Current.Answer->DrewMore = Start == Entry::Replay;
    Value = Invent();
  }
  if (Start == Entry::Sample && !describing())
    emit(&Value, sizeof Value);
  return Value;
}

int64_t drawInteger(const char *Name, int64_t Low, int64_t High,
                    bool IsLength = false) {
  if (Low > High)
    refuseDraw(Name, "has its lower bound above its upper bound");
  int64_t Value = next(Low, High, [&] {
    return IsLength ? Random.length(Low, High) : Random.integer(Low, High);
  });
  if (Value < Low || Value > High)
    finish(Status::Diverged);
  return Value;
}

} // namespace

void relrepair::runtime::runSpec() {
  if (SpecCount == 0)
    finish(Status::NoEntry);
  Recorded = reinterpret_cast<const int64_t *>(Current.Shared->Input +
                                               Current.Asked->InputOffset);
  RecordedLeft = Current.Asked->InputSize / sizeof(int64_t);
  if (Current.Asked->Start == Entry::Sample) {
    Random = Sampler(Recorded[0], Recorded[1]);
    Recorded += 2;
    RecordedLeft -= 2;
  }
  Running = &Specs[drawInteger("spec", 0, SpecCount - 1)];
  if (SpecCount > 1)
    say("%s: ", Running->Name);
  Running->Body();
}

// NOLINTBEGIN(readability-identifier-naming)
extern "C" {

void __rr_register(const char *name, void (*body)(), int line) {
  if (SpecCount == MaxSpecs) {
    Running = &Specs[MaxSpecs - 1];
    refuseDraw(name, "cannot be made: there are more than 256 RR_SPECs");
  }
  Specs[SpecCount++] = {name, body, line};
}

void __rr_assume(int holds, const char *text, const char *file, int line) {
  if (holds) {
    ++Current.Answer->AssumptionsPassed;
    return;
  }
  beginFailure(file, line);
  say("RR_ASSUME(%s)", text);
  finish(Status::Rejected, line);
}

void __rr_check(int holds, const char *text, const char *file, int line) {
  if (holds) {
    ++Current.Answer->ChecksPassed;
    return;
  }
  beginFailure(file, line);
  say("RR_CHECK(%s)", text);
  finish(Status::CheckFailed, line);
}

void __rr_threw() { finish(Status::Threw); }

long long rr_int(const char *name, long long lo, long long hi) {
  int64_t Value = drawInteger(name, lo, hi);
  sayName(name);
  say("%" PRId64, Value);
  return Value;
}

bool rr_bool(const char *name) {
  bool Value = drawInteger(name, 0, 1) != 0;
  sayName(name);
  say("%s", Value ? "true" : "false");
  return Value;
}

double rr_real(const char *name, double lo, double hi) {
  if (!std::isfinite(lo) || !std::isfinite(hi) || lo > hi)
    refuseDraw(name, "needs finite bounds, the lower one first");
  double Value = lo;
  if (lo < hi) {
    // Bounds this wide tell the enumerator that the space must be sampled.
    int64_t Bits = next(INT64_MIN, INT64_MAX, [&] {
      return __builtin_bit_cast(int64_t, Random.real(lo, hi));
    });
    Value = __builtin_bit_cast(double, Bits);
    if (!(lo <= Value && Value <= hi))
      finish(Status::Diverged);
  }
  sayName(name);
  say("%.17g", Value);
  return Value;
}

size_t __rr_open(const char *name, size_t min_len, size_t max_len,
                 int is_text) {
  size_t Length = drawInteger(name, static_cast<int64_t>(min_len),
                              static_cast<int64_t>(max_len), true);
  SequenceName = name;
  SequenceIsText = is_text != 0;
  SequenceLength = 0;
  sayName(name);
  say("%s", SequenceIsText ? "\"" : "{");
  return Length;
}

long long __rr_element(long long lo, long long hi) {
  int64_t Value = drawInteger(SequenceName, lo, hi);
  say("%s%" PRId64, SequenceLength++ ? ", " : "", Value);
  return Value;
}

char __rr_letter(const char *alphabet) {
  if (!alphabet || !*alphabet)
    refuseDraw(SequenceName, "has an empty alphabet");
  auto Last = static_cast<int64_t>(strlen(alphabet)) - 1;
  char Letter = alphabet[drawInteger(SequenceName, 0, Last)];
  if (Letter == '"' || Letter == '\\')
    say("\\%c", Letter);
  else if (Letter >= ' ' && Letter <= '~')
    say("%c", Letter);
  else
    say("\\%03o", static_cast<unsigned char>(Letter));
  return Letter;
}

void __rr_close() { say("%s", SequenceIsText ? "\"" : "}"); }

size_t rr_ints(const char *name, int *out, size_t min_len, size_t max_len,
               int lo, int hi) {
  size_t Length = __rr_open(name, min_len, max_len, 0);
  for (size_t Index = 0; Index < Length; ++Index)
    out[Index] = static_cast<int>(__rr_element(lo, hi));
  __rr_close();
  return Length;
}

size_t rr_string(const char *name, char *out, size_t min_len, size_t max_len,
                 const char *alphabet) {
  size_t Length = __rr_open(name, min_len, max_len, 1);
  for (size_t Index = 0; Index < Length; ++Index)
    out[Index] = __rr_letter(alphabet);
  out[Length] = '\0';
  __rr_close();
  return Length;
}
}
// NOLINTEND(readability-identifier-naming)

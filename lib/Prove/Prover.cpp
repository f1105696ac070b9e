// The two claims: that a program is correct, and that a step loses no state.
#include "Questions.h"
#include "Tuning.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace relrepair::prove {
namespace {

/// A claim at one bound on loops.
struct Claim {
  z3::expr Refutes;
  /// Holds where a path that was cut off might refute it.
  z3::expr IsOpen;
  /// The first program's endings give a state its draws.
  std::vector<std::vector<Ending>> Programs;
};
using ClaimAt = function_ref<Claim(Workspace &, unsigned Bound)>;

std::string stateIn(const z3::model &Example, ArrayRef<Ending> Endings,
                    z3::expr &IsOther) {
  const Ending *Met = endingIn(Example, Endings);
  z3::context &Z3 = Example.ctx();
  std::string Bytes;
  z3::expr IsSame = Z3.bool_val(true);
  for (unsigned Position = 0; Met && Position < Met->Draws; ++Position) {
    const z3::expr Value = Example.eval(drawAt(Position, Z3), true);
    const uint64_t Bits = constantOf(Value).value_or(0);
    Bytes.append(reinterpret_cast<const char *>(&Bits), sizeof Bits);
    IsSame = both(IsSame, drawAt(Position, Z3) == Value);
  }
  IsOther = both(IsOther, !IsSame);
  return Bytes;
}

std::vector<std::string> counterExamplesTo(const Claim &Asked,
                                           const Deadline &Limit) {
  std::vector<std::string> States;
  z3::expr Further = Asked.Refutes;
  try {
    while (States.size() < tuning::MaxCounterExamples) {
      const std::optional<z3::model> Example =
          solve(Further, States.empty()
                             ? Limit
                             : Limit.within(tuning::SecondsPerFurtherExample));
      if (!Example)
        break;
      States.push_back(stateIn(*Example, Asked.Programs[0], Further));
    }
  } catch (const OutOfTime &) {
    if (States.empty())
      throw;
  }
  return States;
}

/// Raises the bound for as long as only loops stand in the way.
void attempt(ClaimAt Build, Workspace &Work, ProofAttempt &Outcome) {
  for (unsigned Bound : tuning::UnrollBounds) {
    const Claim Asked = Build(Work, Bound);
    Outcome.CounterExamples = counterExamplesTo(Asked, Work.Limit);
    z3::expr IsUnsupported = Work.Z3.bool_val(false);
    for (const std::vector<Ending> &Endings : Asked.Programs)
      IsUnsupported = either(IsUnsupported,
                             endsAs(Endings, {Ending::Unsupported}, Work.Z3));
    std::optional<z3::model> Open;
    if (Outcome.CounterExamples.empty())
      Open = solve(both(Asked.IsOpen, IsUnsupported), Work.Limit);
    const Ending::Kind Cause = Open ? Ending::Unsupported : Ending::BeyondBound;
    if (Outcome.CounterExamples.empty() && !Open)
      Open = solve(Asked.IsOpen, Work.Limit);
    Outcome.Obstacle = Open ? "a path was cut off" : "";
    if (!Open)
      return;
    for (const std::vector<Ending> &Endings : Asked.Programs)
      if (const Ending *Met = endingIn(*Open, Endings); Met && Met->Is == Cause)
        Outcome.Obstacle = Met->Obstacle;
    if (Cause == Ending::Unsupported)
      return;
    Outcome.Obstacle +=
        " may pass the bound; the claim holds for every state on "
        "which no loop or recursion takes more than " +
        utostr(Bound) + " passes";
  }
}

/// The child's answer has the obstacle on its first line, and a state in
/// hexadecimal on each further one. Only a whole answer ends with a full stop.
ProofAttempt attemptInChild(ClaimAt Build, const Deadline &Limit) {
  const char *const TooSlow = "the solver ran out of time or memory";
  const std::string Answer =
      inWorkspace(Limit, [&](Workspace &Work) {
        ProofAttempt Outcome{{}, TooSlow};
        try {
          attempt(Build, Work, Outcome);
        } catch (const Unsupported &Gap) {
          Outcome = {{}, Gap.Construct};
        } catch (...) {
          // What a lower bound has shown still stands.
          Outcome.CounterExamples.clear();
        }
        std::string Text =
            StringRef(Outcome.Obstacle).split('\n').first.str() + "\n";
        for (const std::string &State : Outcome.CounterExamples)
          Text += toHex(State) + "\n";
        return Text + ".";
      }).value_or("");
  SmallVector<StringRef> Lines;
  StringRef(Answer).split(Lines, '\n');
  if (Lines.size() < 2 || Lines.pop_back_val() != ".")
    return {{}, TooSlow};
  ProofAttempt Outcome{{}, Lines[0].str()};
  for (StringRef Line : drop_begin(Lines))
    Outcome.CounterExamples.push_back(fromHex(Line));
  return Outcome;
}

/// The subject at \p Index is compiled on first use.
std::vector<Ending> endingsOf(const ProofSubject &Subject, size_t Index,
                              Workspace &Work, unsigned Bound) {
  // This kind of build marks where the life of each local begins and ends.
  if (Work.Modules.size() == Index)
    Work.compile(Subject, BuildKind::Sanitized);
  return executeSpecs(*Work.Modules[Index], Bound, Subject.OnlySpec, Work.Z3,
                      Work.Limit);
}

} // namespace
} // namespace relrepair::prove

namespace relrepair {

using prove::Ending;

ProofAttempt proveCorrect(const ProofSubject &Subject, const Deadline &Limit) {
  return prove::attemptInChild(
      [&](prove::Workspace &Work, unsigned Bound) {
        const std::vector<Ending> Ways =
            prove::endingsOf(Subject, 0, Work, Bound);
        return prove::Claim{
            endsAs(Ways, {Ending::Failed}, Work.Z3),
            endsAs(Ways, {Ending::Unsupported, Ending::BeyondBound}, Work.Z3),
            {Ways}};
      },
      Limit);
}

ProofAttempt proveNoLoss(const ProofSubject &Old, const ProofSubject &New,
                         const Deadline &Limit) {
  return prove::attemptInChild(
      [&](prove::Workspace &Work, unsigned Bound) {
        const std::vector<Ending> Before =
            prove::endingsOf(Old, 0, Work, Bound);
        const std::vector<Ending> After = prove::endingsOf(New, 1, Work, Bound);
        z3::context &Z3 = Work.Z3;
        const auto Cut = {Ending::Unsupported, Ending::BeyondBound};
        const z3::expr Passed = endsAs(Before, {Ending::Passed}, Z3);
        const z3::expr Lost =
            endsAs(After, {Ending::Failed, Ending::Rejected}, Z3);
        const z3::expr WasCut = endsAs(Before, Cut, Z3);
        return prove::Claim{
            prove::both(Passed, Lost),
            prove::either(prove::both(WasCut, Lost),
                          prove::both(prove::either(Passed, WasCut),
                                      endsAs(After, Cut, Z3))),
            {Before, After}};
      },
      Limit);
}

} // namespace relrepair

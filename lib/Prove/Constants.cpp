// Solves for a constant by guessing: each wrong guess gives a failing state,
// which rules out all values that fail it.
#include "Questions.h"
#include "Tuning.h"
#include "llvm/ADT/StringExtras.h"
#include <numeric>

using namespace llvm;

namespace relrepair::prove {
namespace {

class ConstantSearch {
public:
  ConstantSearch(ArrayRef<Ending> Endings, int64_t Low, int64_t High,
                 Workspace &Work)
      : Endings(Endings), Z3(Work.Z3), Limit(Work.Limit), Low(Low), High(High) {
  }

  std::optional<int64_t> run(ArrayRef<std::string> Examples);

private:
  z3::expr number(int64_t Value) const { return Z3.bv_val(Value, 64); }
  /// Keeps only the values for which the state with \p Draws does not fail.
  void require(ArrayRef<int64_t> Draws);
  std::optional<int64_t> allowedBetween(int64_t First, int64_t Last);
  std::optional<int64_t> guess();

  ArrayRef<Ending> Endings;
  z3::context &Z3;
  const Deadline &Limit;
  /// No value outside these is allowed any more.
  int64_t Low, High;
  const z3::expr Hole = holeVariable(Z3);
  const z3::expr Fails = endsAs(Endings, {Ending::Failed}, Z3);
  z3::solver Allowed{Z3, z3::solver::simple()};
};

void ConstantSearch::require(ArrayRef<int64_t> Draws) {
  z3::expr_vector Variables(Z3);
  z3::expr_vector Values(Z3);
  for (auto [Position, Value] : enumerate(Draws)) {
    Variables.push_back(drawAt(Position, Z3));
    Values.push_back(number(Value));
  }
  Allowed.add(endsAs(Endings, {Ending::Passed, Ending::Rejected}, Z3)
                  .substitute(Variables, Values)
                  .simplify());
}

std::optional<int64_t> ConstantSearch::allowedBetween(int64_t First,
                                                      int64_t Last) {
  if (Limit.passed())
    throw OutOfTime();
  Allowed.push();
  Allowed.add(number(First) <= Hole && Hole <= number(Last));
  std::optional<int64_t> Found;
  if (Allowed.check() == z3::sat)
    Found = constantOf(Allowed.get_model().eval(Hole, true));
  Allowed.pop();
  return Found;
}

/// Narrows the range to the values that are allowed, and takes its middle.
std::optional<int64_t> ConstantSearch::guess() {
  const std::optional<int64_t> Any = allowedBetween(Low, High);
  if (!Any)
    return std::nullopt;
  for (int64_t Least = *Any; Low < Least;) {
    const int64_t Middle = std::midpoint(Low, Least);
    if (const std::optional<int64_t> Lower = allowedBetween(Low, Middle))
      Least = *Lower;
    else
      Low = Middle + 1;
  }
  for (int64_t Most = *Any; Most < High;) {
    const int64_t Middle = std::midpoint(High, Most);
    if (const std::optional<int64_t> Higher = allowedBetween(Middle, High))
      Most = *Higher;
    else
      High = Middle - 1;
  }
  const int64_t Middle = std::midpoint(Low, High);
  return allowedBetween(Middle, Middle).value_or(*Any);
}

std::optional<int64_t> ConstantSearch::run(ArrayRef<std::string> Examples) {
  for (const std::string &Bytes : Examples) {
    std::vector<int64_t> Draws(Bytes.size() / sizeof(int64_t));
    memcpy(Draws.data(), Bytes.data(), Draws.size() * sizeof(int64_t));
    require(Draws);
  }
  for (unsigned Round = 0; Round < tuning::MaxGuesses; ++Round) {
    const std::optional<int64_t> Value = guess();
    if (!Value)
      break;
    z3::expr_vector Variable(Z3);
    z3::expr_vector Guessed(Z3);
    Variable.push_back(Hole);
    Guessed.push_back(number(*Value));
    const std::optional<z3::model> Example =
        solve(z3::expr(Fails).substitute(Variable, Guessed), Limit);
    if (!Example)
      return Value;
    std::vector<int64_t> Draws(
        std::ranges::max(Endings, {}, &Ending::Draws).Draws);
    for (auto [Position, Drawn] : enumerate(Draws))
      Drawn = static_cast<int64_t>(
          constantOf(Example->eval(drawAt(Position, Z3), true)).value_or(0));
    require(Draws);
    Allowed.add(Hole != number(*Value));
  }
  return std::nullopt;
}

} // namespace
} // namespace relrepair::prove

std::optional<int64_t>
relrepair::solveForConstant(const ProofSubject &Subject, int64_t Low,
                            int64_t High, ArrayRef<std::string> Examples,
                            const Deadline &Limit) {
  using namespace prove;
  const std::optional<std::string> Answer =
      inWorkspace(Limit, [&](Workspace &Work) -> std::string {
        try {
          const std::vector<Ending> Endings =
              executeSpecs(Work.compile(Subject, BuildKind::Quick),
                           prove::tuning::BoundForConstants, Subject.OnlySpec,
                           Work.Z3, Work.Limit);
          const std::optional<int64_t> Value =
              ConstantSearch(Endings, Low, High, Work).run(Examples);
          return Value ? itostr(*Value) : "";
        } catch (...) {
          return "";
        }
      });
  int64_t Value = 0;
  return to_integer(Answer.value_or(""), Value) ? std::optional(Value)
                                                : std::nullopt;
}

// Runs of plain builds: what is tolerated, what is confirmed, what is shown.
#include "relrepair/Engine/Engine.h"
#include "relrepair/Search/Search.h"
#include "spdlog/spdlog.h"
#include "llvm/ADT/StringSet.h"

using namespace llvm;
using namespace relrepair::protocol;

namespace relrepair {
namespace {

/// A verdict that changes with these rests on memory that was never written.
constexpr uint8_t OtherFills[] = {0x00, 0x5A};

/// Moves a place from the lines of \p From to those of \p To.
template <typename Mapping>
Place moved(Place Where, const Program &From, const Program &To,
            Mapping MapOffset) {
  unsigned File = Where.file();
  if (File >= From.size())
    return Where;
  StringRef Text = From[File].Text;
  size_t First =
      Text.find_first_not_of(" \t", LineTable(Text).start(Where.line()));
  unsigned Offset = MapOffset(File, std::min(First, Text.size()));
  return Place::of(Where.kind(), File, LineTable(To[File].Text).line(Offset));
}

} // namespace

std::vector<Place> Engine::toleratedIn(const Patch &Changes) const {
  if (Tolerated.empty() || Changes.empty())
    return Tolerated;
  std::vector<Replacement> Parts = replacementsOf(Changes);
  if (none_of(Parts, [&](const Replacement &Part) {
        return StringRef(Part.Text).contains('\n') ||
               Part.Span.in(Original[Part.File].Text).contains('\n');
      }))
    return Tolerated;
  Program Patched = replaceIn(Original, Parts);
  std::vector<Place> Places;
  Places.reserve(Tolerated.size());
  for (Place Where : Tolerated)
    Places.push_back(
        moved(Where, Original, Patched, [&](unsigned File, unsigned Offset) {
          return offsetAfter(Parts, File, Offset);
        }));
  return Places;
}

void Engine::learnTolerated(ArrayRef<StateId> States, BuildKind Kind,
                            uint64_t Budget) {
  std::shared_ptr<WorkerPool> Workers = plainBuild({}, Kind);
  std::vector<Request> Requests;
  for (StateId Id : States)
    Requests.push_back({&state(Id), Budget, {}, Survey});
  std::map<size_t, Reply> Survived;
  std::vector<Observation> Verdicts = execute(
      Workers, {}, Requests,
      [&](size_t Index, const RunResult &Result, const Observation &Seen) {
        if (Seen.passed() && Result.Answer.SurveyedCount > 0)
          Survived[Index] = Result.Answer;
      });
  for (const auto &[Index, Answer] : Survived) {
    ArrayRef<Place> Places =
        ArrayRef(Answer.Surveyed).take_front(Answer.SurveyedCount);
    if (all_of(Places,
               [&](Place Where) { return is_contained(Tolerated, Where); }))
      continue;
    // A pass that hangs on what memory happened to hold is luck, not a pass.
    std::vector<Request> Again;
    for (uint8_t Fill : OtherFills)
      Again.push_back({Requests[Index].Tried, Budget, {}, Survey, Fill});
    if (!all_of(execute(Workers, {}, Again), std::mem_fn(&Observation::passed)))
      continue;
    for (Place Where : Places)
      if (!is_contained(Tolerated, Where) &&
          (!Options.MayTolerate || Options.MayTolerate(Where)))
        Tolerated.push_back(Where);
  }
  // An overrun is harmless only if it does not matter what lies next to the
  // array. The sanitizer's build lays memory out differently, so it can tell.
  auto IsOverrun = [](Place Where) { return Where.kind() == Fault::Bounds; };
  if (Kind == BuildKind::Sanitized || none_of(Tolerated, IsOverrun))
    return;
  for (auto [Plain, Padded] :
       zip(Verdicts,
           execute(plainBuild({}, BuildKind::Sanitized), {}, Requests)))
    if (Padded.Is < Verdict::Invalid &&
        (Plain.Is != Padded.Is || Plain.Closeness != Padded.Closeness))
      erase_if(Tolerated, IsOverrun);
}

/// Clears the states that fail from \p Passing. False at the deadline.
bool Engine::narrow(Domain &Passing, const Patch &Changes, BuildKind Kind,
                    uint64_t Budget, uint8_t Fill) {
  spdlog::debug("confirming {} states in build kind {}", Passing.count(),
                static_cast<int>(Kind));
  auto States = to_vector(Passing.set_bits());
  std::vector<Request> Requests;
  for (StateId Id : States)
    Requests.push_back({&state(Id), Budget, {}, 0, Fill});
  for (auto [Id, Seen] :
       zip(States, execute(plainBuild(Changes, Kind), Changes, Requests))) {
    if (Seen.Is == Verdict::Unknown)
      return false;
    Passing[Id] = Seen.passed();
  }
  return true;
}

void Engine::expect(const Patch &Changes, Rigor How) {
  if (How == Rigor::Rebuilt)
    expectBuild(Changes, BuildKind::Plain);
  else if (SanitizerProblem.empty())
    expectBuild(Changes, BuildKind::Sanitized);
}

std::optional<Domain> Engine::confirm(const Patch &Changes,
                                      const Domain &Claimed, uint64_t Budget,
                                      Rigor How) {
  Domain Passing = Claimed;
  if (How == Rigor::Rebuilt)
    return narrow(Passing, Changes, BuildKind::Plain, Budget, PoisonByte)
               ? std::optional(Passing)
               : std::nullopt;
  for (uint8_t Fill : OtherFills)
    if (!narrow(Passing, Changes, BuildKind::Plain, Budget, Fill))
      return std::nullopt;
  bool FindsAll = How == Rigor::Exact;
  std::optional<Domain> Left = Passing;
  if (SanitizerProblem.empty() && (FindsAll || Left == Claimed))
    Left = sanitize(Changes, *Left, Budget, FindsAll);
  if (Left && Options.Builder && (FindsAll || Left == Claimed))
    Left = confirmNatively(Changes, *Left, FindsAll);
  return Left;
}

/// A patch must also keep the tests that are green but no passing states.
std::optional<Domain> Engine::confirmNatively(const Patch &Changes,
                                              Domain Passing, bool FindsAll) {
  auto Ids = to_vector(Passing.set_bits());
  std::vector<State> Tests;
  StringSet<> Listed;
  for (StateId Id : Ids)
    Listed.insert(Tests.emplace_back(state(Id)).Input);
  for (const State &Next : Green)
    if (!FindsAll && !Listed.contains(Next.Input))
      Tests.push_back(Next);
  std::optional<Domain> Own = nativeDomain(Changes, Tests);
  if (!Own)
    return Own;
  for (auto [Index, Id] : enumerate(Ids))
    Passing[Id] = Own->test(Index);
  if (Own->find_first_unset_in(Ids.size(), Tests.size()) >= 0)
    Passing.reset();
  return Passing;
}

/// A project's programs start in its tests, so one that is green must pass.
bool Engine::startsSanitized() {
  std::vector<Request> Requests;
  for (const State &Next : ArrayRef(Green).take_front(8))
    Requests.push_back({&Next, MaxBudget / 16, {}, Survey});
  if (Requests.empty())
    Requests.push_back({&state(0), 0});
  return any_of(execute(plainBuild({}, BuildKind::Sanitized), {}, Requests),
                [&](const Observation &Seen) {
                  return Seen.Is != Verdict::Invalid &&
                         (Green.empty() || Seen.Is != Verdict::Fail);
                });
}

/// A report from the sanitizer is slow, so this stops at the first that stands,
/// unless it \p FindsAll.
std::optional<Domain> Engine::sanitize(const Patch &Changes, Domain Passing,
                                       uint64_t Budget, bool FindsAll) {
  constexpr size_t MaxSurveyed = 16;
  auto States = to_vector(Passing.set_bits());
  for (size_t Done = 0, Size = 4; Done < States.size();
       Done += std::exchange(Size, 4 * Size)) {
    Domain Chunk(Passing.size());
    for (StateId Id : ArrayRef(States).drop_front(Done).take_front(Size))
      Chunk.set(Id);
    Domain Clean = Chunk;
    if (!narrow(Clean, Changes, BuildKind::Sanitized, Budget, PoisonByte))
      return std::nullopt;
    if (Chunk.reset(Clean).none())
      continue;

    // Only now is it worth asking how the original fares under the sanitizer.
    if (!startsSanitized()) {
      SanitizerProblem = "the program does not build or start with it; is "
                         "libclang-rt-" +
                         std::to_string(LLVM_VERSION_MAJOR) + "-dev installed?";
      return Passing;
    }
    auto Surveyed = to_vector(Chunk.set_bits());
    Surveyed.truncate(std::min(Surveyed.size(), MaxSurveyed));
    for (size_t Id = 0; Id < stateCount(); Id += stateCount() / MaxSurveyed + 1)
      Surveyed.push_back(Id);
    size_t Known = Tolerated.size();
    learnTolerated(Surveyed, BuildKind::Sanitized, Budget);
    Clean = Chunk;
    if (Tolerated.size() == Known)
      Clean.reset();
    if (!narrow(Clean, Changes, BuildKind::Sanitized, Budget, PoisonByte))
      return std::nullopt;
    Passing.reset(Chunk.reset(Clean));
    if (Chunk.any() && !FindsAll)
      break;
  }
  return Passing;
}

std::optional<Domain> Engine::domainOn(const Patch &Changes,
                                       ArrayRef<State> States,
                                       uint64_t Budget) {
  Visitors = States;
  const StateId First = stateCount() + hintCount();
  auto Ids = to_vector(seq<StateId>(First, First + States.size()));
  std::vector<Observation> Seen = runPatiently(
      *open(Changes, {}), {}, Ids, Budget,
      std::clamp<uint64_t>(256 * Budget, MaxBudget / 16, MaxBudget));
  Visitors = {};
  Judged.clear();
  Domain Passing;
  for (const Observation &Next : Seen) {
    if (Next.Is == Verdict::Unknown)
      return std::nullopt;
    Passing.push_back(Next.passed());
  }
  return Passing;
}

Explanation Engine::explain(const Patch &Changes, StateId Id, uint64_t Budget) {
  Explanation Made{{state(Id).Name}, {.End = Status::OutOfTime}};
  execute(plainBuild(Changes,
                     Changes.empty() ? BuildKind::Quick : BuildKind::Plain),
          Changes, Request{&state(Id), Budget, {}, Describe},
          [&](size_t, const RunResult &Result, const Observation &) {
            Made = {Judge.explain(state(Id), Result), Result.Answer,
                    Result.Output.str()};
          });
  if (Made.Answer.End == Status::Undefined) {
    std::vector<Replacement> Parts = replacementsOf(Changes);
    Made.Answer.Detail =
        moved({Made.Answer.Detail}, replaceIn(Original, Parts), Original,
              [&](unsigned File, unsigned Offset) {
                return offsetBefore(Parts, File, Offset);
              })
            .Bits;
  }
  return Made;
}

} // namespace relrepair

// Says how far the chosen patch can be trusted, and what would settle that.
#include "Removal.h"
#include "relrepair/Search/Selector.h"
#include <cmath>

namespace relrepair {
namespace {

constexpr std::pair<Symptom, llvm::StringLiteral> Complaints[] = {
    {Symptom::WrongAnswer, "it gives a wrong answer"},
    {Symptom::NewCrash,
     "unlike the original it crashes, hangs or has undefined behaviour"},
    {Symptom::OddAnswer, "its output has a form that no expected output has"},
    {Symptom::OrderMatters,
     "unlike in the tests its answer depends on the order of the values"}};

class Assessor {
public:
  Assessor(const SearchContext &Context, const HintRunner &Runner,
           const Version &Base, llvm::ArrayRef<const Choice *> Finalists,
           std::vector<BehaviourGroup> Groups)
      : Context(Context), Tuning(Context.Tuning), Runner(Runner), Base(Base),
        Chosen(*Finalists.front()), Finalists(Finalists),
        Rivals(std::move(Groups)), Symptoms(symptomsOf(Runner, *Chosen.Seen)) {
    std::erase_if(Rivals, [&](const BehaviourGroup &Group) {
      return Group.Cheapest->Behaviour == Chosen.Behaviour;
    });
  }

  State differenceFrom(const Choice &Other) const;
  std::vector<Doubt> doubts() const;
  std::vector<State> questions(bool IsInDoubt) const;
  std::vector<State> failedHints() const;

private:
  bool differs(const Responses &Other, size_t Hint) const {
    return Runner.answerOf(Other, Hint) != Runner.answerOf(*Chosen.Seen, Hint);
  }
  /// How well hint \p Hint shows that \p Other behaves unlike the patch.
  float contrast(const Responses &Other, size_t Hint) const;

  const SearchContext &Context;
  const Policy &Tuning;
  const HintRunner &Runner;
  const Version &Base;
  const Choice &Chosen;
  llvm::ArrayRef<const Choice *> Finalists;
  std::vector<BehaviourGroup> Rivals;
  std::vector<Symptom> Symptoms;
};

float Assessor::contrast(const Responses &Other, size_t Hint) const {
  if (!differs(Other, Hint))
    return 0;
  bool BothAnswer = Other.OnHints[Hint].OutputDigest != 0 &&
                    Chosen.Seen->OnHints[Hint].OutputDigest != 0;
  return BothAnswer ? 1 : Tuning.CrashDiscount;
}

State Assessor::differenceFrom(const Choice &Other) const {
  if (!Runner.hints().empty())
    return Runner.hints()[std::ranges::max(
        llvm::to_vector(llvm::seq(Runner.hints().size())), {},
        [&](size_t Hint) { return contrast(*Other.Seen, Hint); })];
  for (auto [Id, Left, Right] :
       llvm::zip(llvm::to_vector(Base.Competent.set_bits()),
                 Chosen.Seen->OnStates, Other.Seen->OnStates))
    if (Left.Steps != Right.Steps)
      return Context.Space.States[Id];
  return Context.Space.States.front();
}

std::vector<Doubt> Assessor::doubts() const {
  std::vector<Doubt> Found;
  for (auto [Shown, Complaint] : Complaints)
    if (auto First = llvm::find(Symptoms, Shown); First != Symptoms.end())
      Found.push_back(
          {Complaint.str(), Runner.hints()[First - Symptoms.begin()]});
  float RivalShare = 0;
  for (const BehaviourGroup &Rival : Rivals)
    RivalShare += Rival.Share;
  if (RivalShare >= Tuning.DoubtfulShare)
    Found.push_back(
        {"another likely patch does too, and behaves differently",
         differenceFrom(Finalists.size() > 1 ? *Finalists[1]
                                             : *Rivals.front().Cheapest)});
  size_t KnownAnswers =
      llvm::count_if(Runner.hints(), std::not_fn(&State::IsOpen));
  if (KnownAnswers >= Tuning.ConvincingHints)
    return Found;
  if (Runner.hints().empty() &&
      passesWithoutEditedCode(Context, Base, *Chosen.Program))
    Found.push_back({"so does removing the code that it changes"});
  if (Chosen.Signals.amountOf(Feature::DeadCode) > 0)
    Found.push_back({"some code that the original ran is no longer reached"});
  if (Chosen.Program->Cost >
      Tuning.FarFetchedCost +
          Tuning.CostPerFurtherStep *
              static_cast<float>(std::max(1U, Chosen.Program->Depth) - 1) +
          Tuning.CostPerDoubledTests * std::log2(Context.Space.States.size()))
    Found.push_back({"it mends no common slip, and may fit only these tests"});
  return Found;
}

std::vector<State> Assessor::questions(bool IsInDoubt) const {
  // What it is still worth to tell the patch from each other program.
  std::vector<std::pair<const Responses *, float>> Worths;
  for (const Choice *RunnerUp : Finalists.drop_front())
    Worths.emplace_back(&*RunnerUp->Seen, Tuning.RunnerUpWorth);
  for (const BehaviourGroup &Rival : Rivals)
    if (IsInDoubt && Rival.Share > 0)
      Worths.emplace_back(&*Rival.Cheapest->Seen, Rival.Share);
  if (IsInDoubt)
    Worths.emplace_back(&Runner.original(), Tuning.ChangedAnswerWorth);
  std::set<Symptom> Asked{Symptom::None, Symptom::RemainingCrash};
  auto WorthOf = [&](size_t Hint) {
    float Sum = Asked.contains(Symptoms[Hint]) ? 0 : Tuning.FaultyAnswerWorth;
    for (auto [Other, Worth] : Worths)
      Sum += Worth * contrast(*Other, Hint);
    return Runner.hints()[Hint].IsOpen ? Sum : 0;
  };
  const auto Hints = llvm::to_vector(llvm::seq(Runner.hints().size()));
  std::vector<State> Questions;
  while (!Hints.empty() && Questions.size() < Tuning.MaxQuestions) {
    const size_t Hint = std::ranges::max(Hints, {}, WorthOf);
    if (WorthOf(Hint) == 0)
      break;
    Questions.push_back(Runner.hints()[Hint]);
    Asked.insert(Symptoms[Hint]);
    std::erase_if(
        Worths, [&](const auto &Entry) { return differs(*Entry.first, Hint); });
  }
  return Questions;
}

std::vector<State> Assessor::failedHints() const {
  std::vector<State> Failed;
  for (auto [Hint, Shown] : llvm::zip(Runner.hints(), Symptoms))
    if (Shown == Symptom::WrongAnswer)
      Failed.push_back(Hint);
  return Failed;
}

PoolEntry entryOf(const Choice &Listed) {
  const Version &Of = *Listed.Program;
  PoolEntry Entry{Of.Changes, featuresOf(Of.Changes) + Listed.Signals,
                  Listed.Behaviour, Of.Catalog, Listed.Edits};
  llvm::append_range(Entry.Changes, Listed.Siblings);
  Entry.Features.add(Feature::GainsDespiteUndefinedBehaviour, Of.Lucky);
  return Entry;
}

} // namespace

Evidence Selector::evidenceFor(llvm::ArrayRef<const Choice *> Finalists) {
  Evidence Found;
  if (!Context.Space.AreExamples)
    return Found;
  if (!Finalists.front()->Seen) {
    Found.Doubts = {{"the time limit passed before it was tried further"}};
    return Found;
  }
  const Assessor Weighed(Context, runner(), Reached.base(), Finalists,
                         groups());
  for (const Choice *RunnerUp : Finalists.drop_front())
    Found.DiffersOn.push_back(Weighed.differenceFrom(*RunnerUp));
  Found.Doubts = Weighed.doubts();
  Found.Questions = Weighed.questions(!Found.Doubts.empty());
  Found.FailedHints = Weighed.failedHints();
  if (Context.Options.ListsPool)
    for (const Choice *Listed : ranked())
      if (Listed->Seen)
        Found.Ranked.push_back(entryOf(*Listed));
  return Found;
}

std::vector<State> Selector::hintsFailedByOriginal() {
  std::vector<State> Failed;
  if (!llvm::all_of(Context.Space.Hints, std::mem_fn(&State::IsOpen)))
    for (auto [Hint, Run] :
         llvm::zip(runner().hints(), runner().original().OnHints))
      if (!Hint.IsOpen && Run.Outcome == Verdict::Fail)
        Failed.push_back(Hint);
  return Failed;
}

} // namespace relrepair

// Extends a patch to the other places that have the same slip.
#include "relrepair/Frontend/SyntaxTree.h"
#include "relrepair/Search/Measure.h"
#include "relrepair/Search/Signals.h"

namespace relrepair {
namespace {

/// The kind of the statement around \p Code, and the part of it that Code is
/// in.
std::pair<NodeKind, Role> contextOf(const Node &Code) {
  const Node *Part = &Code;
  while (Part->Parent && Part->Parent->isExpression())
    Part = Part->Parent;
  return {Part->Parent ? Part->Parent->Kind : Part->Kind, Part->Part};
}

bool haveSameForm(const Node *Left, const Node *Right) {
  return Left->Kind == Right->Kind && Left->ValueType == Right->ValueType &&
         std::ranges::equal(Left->Children, Right->Children, haveSameForm);
}

/// Whether both edits mend one slip in code that looks copied.
bool areAlike(const Edit &Left, const Edit &Right) {
  return Left.Mistake == Right.Mistake && Left.Scope && Right.Scope &&
         Left.Scope->Function == Right.Scope->Function &&
         !Left.Scope->Children.empty() &&
         haveSameForm(Left.Scope, Right.Scope) &&
         contextOf(*Left.Scope) == contextOf(*Right.Scope);
}

Selection siblingsOf(const Version &Correct, size_t Count) {
  Selection Siblings;
  for (EditId Id : Correct.Catalog->all(Tier::Likely)) {
    const uint64_t Mistake = Correct.Catalog->edit(Id).Mistake;
    if (Mistake == 0 || Siblings.size() == Count ||
        std::ranges::find(Correct.Changes, Mistake, &Change::Mistake) ==
            Correct.Changes.end())
      continue;
    Selection Both = Correct.Edits;
    Both.push_back(Id);
    // An edit of text that the patch has written would merge with that change.
    if (Correct.program().canSwitch(Both) &&
        Correct.program().patchWith(Both).size() > Correct.Changes.size())
      Siblings.push_back(Id);
  }
  return Siblings;
}

struct Score {
  size_t Symptoms;
  uint64_t Behaviour;
};

} // namespace

Selection withSiblings(const SearchContext &Context, const HintRunner &Runner,
                       const Version &Correct, const Responses &Alone) {
  LoadedProgram &Loaded = Correct.program();
  const Selection Siblings = siblingsOf(Correct, Context.Tuning.MaxSiblings);
  Selection Edits = Correct.Edits;
  if (Siblings.empty())
    return Edits;
  Selection All = Edits;
  All.append(Siblings);
  Loaded.prepare(All, false);

  auto ScoreOf = [&](const Responses &Seen) {
    const std::vector<Symptom> Symptoms = symptomsOf(Runner, Seen);
    return Score{Symptoms.size() - llvm::count(Symptoms, Symptom::None),
                 Runner.behaviourOf(Seen)};
  };
  auto Try = [&](const Selection &Tried) -> std::optional<Score> {
    if (!Loaded.canSwitch(Tried) ||
        !llvm::all_of(runOnAll(Loaded, Tried, Context.Space.States,
                               budgetFor(Correct, Correct)),
                      std::mem_fn(&Observation::passed)))
      return std::nullopt;
    std::optional<Responses> Seen = Runner.run(Correct, Tried);
    return Seen ? std::optional(ScoreOf(*Seen)) : std::nullopt;
  };
  // Some siblings only help together, so all that do no harm are added first.
  Score Current = ScoreOf(Alone);
  for (EditId Id : Siblings) {
    Edits.push_back(Id);
    if (std::optional<Score> More = Try(Edits);
        More && More->Symptoms <= Current.Symptoms)
      Current = *More;
    else
      Edits.pop_back();
  }
  if (Current.Behaviour == Runner.behaviourOf(Alone))
    return Correct.Edits;
  for (size_t Index = Edits.size(); Index-- > Correct.Edits.size();) {
    const bool IsAlike = llvm::any_of(Correct.Edits, [&](EditId Needed) {
      return areAlike(Loaded.Edits[Needed], Loaded.Edits[Edits[Index]]);
    });
    Selection Fewer = Edits;
    Fewer.erase(Fewer.begin() + Index);
    if (std::optional<Score> Less = IsAlike ? std::nullopt : Try(Fewer);
        Less && Less->Symptoms <= Current.Symptoms) {
      Current = *Less;
      Edits = std::move(Fewer);
    }
  }
  return Current.Behaviour == Runner.behaviourOf(Alone) ? Correct.Edits : Edits;
}

} // namespace relrepair

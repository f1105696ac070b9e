#include "PartRunner.h"
#include "relrepair/Frontend/SyntaxTree.h"
#include "relrepair/Frontend/Tokens.h"
#include "relrepair/Search/Measure.h"

namespace relrepair {
namespace {

/// \p Part without the text that it leaves as it is, at either end.
Replacement narrowed(const Replacement &Part, llvm::StringRef Text) {
  llvm::StringRef Old = Part.Span.in(Text);
  llvm::StringRef New = Part.Text;
  const size_t Front = std::ranges::mismatch(Old, New).in1 - Old.begin();
  Old = Old.drop_front(Front);
  New = New.drop_front(Front);
  while (!Old.empty() && !New.empty() && Old.back() == New.back()) {
    Old = Old.drop_back();
    New = New.drop_back();
  }
  const auto Begin = static_cast<unsigned>(Part.Span.Begin + Front);
  return {
      Part.File, {Begin, Begin + static_cast<unsigned>(Old.size())}, New.str()};
}

/// The number of blocks around \p Text that it closes.
size_t blocksClosedBy(llvm::StringRef Text) {
  size_t Open = 0;
  size_t Closed = 0;
  for (char Letter : Text)
    if (Letter == '{')
      ++Open;
    else if (Letter == '}' && Open > 0)
      --Open;
    else if (Letter == '}')
      ++Closed;
  return Closed;
}

/// A statement that a part adds to may declare a name or end a body early. So
/// only a change within one line is switched in place, and else the innermost
/// block that it does not close.
const Node *scopeOf(const Replacement &Part, const SyntaxTree &Tree) {
  const bool IsWithinStatement =
      (Part.Text + Part.Span.in(Tree.textOf(Part.File)).str())
          .find_first_of("\n;{}") == std::string::npos;
  std::vector<const Node *> Around;
  for (const Node &At : Tree.Nodes)
    if (At.File == Part.File && At.Span.Begin < Part.Span.Begin &&
        Part.Span.End < At.Span.End &&
        (At.is(NodeKind::Block) || (IsWithinStatement && At.isStatement())))
      Around.push_back(&At);
  const size_t Closed = blocksClosedBy(Part.Text);
  return Closed < Around.size() ? Around[Around.size() - 1 - Closed] : nullptr;
}

} // namespace

PartRunner::PartRunner(const SearchContext &Context, const Version &Base)
    : Context(Context), Base(Base), Loaded(Context.Runs.load({})) {
  const SyntaxTree &Tree = Loaded->tree();
  Selection Switched;
  for (const Change &Offered : Context.Options.Offered) {
    const Replacement &Whole = Offered.Replacements[0];
    const llvm::StringRef Text = Tree.textOf(Whole.File);
    const Replacement Part = narrowed(Whole, Text);
    const std::string After =
        replaceIn(Text, {0, static_cast<unsigned>(Text.size())}, Part);
    ChangesCode.push_back(!haveSameTokens(Text, After));
    // A schema would apply a directive in a variant to all that follows.
    const bool HasDirective = Whole.Text.find('#') != std::string::npos;
    Loaded->place(Loaded->Edits.emplace_back(
        Edit{Offered.Kind,
             {Part},
             {},
             HasDirective ? nullptr : scopeOf(Part, Tree)}));
    if (ChangesCode.back())
      Switched.push_back(ChangesCode.size() - 1);
  }
  Loaded->prepare(Switched, false);
}

Selection PartRunner::selectionOf(const Parts &Chosen) const {
  Selection Edits;
  for (size_t Index : Chosen)
    if (ChangesCode[Index])
      Edits.push_back(Index);
  return Edits;
}

bool PartRunner::isCheap(const Parts &Chosen) const {
  const Selection Edits = selectionOf(Chosen);
  return Known.contains(Edits) ||
         (Loaded->canSwitch(Edits) && !Loaded->sites().empty());
}

bool PartRunner::conflicts(const Parts &Chosen) const {
  const std::vector<Change> &Offered = Context.Options.Offered;
  for (size_t First : Chosen)
    for (size_t Second : Chosen)
      if (First < Second &&
          (conflict(Offered[First].Replacements[0],
                    Offered[Second].Replacements[0]) ||
           Loaded->Edits[First].conflictsWith(Loaded->Edits[Second])))
        return true;
  return false;
}

const Measurement &PartRunner::measure(const Parts &Chosen) {
  static const Measurement Conflicting;
  if (conflicts(Chosen))
    return Conflicting;
  const Selection Edits = selectionOf(Chosen);
  auto [Entry, IsNew] = Known.try_emplace(Edits);
  Measurement &Found = Entry->second;
  if (!IsNew)
    return Found;
  llvm::ArrayRef<State> States = Context.Space.States;
  const uint64_t Budget = budgetFor(Base, Base);
  std::vector<Observation> Seen = runOnAll(*Loaded, Edits, States, Budget);
  // A fix may take far longer than the failure did, so a few runs get more.
  for (auto [Id, Run] : llvm::enumerate(Seen)) {
    if (Run.ended() || Run.Outcome >= Verdict::Invalid)
      continue;
    Run =
        Loaded->run(States,
                    Probe{Edits, static_cast<StateId>(Id),
                          std::max(Budget, Context.Tuning.BudgetAfterEarlyEnd)},
                    {})[0];
    if (!Run.ended())
      break;
  }
  Found.Builds = true;
  for (const Observation &Run : Seen) {
    Found.Builds &= Run.Outcome < Verdict::Invalid;
    Found.IsKnown &= Run.Outcome != Verdict::Unknown;
    Found.Passing.push_back(Run.passed());
    Found.Closeness += Run.passed() ? 1 : Run.Closeness;
    Found.Steps += Run.Steps;
    Found.LongestRun = std::max(Found.LongestRun, Run.ended() ? Run.Steps : 0);
  }
  if (Found.IsKnown && !Edits.empty())
    Context.Tried.Programs.insert(
        fingerprintOf(applyPatch(Loaded->Files, Loaded->patchWith(Edits))));
  return Found;
}

Change PartRunner::changeOf(const Parts &Chosen) const {
  Change Whole = Context.Options.Offered[*Chosen.begin()];
  for (size_t Index : llvm::drop_begin(Chosen))
    Whole.Replacements.push_back(
        Context.Options.Offered[Index].Replacements[0]);
  llvm::sort(Whole.Replacements);
  return Whole;
}

Version PartRunner::versionOf(Patch Changes, const Parts &Chosen) {
  const Measurement &Seen = measure(Chosen);
  Version Found{.Changes = std::move(Changes),
                .Competent = Seen.Passing,
                .LongestRun = std::max(Base.LongestRun, Seen.LongestRun),
                .Parent = &Base};
  Found.Catalog = catalogOf(Context, Found);
  Found.select({});
  return Found;
}

} // namespace relrepair

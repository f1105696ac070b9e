#include "Claims/Report.h"
#include "llvm/Support/JSON.h"

using namespace llvm;

namespace relrepair::testing::claims {

// llvm::json finds these by argument-dependent lookup, which does not look into
// an unnamed namespace.

static bool fromJSON(const json::Value &Value, ClaimedEdit &Edit,
                     json::Path Path) {
  json::ObjectMapper Fields(Value, Path);
  return Fields && Fields.map("line", Edit.Line) &&
         Fields.map("column", Edit.Column) && Fields.map("kind", Edit.Family) &&
         Fields.map("before", Edit.Before) && Fields.map("after", Edit.After);
}

static bool mapCounts(json::ObjectMapper &Fields, PairCounts &Counts) {
  return Fields.map("n0", Counts.BothPass) && Fields.map("n1", Counts.Gained) &&
         Fields.map("n2", Counts.BothFail);
}

static bool fromJSON(const json::Value &Value, ClaimedStep &Step,
                     json::Path Path) {
  json::ObjectMapper Fields(Value, Path);
  return Fields && Fields.map("edits", Step.Edits) &&
         mapCounts(Fields, Step.Counts) &&
         Fields.map("gained_state", Step.GainedState);
}

static bool fromJSON(const json::Value &Value, ClaimedFailure &Failure,
                     json::Path Path) {
  json::ObjectMapper Fields(Value, Path);
  return Fields && Fields.map("state", Failure.State);
}

static bool fromJSON(const json::Value &Value, ClaimedComparison &Comparison,
                     json::Path Path) {
  json::ObjectMapper Fields(Value, Path);
  return Fields && Fields.map("file", Comparison.File) &&
         Fields.map("verdict", Comparison.Verdict) &&
         mapCounts(Fields, Comparison.Counts) &&
         Fields.map("lost", Comparison.Counts.Lost) &&
         Fields.map("witness", Comparison.Witness);
}

static bool fromJSON(const json::Value &Value, ClaimedRunnerUp &RunnerUp,
                     json::Path Path) {
  json::ObjectMapper Fields(Value, Path);
  return Fields && Fields.map("edits", RunnerUp.Edits);
}

static bool fromJSON(const json::Value &Value, ClaimedHeldOut &Score,
                     json::Path Path) {
  json::ObjectMapper Fields(Value, Path);
  return Fields && Fields.map("total", Score.Total) &&
         Fields.map("passed", Score.Passed) &&
         Fields.map("base_passed", Score.BasePassed) &&
         Fields.map("lost", Score.Lost);
}

static bool fromJSON(const json::Value &Value, ClaimedReport &Report,
                     json::Path Path) {
  json::ObjectMapper Fields(Value, Path);
  if (!Fields)
    return false;
  auto Member = [&](StringRef Name) {
    const json::Value *Found = Value.getAsObject()->get(Name);
    return Found ? *Found : json::Value(nullptr);
  };
  const json::Value StatesValue = Member("states");
  const json::Value BaseValue = Member("base");
  json::ObjectMapper States(StatesValue, Path.field("states"));
  json::ObjectMapper Base(BaseValue, Path.field("base"));
  return States && States.map("total", Report.Total) &&
         States.map("exhaustive", Report.Exhaustive) && Base &&
         Base.map("competent", Report.BaseCompetent) &&
         Fields.map("outcome", Report.Outcome) &&
         Fields.map("steps", Report.Steps) &&
         Fields.map("fault_depth_at_most", Report.FaultDepth) &&
         Fields.map("failing", Report.Failing) &&
         Fields.map("runners_up", Report.RunnersUp) &&
         Fields.map("comparisons", Report.Comparisons) &&
         Fields.map("held_out", Report.HeldOut);
}

Expected<ClaimedReport> parseReport(StringRef Json) {
  return json::parse<ClaimedReport>(Json, "report");
}

static size_t offsetOf(const ClaimedEdit &Edit, StringRef Text) {
  size_t LineStart = 0;
  for (int64_t Line = 1; Line < Edit.Line; ++Line)
    LineStart = Text.find('\n', LineStart) + 1;
  return LineStart + Edit.Column - 1;
}

Expected<std::optional<std::string>> applyEdits(StringRef Original,
                                                ArrayRef<ClaimedEdit> Edits) {
  std::map<size_t, const ClaimedEdit *> ByOffset;
  for (const ClaimedEdit &Edit : Edits) {
    size_t Offset = offsetOf(Edit, Original);
    if (!Original.substr(Offset).starts_with(Edit.Before))
      return createStringError("'" + Edit.Before + "' is not at " +
                               Twine(Edit.Line) + ":" + Twine(Edit.Column));
    if (!ByOffset.emplace(Offset, &Edit).second)
      return std::nullopt;
  }
  std::string Edited;
  size_t Copied = 0;
  for (auto [Offset, Edit] : ByOffset) {
    if (Offset < Copied)
      return std::nullopt;
    Edited += Original.slice(Copied, Offset).str() + Edit->After;
    Copied = Offset + Edit->Before.size();
  }
  return Edited + Original.substr(Copied).str();
}

} // namespace relrepair::testing::claims

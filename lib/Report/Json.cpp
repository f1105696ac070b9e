// The JSON report. Its fields are a promise: add, but never rename or remove.
#include "llvm/Support/JSON.h"
#include "Words.h"
#include <cmath>

using namespace llvm;

namespace relrepair {
namespace {

constexpr int Format = 1;

/// JSON holds only Unicode, so other bytes become replacement characters.
std::string text(StringRef Bytes) {
  return json::isUTF8(Bytes) ? Bytes.str() : json::fixUTF8(Bytes);
}

/// Merges the replacements of \p Edit in its first file into one, so that the
/// edit can be shown as a single stretch of text, before and after.
Replacement asOneReplacement(const Program &Original, const Change &Edit) {
  std::vector<Replacement> Parts = Edit.Replacements;
  llvm::sort(Parts);
  unsigned File = Parts.front().File;
  llvm::erase_if(Parts,
                 [&](const Replacement &Part) { return Part.File != File; });
  Range Whole{Parts.front().Span.Begin, Parts.back().Span.End};
  return {File, Whole, replaceIn(Original[File].Text, Whole, Parts)};
}

class JsonWriter {
public:
  JsonWriter(const Result &Found, raw_ostream &Out)
      : Found(Found), Json(Out, 2) {}
  void write();
  void pool();

private:
  void place(const Replacement &Part);
  void edits(const Patch &Changes);
  void finding(const Finding &Shown);
  void proof(const std::optional<Proof> &Claim);
  void steps();
  void hunks();
  void programs();
  void advice();
  void confirmation();
  void strings(StringRef Key, ArrayRef<std::string> Texts);
  void input(const Test &Shown);
  void evidence();
  void comparisons();

  /// Writes an array with one object for each item.
  template <typename Items, typename FieldWriter>
  void objects(StringRef Key, const Items &All, FieldWriter WriteFields) {
    Json.attributeArray(Key, [&] {
      for (const auto &Item : All)
        Json.object([&] { WriteFields(Item); });
    });
  }

  const Result &Found;
  json::OStream Json;
};

void JsonWriter::place(const Replacement &Part) {
  const SourceFile &File = Found.Original[Part.File];
  Position Start = LineTable(File.Text).position(Part.Span.Begin);
  Json.attribute("file", text(Found.shown(File.Path)));
  Json.attribute("line", Start.Line);
  Json.attribute("column", Start.Column);
}

void JsonWriter::edits(const Patch &Changes) {
  objects("edits", Changes, [&](const Change &Edit) {
    Replacement Whole = asOneReplacement(Found.Original, Edit);
    place(Whole);
    Json.attribute("kind", Edit.Kind);
    Json.attribute("before",
                   text(Whole.Span.in(Found.Original[Whole.File].Text)));
    Json.attribute("after", text(Whole.Text));
    if (Edit.IsSibling)
      Json.attribute("sibling", true);
  });
}

void JsonWriter::finding(const Finding &Shown) {
  if (Shown.Where.Line > 0) {
    Json.attribute("file", text(Found.shown(Shown.Where.Path)));
    Json.attribute("line", Shown.Where.Line);
  }
  Json.attribute("message", text(Shown.Message));
}

void JsonWriter::proof(const std::optional<Proof> &Claim) {
  if (Claim)
    Json.attributeObject("proof", [&] {
      Json.attribute("verdict", Claim->holds() ? "proved" : "unknown");
      if (!Claim->holds())
        Json.attribute("reason", text(Claim->Obstacle));
    });
}

void JsonWriter::steps() {
  objects("steps", Found.Steps, [&](const ReportedStep &Removal) {
    edits(Removal.Changes);
    Json.attribute("n0", Removal.Counts.N0);
    Json.attribute("n1", Removal.Counts.N1);
    Json.attribute("n2", Removal.Counts.N2);
    Json.attribute("gained_state", text(Removal.Gained));
    proof(Removal.LosesNone);
  });
  Json.attribute("fault_density_at_least", Found.FaultDensity);
  Json.attribute("fault_depth_at_most",
                 Found.isCorrect() ? json::Value(Found.Steps.size()) : nullptr);
}

void JsonWriter::hunks() {
  if (Found.Hunks.empty())
    return;
  objects("hunks", Found.Hunks, [&](const ReportedHunk &Hunk) {
    Json.attribute("patch", text(Hunk.Diff));
    finding({Hunk.Where, Hunk.Explanation});
    Json.attribute("verdict", nameOf(Hunk.Is));
    if (!Hunk.State.empty())
      Json.attribute("state", text(Hunk.State));
  });
  objects("rivals", Found.Rivals, [&](const ComparedVersion &Rival) {
    Json.attribute("patch", text(Rival.Name));
    Json.attribute("verdict", nameOf(Rival.Counts.order()));
    Json.attribute("n1", Rival.Counts.N1);
    Json.attribute("lost", Rival.Counts.Lost);
  });
}

void JsonWriter::programs() {
  objects("programs", Found.Programs, [&](const ExploredProgram &Reached) {
    Json.attribute("id", Reached.Id);
    Json.attribute("competent", Reached.Competent);
    Json.attribute("mutants", Reached.Mutants);
    Json.attribute("strictly_more_correct", Reached.MoreCorrect.size());
    Json.attribute("expanded", Reached.Expanded);
    Json.attributeArray("leads_to", [&] {
      for (unsigned Index : Reached.MoreCorrect)
        Json.value(Found.Programs[Index].Id);
    });
    edits(Reached.Changes);
  });
}

void JsonWriter::comparisons() {
  objects("comparisons",
          drop_begin(Found.Versions, Found.Versions.empty() ? 0 : 1),
          [&](const ComparedVersion &Version) {
            Json.attribute("file", text(Version.Name));
            Json.attribute("verdict", nameOf(Version.Counts.order()));
            Json.attribute("n0", Version.Counts.N0);
            Json.attribute("n1", Version.Counts.N1);
            Json.attribute("n2", Version.Counts.N2);
            Json.attribute("lost", Version.Counts.Lost);
            proof(Version.VerdictHolds);
            if (Version.Counts.Lost > 0)
              Json.attributeObject("witness", [&] {
                Json.attribute("state", text(Version.Lost.State));
                finding(Version.Lost.Failure);
              });
          });
  if (Found.Is == Outcome::Compared)
    Json.attributeObject("hasse", [&] {
      objects("nodes", Found.Diagram.Nodes,
              [&](const std::vector<unsigned> &Equals) {
                Json.attribute("competent",
                               Found.Versions[Equals[0]].Competent.count());
                Json.attributeArray("files", [&] {
                  for (unsigned Index : Equals)
                    Json.value(text(Found.Versions[Index].Name));
                });
              });
      objects("edges", Found.Diagram.Edges,
              [&](std::pair<unsigned, unsigned> Edge) {
                Json.attribute("lower", Edge.first);
                Json.attribute("upper", Edge.second);
              });
    });
  Json.attributeObject("unstable", [&] {
    Json.attribute("total", Found.UnstableCount);
    Json.attributeArray("states", [&] {
      for (const std::string &Name : Found.Unstable)
        Json.value(text(Name));
    });
  });
}

void JsonWriter::advice() {
  if (!Found.isCorrect() && Found.Is != Outcome::Compared)
    Json.attributeObject("failing", [&] {
      Json.attribute("state", text(Found.FailingState));
      finding(Found.Failure);
    });
  objects("suspects", Found.Suspects, [&](const Suspect &Place) {
    place(Place.Where);
    Json.attribute("suspicion", std::round(Place.Suspicion * 1000.0) / 1000);
  });
  objects("warnings", allWarnings(Found),
          [&](const Finding &Warning) { finding(Warning); });
  if (const std::optional<HeldOutScore> &Score = Found.HeldOut)
    Json.attribute("held_out", json::Object{{"total", Score->Total},
                                            {"base_passed", Score->BasePasses},
                                            {"passed", Score->Passes},
                                            {"lost", Score->Lost}});
}

void JsonWriter::confirmation() {
  objects("tolerated", Found.Tolerated,
          [&](const Finding &Behaviour) { finding(Behaviour); });
  strings("confirmed_by", Found.ConfirmedBy);
  Json.attribute("deferred_tests", Found.DeferredTests);
  Json.attribute("withheld", Found.Withheld.empty()
                                 ? json::Value(nullptr)
                                 : json::Value(text(Found.Withheld)));
}

void JsonWriter::strings(StringRef Key, ArrayRef<std::string> Texts) {
  Json.attributeArray(Key, [&] {
    for (const std::string &Text : Texts)
      Json.value(text(Text));
  });
}

void JsonWriter::input(const Test &Shown) {
  Json.attribute("input", text(Shown.Input));
  strings("arguments", Shown.Arguments);
}

void JsonWriter::evidence() {
  Json.attribute("confidence", Found.confidence().empty()
                                   ? json::Value(nullptr)
                                   : json::Value(Found.confidence()));
  strings("doubts", describeDoubts(Found));
  size_t Index = 0;
  objects("runners_up", Found.RunnersUp, [&](const Patch &Other) {
    edits(Other);
    if (Index == Found.DiffersOn.size())
      return;
    const Test &Shown = Found.DiffersOn[Index++];
    Json.attribute("differs_on",
                   text(!Shown.Name.empty()    ? "test " + Shown.Name
                        : !Shown.Input.empty() ? Shown.Input
                                               : quotedArguments(Shown)));
    strings("arguments", Shown.Arguments);
  });
  objects("questions", Found.Questions, [&](const Question &Open) {
    input(Open.Asked);
    strings("outputs", Open.Outputs);
  });
  objects("counter_examples", Found.CounterExamples, [&](const Test &Added) {
    input(Added);
    if (Added.Expected)
      Json.attribute("expected", text(*Added.Expected));
  });
}

void JsonWriter::pool() {
  Json.object([&] {
    Json.attribute("format", Format);
    objects("patches", Found.Pool, [&](const RankedPatch &Listed) {
      edits(Listed.Changes);
      Json.attribute("cost", Listed.Features.cost());
      Json.attribute("group", Listed.Group);
      Json.attribute("passes_held_out", Listed.PassesHeldOut);
      Json.attributeObject("features", [&] {
        for (auto [Which, Amount] : Listed.Features.entries())
          Json.attribute(nameOf(Which), Amount);
      });
    });
  });
}

void JsonWriter::write() {
  Json.object([&] {
    Json.attribute("format", Format);
    Json.attribute("outcome", nameOf(Found.Is));
    Json.attribute("states", json::Object{{"total", Found.States},
                                          {"exhaustive", Found.Exhaustive},
                                          {"fresh", Found.FreshStates}});
    Json.attribute("base", json::Object{{"competent", Found.BaseCompetent}});
    steps();
    hunks();
    programs();
    comparisons();
    advice();
    confirmation();
    evidence();
    proof(Found.Proved);
    json::Object Families;
    for (const auto &[Name, Count] : Found.TriedByFamily)
      Families[Name] = Count;
    Json.attribute(
        "work", json::Object{
                    {"candidates", Found.Candidates},
                    {"runs", Found.Runs},
                    {"rebuilt", Found.Rebuilt},
                    {"ill_formed", Found.IllFormedEdits},
                    {"seconds", Found.Seconds},
                    {"phases", json::Object{{"setup", Found.Phases.Setup},
                                            {"search", Found.Phases.Search},
                                            {"confirm", Found.Phases.Confirm}}},
                    {"timed_out", Found.TimedOut},
                    {"exhausted", Found.Exhausted},
                    {"by_family", std::move(Families)}});
  });
}

} // namespace

void writeJson(const Result &Found, raw_ostream &Out) {
  JsonWriter(Found, Out).write();
  Out << '\n';
}

void writePool(const Result &Found, raw_ostream &Out) {
  JsonWriter(Found, Out).pool();
  Out << '\n';
}

} // namespace relrepair

// The JSON report. Its fields are a promise: add, but never rename or remove.
#include "llvm/Support/JSON.h"
#include "Words.h"

using namespace llvm;

namespace relrepair {
namespace {

constexpr int Format = 1;

std::string text(StringRef Bytes) {
  return json::isUTF8(Bytes) ? Bytes.str() : json::fixUTF8(Bytes);
}

class Writer {
public:
  Writer(const Result &Found, raw_ostream &Out) : Found(Found), Json(Out, 2) {}
  void write();

private:
  void place(const Replacement &Part);
  void edits(const Patch &Changes);
  void finding(const Finding &Shown);
  void steps();
  void programs();
  void advice();
  void comparisons();

  template <typename Items, typename Fields>
  void objects(StringRef Key, const Items &All, Fields Write) {
    Json.attributeArray(Key, [&] {
      for (const auto &Next : All)
        Json.object([&] { Write(Next); });
    });
  }

  const Result &Found;
  json::OStream Json;
};

void Writer::place(const Replacement &Part) {
  const SourceFile &File = Found.Original[Part.File];
  Position Start = LineTable(File.Text).position(Part.Span.Begin);
  Json.attribute("file", text(Found.shown(File.Path)));
  Json.attribute("line", Start.Line);
  Json.attribute("column", Start.Column);
}

void Writer::edits(const Patch &Changes) {
  objects("edits", Changes, [&](const Change &Made) {
    Replacement Whole = asOneReplacement(Found.Original, Made);
    place(Whole);
    Json.attribute("kind", Made.Kind);
    Json.attribute("before",
                   text(Whole.Span.in(Found.Original[Whole.File].Text)));
    Json.attribute("after", text(Whole.Text));
  });
}

void Writer::finding(const Finding &Shown) {
  if (Shown.Where.Line > 0) {
    Json.attribute("file", text(Found.shown(Shown.Where.Path)));
    Json.attribute("line", Shown.Where.Line);
  }
  Json.attribute("message", text(Shown.Message));
}

void Writer::steps() {
  objects("steps", Found.Steps, [&](const ReportedStep &Next) {
    edits(Next.Changes);
    Json.attribute("n0", Next.Counts.N0);
    Json.attribute("n1", Next.Counts.N1);
    Json.attribute("n2", Next.Counts.N2);
    Json.attribute("gained_state", text(Next.Gained));
  });
  Json.attribute("fault_density_at_least", Found.FaultDensity);
  Json.attribute("fault_depth_at_most",
                 Found.isCorrect() ? json::Value(Found.Steps.size()) : nullptr);
}

void Writer::programs() {
  objects("programs", Found.Programs, [&](const ExploredProgram &Next) {
    Json.attribute("id", Next.Id);
    Json.attribute("competent", Next.Competent);
    Json.attribute("mutants", Next.Mutants);
    Json.attribute("strictly_more_correct", Next.MoreCorrect.size());
    Json.attribute("expanded", Next.Expanded);
    Json.attributeArray("leads_to", [&] {
      for (unsigned Index : Next.MoreCorrect)
        Json.value(Found.Programs[Index].Id);
    });
    edits(Next.Changes);
  });
}

void Writer::comparisons() {
  objects("comparisons",
          drop_begin(Found.Versions, Found.Versions.empty() ? 0 : 1),
          [&](const ComparedVersion &Next) {
            Json.attribute("file", text(Next.Name));
            Json.attribute("verdict", nameOf(Next.Counts.order()));
            Json.attribute("n0", Next.Counts.N0);
            Json.attribute("n1", Next.Counts.N1);
            Json.attribute("n2", Next.Counts.N2);
            Json.attribute("lost", Next.Counts.Lost);
            if (Next.Counts.Lost > 0)
              Json.attributeObject("witness", [&] {
                Json.attribute("state", text(Next.Lost.State));
                finding(Next.Lost.Failure);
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

void Writer::advice() {
  if (!Found.isCorrect() && Found.Is != Outcome::Compared)
    Json.attributeObject("failing", [&] {
      Json.attribute("state", text(Found.FailingState));
      finding(Found.Failure);
    });
  objects("runners_up", Found.RunnersUp,
          [&](const Patch &Other) { edits(Other); });
  objects("suspects", Found.Suspects, [&](const Suspect &Next) {
    place(Next.Where);
    Json.attribute("suspicion", std::round(Next.Suspicion * 1000.0) / 1000);
  });
  objects("warnings", allWarnings(Found),
          [&](const Finding &Next) { finding(Next); });
  if (const std::optional<HeldOutScore> &Score = Found.HeldOut)
    Json.attribute("held_out", json::Object{{"total", Score->Total},
                                            {"base_passed", Score->BasePasses},
                                            {"passed", Score->Passes},
                                            {"lost", Score->Lost}});
}

void Writer::write() {
  Json.object([&] {
    Json.attribute("format", Format);
    Json.attribute("outcome", nameOf(Found.Is));
    Json.attribute("states", json::Object{{"total", Found.States},
                                          {"exhaustive", Found.Exhaustive},
                                          {"fresh", Found.FreshStates}});
    Json.attribute("base", json::Object{{"competent", Found.BaseCompetent}});
    steps();
    programs();
    comparisons();
    advice();
    json::Object Families;
    for (const auto &[Name, Count] : Found.TriedByFamily)
      Families[Name] = Count;
    Json.attribute("work", json::Object{{"candidates", Found.Candidates},
                                        {"runs", Found.Runs},
                                        {"rebuilt", Found.Rebuilt},
                                        {"seconds", Found.Seconds},
                                        {"timed_out", Found.TimedOut},
                                        {"by_family", std::move(Families)}});
  });
}

} // namespace

void writeJson(const Result &Found, raw_ostream &Out) {
  Writer(Found, Out).write();
  Out << '\n';
}

} // namespace relrepair

#include "SchemaProgram.h"
#include "Nearness.h"
#include "spdlog/spdlog.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/Support/Allocator.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace relrepair {

const SyntaxTree &SchemaProgram::tree() {
  if (Tree)
    return *Tree;
  Runs.Work += tuning::PerParse;
  if (Changes.empty()) {
    Tree = Runs.Original;
  } else if (Error Problem = Runs.Tools.parse(Files).moveInto(Tree)) {
    spdlog::debug("a candidate does not parse: {}",
                  toString(std::move(Problem)));
    Tree = std::make_shared<SyntaxTree>(Files);
  }
  Sites.emplace(*Tree);
  for (const auto &[At, Kind] : Sites->sites()) {
    // A gap or a block is no place to point at.
    bool IsCode = Kind >= SiteKind::Statement && !At->is(NodeKind::Block);
    SiteSpans.push_back(
        {At->File, IsCode ? At->Span : Range::at(At->Span.Begin)});
  }
  Schemas.emplace(
      *Sites,
      [this](const Program &Text) {
        return Runs.build(Text, BuildKind::Quick, SiteSpans.size());
      },
      Runs.Limit);
  return *Tree;
}

ArrayRef<Replacement> SchemaProgram::sites() {
  tree();
  return usesSchemas() && Schemas->isWorkable() ? ArrayRef(SiteSpans)
                                                : ArrayRef<Replacement>();
}

SiteList SchemaProgram::place(const Edit &Added) {
  Runs.Work += tuning::PerEdit;
  Variants.emplace_back();
  if (usesSchemas())
    Variants.back() = Sites->variantsOf(Added);
  SiteList Marked;
  for (VariantId Id : Variants.back()) {
    SiteId Site = Sites->variant(Id).Site;
    const auto &[At, Kind] = Sites->sites()[Site];
    // The gap before a statement has no coverage mark of its own.
    Marked.push_back(Kind == SiteKind::Before ? siteOf(At) : Site);
  }
  return is_contained(Marked, NoSite) ? SiteList() : Marked;
}

bool SchemaProgram::areIndependent(EditId First, EditId Second) const {
  for (VariantId Left : Variants[First])
    for (VariantId Right : Variants[Second])
      if (!Sites->areIndependent(Sites->variant(Left).Site,
                                 Sites->variant(Right).Site))
        return false;
  return !Edits[First].conflictsWith(Edits[Second]);
}

bool SchemaProgram::canSwitch(ArrayRef<EditId> Selected) const {
  auto IsUsable = [&](VariantId Id) { return Schemas->isUsable(Id); };
  // Thousands of calls in a row differ only in their last edit.
  const bool IsStartKnown =
      Selected.size() > 2 && Selected.drop_back().equals(Independent);
  for (auto [Index, Id] : enumerate(Selected)) {
    if (usesSchemas() &&
        (Variants[Id].empty() || !all_of(Variants[Id], IsUsable)))
      return false;
    if (IsStartKnown && Index + 1 < Selected.size())
      continue;
    for (EditId Earlier : Selected.take_front(Index))
      if (!areIndependent(Earlier, Id))
        return false;
  }
  if (Selected.size() > 2 && !IsStartKnown)
    Independent.assign(Selected.begin(), Selected.end() - 1);
  return true;
}

const SchemaSet::Built *
SchemaProgram::schemaFor(ArrayRef<EditId> Selected) const {
  SmallVector<VariantId> Needed;
  for (EditId Id : Selected)
    append_range(Needed, Variants[Id]);
  return Schemas && canSwitch(Selected) ? Schemas->find(Needed) : nullptr;
}

std::vector<VariantId> SchemaProgram::variantsOf(ArrayRef<EditId> Wanted) {
  tree();
  std::vector<VariantId> Needed;
  for (EditId Id : Wanted)
    if (canSwitch(Id))
      append_range(Needed, Variants[Id]);
  return Needed;
}

bool SchemaProgram::expect(ArrayRef<EditId> Wanted) {
  if (!usesSchemas() || Runs.Options.Builder)
    return false;
  std::vector<VariantId> Needed = variantsOf(Wanted);
  const std::optional<Program> Text = Schemas->nextSchema(std::move(Needed));
  if (Text)
    Runs.expectSchema(*Text, SiteSpans.size());
  return Text.has_value();
}

void SchemaProgram::prepare(ArrayRef<EditId> Wanted, bool MoreToCome) {
  if (!usesSchemas())
    return;
  std::vector<VariantId> Needed = variantsOf(Wanted);
  Schemas->provide(std::move(Needed), MoreToCome);
  Runs.Found.IllFormedEdits =
      std::max(Runs.Found.IllFormedEdits, Schemas->illFormedCount());
}

Coverage SchemaProgram::coverageOf(const RunResult &Result) const {
  if (!Schemas || Result.Coverage.size() != SiteSpans.size())
    return {};
  Coverage Passed(SiteSpans.size());
  for (size_t Site = 0;
       (Site = Result.Coverage.find('\1', Site)) != StringRef::npos; ++Site)
    Passed.set(Site);
  for (SiteId Site : Schemas->unmarked())
    Passed.set(Site);
  return Passed;
}

SmallVector<protocol::Choice>
SchemaProgram::choicesFor(ArrayRef<EditId> Selected,
                          const SchemaSet::Built &Schema) const {
  SmallVector<protocol::Choice> Chosen;
  for (EditId Id : Selected)
    for (VariantId Variant : Variants[Id]) {
      Chosen.push_back(
          {Sites->variant(Variant).Site, Schema.Numbers.lookup(Variant), {}});
      copy(Edits[Id].Arguments, Chosen.back().Arguments);
    }
  return Chosen;
}

bool SchemaProgram::isIllFormed(EditId Id) const {
  return any_of(Variants[Id], [&](VariantId Variant) {
    return Schemas->isIllFormed(Variant);
  });
}

/// Assertions and sanitizers name the lines of a failure as FILE:LINE.
void SchemaProgram::raiseNamedLines(StringRef Output,
                                    MutableArrayRef<float> Nearness) const {
  for (auto [Index, File] : enumerate(Files)) {
    const std::string Name = (sys::path::filename(File.Path) + ":").str();
    DenseSet<unsigned> Named;
    for (StringRef Rest = Output; !(Rest = Rest.split(Name).second).empty();)
      if (unsigned Line = 0;
          !Rest.consumeInteger(10, Line) && Line < File.Text.size())
        Named.insert(Line);
    const LineTable Lines(Named.empty() ? "" : StringRef(File.Text));
    for (auto [Site, Score] : zip(SiteSpans, Nearness))
      if (Site.File == Index && Score > 0 &&
          Named.contains(Lines.line(Site.Span.Begin)))
        Score = 1;
  }
}

FailureTrace SchemaProgram::trace(ArrayRef<State> States, Probe Failing,
                                  uint64_t Steps) {
  const SchemaSet::Built *Schema = schemaFor(Failing.Edits);
  if (!Schema || !Runs.Options.Builder)
    return {};
  const auto Choices = choicesFor(Failing.Edits, *Schema);
  RunRequest Request{&States[Failing.State], Failing.Budget,
                     protocol::WantCoverage, protocol::PoisonByte, Choices};
  FailureTrace Found{Replays.suspicionIn({Schema->Workers, Changes}, Request)};
  if (!Found.Nearness.empty())
    return Found;
  Request.Options |= protocol::Traced;
  Request.TraceStride =
      Steps * (SiteSpans.size() + tuning::SitesPerLook) / tuning::TracedSites;
  Runs.run({Schema->Workers, Changes}, Request,
           [&](size_t, const RunResult &Result, const Observation &) {
             if (Result.Coverage.size() != SiteSpans.size())
               return;
             Found = {nearnessIn(Result, Runs.Judge.failuresIn(Result)),
                      Runs.Judge.stopTextFor(Result)};
             raiseNamedLines(Result.Output, Found.Nearness);
           });
  return Found;
}

std::vector<Observation> SchemaProgram::run(ArrayRef<State> States,
                                            ArrayRef<Probe> Probes,
                                            Recording Into) {
  struct Batch {
    std::vector<RunRequest> Requests;
    std::vector<unsigned> Positions;
  };
  MapVector<const SchemaSet::Built *, Batch> Switched;
  MapVector<ArrayRef<EditId>, Batch> Rebuilt;
  BumpPtrAllocator Memory;
  const SchemaSet::Built *Schema = nullptr;
  ArrayRef<protocol::Choice> Choices;
  const uint8_t Options = Into.Covered ? protocol::WantCoverage : 0;
  for (auto [Position, Asked] : enumerate(Probes)) {
    if (Position == 0 || Asked.Edits != Probes[Position - 1].Edits) {
      Schema = schemaFor(Asked.Edits);
      Choices = {};
      if (Schema)
        Choices = ArrayRef<protocol::Choice>(choicesFor(Asked.Edits, *Schema))
                      .copy(Memory);
    }
    // An edit that forces a condition has no text to build.
    if (!Schema && !Asked.Edits.empty() && Edits[Asked.Edits.back()].isProbe())
      continue;
    Batch &Joined = Schema ? Switched[Schema] : Rebuilt[Asked.Edits];
    Joined.Requests.push_back({&States[Asked.State], Asked.Budget, Options,
                               protocol::PoisonByte, Choices});
    Joined.Requests.back().StopText = Asked.StopText;
    Joined.Positions.push_back(Position);
  }

  std::vector<Observation> Seen(Probes.size());
  if (Into.Covered)
    Into.Covered->assign(Probes.size(), {});
  if (Into.Outputs)
    Into.Outputs->assign(Probes.size(), {});
  auto Execute = [&](const Executable &Built, const Batch &Joined) {
    auto Record = [&](size_t Index, const RunResult &Result,
                      const Observation &) {
      if (Into.Covered)
        (*Into.Covered)[Joined.Positions[Index]] = coverageOf(Result);
      if (Into.Outputs)
        (*Into.Outputs)[Joined.Positions[Index]] = Result.Output.str();
    };
    for (auto [Position, Judged] :
         zip(Joined.Positions, Replays.run(Built, Joined.Requests, Record)))
      Seen[Position] = Judged;
  };
  for (const auto &[Holder, Joined] : Switched)
    Execute({Holder->Workers, Changes}, Joined);
  for (const auto *Entry = Rebuilt.begin(); Entry != Rebuilt.end(); ++Entry) {
    const Patch Whole = patchWith(Entry->first);
    const BuildKind Kind = Runs.kindFor(Whole, Rigor::Screened);
    if (Entry + 1 != Rebuilt.end())
      Runs.buildInBackground(patchWith(Entry[1].first), Kind);
    Execute(Runs.cached(Whole, Kind), Entry->second);
  }
  return Seen;
}

} // namespace relrepair

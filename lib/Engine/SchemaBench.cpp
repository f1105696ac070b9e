#include "SchemaBench.h"
#include "spdlog/spdlog.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/Support/Allocator.h"

using namespace llvm;

namespace relrepair {
namespace {

constexpr double PerParse = 0.01;
constexpr double PerEdit = 2e-6;
/// A project's units compile far more slowly than a program on its own.
constexpr size_t ManySites = 1200;
constexpr size_t ManyProjectSites = 250;

} // namespace

SchemaBench::SchemaBench(Engine &Owner, Patch Changes,
                         std::unique_ptr<SyntaxTree> Tree)
    : Owner(Owner), Changes(std::move(Changes)),
      Files(applyPatch(Owner.Original, this->Changes)), Tree(std::move(Tree)) {}

void SchemaBench::parse() {
  if (std::exchange(Parsed, true))
    return;
  Owner.Work += PerParse;
  if (!Tree)
    if (Error Problem = Owner.Tools.parse(Files).moveInto(Tree)) {
      spdlog::debug("a candidate does not parse: {}",
                    toString(std::move(Problem)));
      Tree = std::make_unique<SyntaxTree>(Files);
    }
  Sites.emplace(*Tree);
  Schemas.emplace(
      *Sites,
      [this](const Program &Text) {
        return Owner.build(Text, BuildKind::Quick, Sites->sites().size());
      },
      Owner.Limit);
}

unsigned SchemaBench::siteCount() {
  parse();
  return Sites->sites().size();
}

bool SchemaBench::isLarge() {
  return siteCount() > (Owner.Options.Builder ? ManyProjectSites : ManySites) &&
         usesSchemas() && Schemas->isWorkable();
}

iota_range<EditId>
SchemaBench::propose(Tier Wanted, function_ref<bool(const Node *)> Visits) {
  parse();
  const EditId First = Edits.size();
  std::vector<Replacement> Made = replacementsOf(Changes);
  const Region &Editable = Owner.Options.Editable;
  auto MayChange = [&](unsigned File, Range Span) {
    return Editable.isEverything() ||
           Editable.contains(File, {offsetBefore(Made, File, Span.Begin),
                                    offsetBefore(Made, File, Span.End)});
  };
  proposeEdits(*Tree,
               {Owner.Options.Families, Wanted, MayChange, Mismatches, Visits},
               Edits);
  Owner.Work += PerEdit * static_cast<double>(Edits.size() - Placements.size());
  while (Placements.size() < Edits.size()) {
    const Edit &Next = Edits[Placements.size()];
    Placement &Where = Placements.emplace_back();
    if (!usesSchemas())
      continue;
    Where.Variants = Sites->variantsOf(Next);
    for (VariantId Id : Where.Variants) {
      // The gap before a statement has no mark of its own.
      SiteId Own = Sites->variant(Id).Site;
      const Site &At = Sites->sites()[Own];
      Where.Sites.push_back(At.Kind == SiteKind::Before
                                ? Sites->siteAround(At.At).value_or(UINT32_MAX)
                                : Own);
    }
    if (is_contained(Where.Sites, UINT32_MAX))
      Where.Sites.clear();
  }
  return seq<EditId>(First, Edits.size());
}

iota_range<EditId> SchemaBench::edits(Tier Wanted) {
  auto Index = static_cast<unsigned>(Wanted);
  while (Whole.size() <= Index)
    Whole.push_back(propose(static_cast<Tier>(Whole.size()), nullptr));
  return Whole[Index];
}

unsigned SchemaBench::siteOf(const Node *Inner) const {
  return Sites->siteAround(Inner).value_or(Elsewhere);
}

std::vector<EditId> SchemaBench::editsAt(Tier Wanted, ArrayRef<unsigned> Own) {
  parse();
  auto &Known = BySite[static_cast<unsigned>(Wanted)];
  DenseSet<unsigned> Missing;
  for (unsigned Site : Own)
    if (Known.try_emplace(Site).second)
      Missing.insert(Site);
  // The edits made since the last visit began are that visit's.
  unsigned Visited = Elsewhere;
  EditId Filed = Edits.size();
  auto File = [&] {
    for (; Filed < Edits.size(); ++Filed)
      Known[Visited].push_back(Filed);
  };
  if (!Missing.empty())
    propose(Wanted, [&](const Node *At) {
      File();
      Visited = siteOf(At);
      return Missing.contains(Visited) && !Owner.Limit.passed();
    });
  File();
  std::vector<EditId> Found;
  for (unsigned Site : Own)
    append_range(Found, Known[Site]);
  return Found;
}

bool SchemaBench::isSwitchable(EditId Id) const {
  ArrayRef<VariantId> Variants = Placements[Id].Variants;
  return !usesSchemas() ||
         (!Variants.empty() && all_of(Variants, [&](VariantId Own) {
           return Schemas->isUsable(Own);
         }));
}

bool SchemaBench::canCombine(EditId First, EditId Second) const {
  for (VariantId Left : Placements[First].Variants)
    for (VariantId Right : Placements[Second].Variants)
      if (!Sites->areIndependent(Sites->variant(Left).Site,
                                 Sites->variant(Right).Site))
        return false;
  return !Edits[First].conflictsWith(Edits[Second]);
}

Replacement SchemaBench::startOf(unsigned Site) const {
  const Node &At = *Sites->sites()[Site].At;
  // A gap or a block is no place to point at.
  bool IsCode = Sites->sites()[Site].Kind >= SiteKind::Statement &&
                !At.is(NodeKind::Block);
  return {At.File, IsCode ? At.Span : Range::at(At.Span.Begin), ""};
}

const SchemaBench::Built *
SchemaBench::schemaFor(ArrayRef<EditId> Wanted) const {
  SmallVector<VariantId> Variants;
  for (auto [Index, Id] : enumerate(Wanted)) {
    if (Placements[Id].Variants.empty())
      return nullptr;
    append_range(Variants, Placements[Id].Variants);
    for (EditId Earlier : Wanted.take_front(Index))
      if (!canCombine(Earlier, Id))
        return nullptr;
  }
  return Schemas ? Schemas->find(Variants) : nullptr;
}

void SchemaBench::prepare(ArrayRef<EditId> Wanted) {
  if (!usesSchemas())
    return;
  parse();
  std::vector<VariantId> Variants;
  for (EditId Id : Wanted)
    if (isSwitchable(Id))
      append_range(Variants, Placements[Id].Variants);
  Schemas->provide(std::move(Variants), isLarge());
}

Patch SchemaBench::patchWith(ArrayRef<EditId> Selected) const {
  Patch Added;
  for (EditId Id : Selected)
    Added.push_back(Edits[Id].asChange());
  return compose(Changes, Files, Added);
}

void SchemaBench::expect(ArrayRef<EditId> Wanted) {
  Owner.expectBuild(patchWith(Wanted), plainKind());
}

std::vector<Observation> SchemaBench::dispatch(ArrayRef<Probe> Probes,
                                               uint8_t Options,
                                               Engine::Listener Listen) {
  struct Batch {
    std::vector<Engine::Request> Requests;
    std::vector<unsigned> Positions;
  };
  MapVector<const Built *, Batch> Switched;
  MapVector<ArrayRef<EditId>, Batch> Plain;
  BumpPtrAllocator Memory;
  ArrayRef<EditId> Last;
  const Built *Held = nullptr;
  ArrayRef<protocol::Choice> Choices;
  for (auto [Position, Next] : enumerate(Probes)) {
    if (Position == 0 || Next.Edits != Last) {
      Last = Next.Edits;
      Held = schemaFor(Last);
      SmallVector<protocol::Choice> Made;
      for (EditId Id : Held ? Last : ArrayRef<EditId>())
        for (VariantId Own : Placements[Id].Variants) {
          Made.push_back(
              {Sites->variant(Own).Site, Held->Numbers.lookup(Own), {}});
          copy(Edits[Id].Arguments, Made.back().Arguments);
        }
      Choices = ArrayRef(Made).copy(Memory);
    }
    // A probe of a hole has no text to build.
    if (!Held && !Last.empty() && Edits[Last.back()].isProbe())
      continue;
    Batch &Own = Held ? Switched[Held] : Plain[Last];
    Own.Requests.push_back(
        {&Owner.state(Next.State), Next.Budget, Choices, Options});
    Own.Positions.push_back(Position);
  }
  std::vector<Observation> Seen(Probes.size());
  auto Execute = [&](const std::shared_ptr<WorkerPool> &Workers,
                     const Patch &Made, const Batch &Own) {
    auto Forward = [&](size_t Index, const RunResult &Result,
                       const Observation &Judged) {
      if (Listen)
        Listen(Own.Positions[Index], Result, Judged);
    };
    for (auto [Position, Next] :
         zip(Own.Positions, Owner.sample(Workers, Made, Own.Requests, Forward)))
      Seen[Position] = Next;
  };
  for (const auto &[Schema, Own] : Switched)
    Execute(Schema->Workers, Changes, Own);
  for (const auto *Next = Plain.begin(); Next != Plain.end(); ++Next) {
    if (Next + 1 != Plain.end())
      expect(Next[1].first);
    Patch Made = patchWith(Next->first);
    Execute(Owner.plainBuild(Made, plainKind()), Made, Next->second);
  }
  return Seen;
}

std::vector<Observation> SchemaBench::run(ArrayRef<Probe> Probes,
                                          std::vector<Coverage> *Covered) {
  if (!Covered)
    return dispatch(Probes, 0, nullptr);
  Covered->assign(Probes.size(), {});
  return dispatch(
      Probes, protocol::WantCoverage,
      [&](size_t Index, const RunResult &Result, const Observation &) {
        if (!Sites || Result.Coverage.size() != Sites->sites().size())
          return;
        Coverage &Own = (*Covered)[Index];
        Own.resize(Result.Coverage.size());
        for (size_t Site = 0;
             (Site = Result.Coverage.find('\1', Site)) != StringRef::npos;
             ++Site)
          Own.set(Site);
        for (SiteId Site : Schemas->bare())
          Own.set(Site);
      });
}

std::vector<Mismatch> SchemaBench::mismatches(ArrayRef<Probe> Probes) {
  if (Probes.empty() || !Owner.state(Probes[0].State).Expected)
    return {};
  std::vector<Mismatch> Found(Probes.size());
  dispatch(Probes, 0,
           [&](size_t Index, const RunResult &Result, const Observation &) {
             Found[Index] = {
                 Result.Output.str(),
                 Owner.state(Probes[Index].State).Expected.value_or("")};
           });
  return Found;
}

} // namespace relrepair

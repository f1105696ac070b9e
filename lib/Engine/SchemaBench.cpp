#include "SchemaBench.h"
#include "spdlog/spdlog.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/Support/Allocator.h"

using namespace llvm;

namespace relrepair {
namespace {

constexpr double PerParse = 0.01;
constexpr double PerEdit = 2e-6;
constexpr size_t MaxSchemas = 8;
/// An error can hide others, so a schema may need a few attempts.
constexpr unsigned MaxAttempts = 5;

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
}

void SchemaBench::propose(Tier Wanted) {
  parse();
  std::vector<Replacement> Made = replacementsOf(Changes);
  const Region &Editable = Owner.Options.Editable;
  auto MayChange = [&](unsigned File, Range Span) {
    return Editable.isEverything() ||
           Editable.contains(File, {offsetBefore(Made, File, Span.Begin),
                                    offsetBefore(Made, File, Span.End)});
  };
  proposeEdits(*Tree, {Owner.Options.Families, Wanted, MayChange, Mismatches},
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
  TierEnds.push_back(Edits.size());
}

iota_range<EditId> SchemaBench::edits(Tier Wanted) {
  auto Index = static_cast<unsigned>(Wanted);
  while (TierEnds.size() <= Index)
    propose(static_cast<Tier>(TierEnds.size()));
  return seq(Index == 0 ? 0 : TierEnds[Index - 1], TierEnds[Index]);
}

bool SchemaBench::isSwitchable(EditId Id) const {
  ArrayRef<VariantId> Variants = Placements[Id].Variants;
  return !usesSchemas() || (!Unworkable && !Variants.empty() &&
                            none_of(Variants, [&](VariantId Own) {
                              return Broken.contains(Own);
                            }));
}

bool SchemaBench::canCombine(EditId First, EditId Second) const {
  for (VariantId Left : Placements[First].Variants)
    for (VariantId Right : Placements[Second].Variants)
      if (!Sites->areIndependent(Sites->variant(Left).Site,
                                 Sites->variant(Right).Site))
        return false;
  for (const Replacement &Left : Edits[First].Replacements)
    for (const Replacement &Right : Edits[Second].Replacements)
      if (conflict(Left, Right))
        return false;
  return true;
}

Replacement SchemaBench::startOf(unsigned Site) const {
  const Node &At = *Sites->sites()[Site].At;
  // A gap or a block is no place to point at.
  bool IsCode = Sites->sites()[Site].Kind >= SiteKind::Statement &&
                !At.is(NodeKind::Block);
  return {At.File, IsCode ? At.Span : Range::at(At.Span.Begin), ""};
}

bool SchemaBench::holds(const Built &Held, ArrayRef<EditId> Wanted) const {
  return all_of(Wanted, [&](EditId Id) {
    ArrayRef<VariantId> Variants = Placements[Id].Variants;
    return !Variants.empty() && all_of(Variants, [&](VariantId Own) {
      return Held.Numbers.contains(Own);
    });
  });
}

const SchemaBench::Built *
SchemaBench::schemaFor(ArrayRef<EditId> Wanted) const {
  for (auto [Index, Id] : enumerate(Wanted))
    for (EditId Earlier : Wanted.take_front(Index))
      if (!canCombine(Earlier, Id))
        return nullptr;
  // The oldest schemas are the smallest, and so the fastest.
  for (const Built &Held : Schemas)
    if (holds(Held, Wanted))
      return &Held;
  return nullptr;
}

void SchemaBench::prepare(ArrayRef<EditId> Wanted) {
  if (!usesSchemas() || Unworkable)
    return;
  parse();
  std::vector<EditId> Switchable;
  copy_if(Wanted, std::back_inserter(Switchable),
          [&](EditId Id) { return isSwitchable(Id); });
  if (any_of(Schemas,
             [&](const Built &Held) { return holds(Held, Switchable); }))
    return;
  std::vector<VariantId> Variants;
  for (EditId Id : Switchable)
    append_range(Variants, Placements[Id].Variants);
  sort(Variants);
  Variants.erase(llvm::unique(Variants), Variants.end());
  compile(std::move(Variants));
}

void SchemaBench::compile(std::vector<VariantId> Variants) {
  for (unsigned Attempt = 0; Attempt < MaxAttempts && !Owner.Limit.passed();
       ++Attempt) {
    Schema Written = writeSchema(*Sites, Variants);
    auto Workers =
        Owner.build(Written.Files, BuildKind::Quick, Sites->sites().size());
    if (Workers) {
      spdlog::info("built a schema of {} variants in {} bytes", Variants.size(),
                   Written.Files[0].Text.size());
      if (Schemas.size() == MaxSchemas)
        Schemas.erase(Schemas.begin() + 1);
      Schemas.push_back({std::move(Written.Numbers), *Workers});
      return;
    }
    size_t Before = Broken.size();
    handleAllErrors(
        Workers.takeError(),
        [&](const CompileError &Failure) {
          spdlog::debug("the schema does not compile: {}", Failure.Messages);
          for (auto [File, Offset] : Failure.Locations)
            if (std::optional<VariantId> Id = Written.variantAt(File, Offset))
              Broken.insert(*Id);
        },
        [](const ErrorInfoBase &Other) {
          spdlog::warn("{}", Other.message());
        });
    if (Broken.size() == Before)
      break;
    erase_if(Variants, [&](VariantId Id) { return Broken.contains(Id); });
  }
  if (Owner.Limit.passed())
    return;
  spdlog::info("no schema holds these edits; they will be built one by one");
  Unworkable = Schemas.empty();
  for (VariantId Id : Variants)
    if (none_of(Schemas,
                [&](const Built &Held) { return Held.Numbers.contains(Id); }))
      Broken.insert(Id);
}

Patch SchemaBench::patchWith(ArrayRef<EditId> Selected) const {
  Patch Added;
  for (EditId Id : Selected)
    Added.push_back(
        {Edits[Id].Kind,
         {Edits[Id].Replacements.begin(), Edits[Id].Replacements.end()}});
  return compose(Changes, Files, Added);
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
  auto Execute = [&](const std::shared_ptr<Pool> &Workers, const Patch &Made,
                     const Batch &Own) {
    auto Forward = [&](size_t Index, const RunResult &Result,
                       const Observation &Judged) {
      if (Listen)
        Listen(Own.Positions[Index], Result, Judged);
    };
    for (auto [Position, Next] :
         zip(Own.Positions,
             Owner.execute(Workers, Made, Own.Requests, Forward)))
      Seen[Position] = Next;
  };
  for (const auto &[Schema, Own] : Switched)
    Execute(Schema->Workers, Changes, Own);
  for (const auto &[Selected, Own] : Plain) {
    Patch Made = patchWith(Selected);
    Execute(Owner.plainBuild(Made, usesSchemas() ? BuildKind::Quick
                                                 : BuildKind::Plain),
            Made, Own);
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
        for (char Hit : Result.Coverage)
          (*Covered)[Index].push_back(Hit != 0);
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

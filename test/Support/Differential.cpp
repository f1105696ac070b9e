#include "Support/Differential.h"
#include "relrepair/Search/Measure.h"
#include <random>

namespace relrepair::testing {
namespace {

constexpr uint64_t ShortRunSteps = 10000;

std::vector<std::pair<int, float>> verdicts(EditCatalog &Catalog,
                                            llvm::ArrayRef<EditId> Edits,
                                            llvm::ArrayRef<State> States) {
  // Closeness depends on the output, so it tells failing runs apart too.
  std::vector<std::pair<int, float>> Seen;
  for (const Observation &Observed :
       runOnAll(Catalog.program(), Edits, States, 20000))
    Seen.emplace_back(static_cast<int>(Observed.Outcome), Observed.Closeness);
  return Seen;
}

} // namespace

Agreement expectEnginesAgree(Options Given, unsigned PerFamily) {
  auto Fast = orDie(Session::open(Given, Deadline()));
  Given.Engine = EngineKind::Rebuild;
  auto Slow = orDie(Session::open(Given, Deadline()));
  std::vector<Mismatch> Printed{{"the total\n", "the sum\n"}};
  if (!Given.Reference.empty()) {
    Printed.clear();
    for (const State &Test : Fast->Runs->space().States)
      Printed.push_back({Fast->Runs->explain({}, Test, ShortRunSteps).Output,
                         Test.Expected.value_or(""), Test.Input});
  }
  EditCatalog Schema = catalogOf(*Fast, Printed);
  EditCatalog Plain = catalogOf(*Slow, Printed);
  const std::vector<State> &States = Fast->Runs->space().States;

  Agreement Found;
  std::map<std::pair<std::string, Tier>, std::vector<EditId>> Groups;
  std::vector<EditId> All;
  for (Tier Wanted : {Tier::Likely, Tier::Broad}) {
    EXPECT_EQ(Schema.all(Wanted).size(), Plain.all(Wanted).size());
    for (EditId Id : Schema.all(Wanted)) {
      All.push_back(Id);
      if (!Schema.edit(Id).isProbe())
        Groups[{Schema.edit(Id).Kind.str(), Wanted}].push_back(Id);
    }
  }
  Schema.program().prepare(All, false);
  EXPECT_EQ(verdicts(Schema, {}, States), verdicts(Plain, {}, States));
  std::mt19937 Random(7);
  for (auto &[Group, Edits] : Groups) {
    std::shuffle(Edits.begin(), Edits.end(), Random);
    std::stable_partition(Edits.begin(), Edits.end(), [&](EditId Id) {
      return Schema.program().canSwitch(Id);
    });
    for (EditId Id : Edits)
      ++(Schema.program().canSwitch(Id) ? Found.Held : Found.NotHeld);
    for (EditId Id : llvm::ArrayRef(Edits).take_front(PerFamily)) {
      EXPECT_EQ(verdicts(Schema, Id, States), verdicts(Plain, Id, States))
          << Group.first << ":\n"
          << replaceIn(Schema.program().Files, Schema.edit(Id).Replacements)[0]
                 .Text;
      ++Found.Compared[Group.first];
    }
  }
  return Found;
}

} // namespace relrepair::testing

#include "Support/Differential.h"
#include <random>

namespace relrepair::testing {
namespace {

std::vector<std::pair<int, float>>
verdicts(Workbench &Bench, llvm::ArrayRef<EditId> Edits, unsigned States) {
  std::vector<Probe> Probes;
  Probes.reserve(States);
  for (StateId State = 0; State < States; ++State)
    Probes.push_back({Edits, State, 20000});
  // Closeness depends on the output, so it tells failing runs apart too.
  std::vector<std::pair<int, float>> Seen;
  for (const Observation &Next : Bench.run(Probes))
    Seen.emplace_back(static_cast<int>(Next.Is), Next.Closeness);
  return Seen;
}

} // namespace

Agreement expectEnginesAgree(Options Given, unsigned PerFamily) {
  auto Fast = orDie(Session::open(Given, Deadline()));
  Given.Engine = EngineKind::Rebuild;
  auto Slow = orDie(Session::open(Given, Deadline()));
  std::vector<Mismatch> Printed{{"the total\n", "the sum\n"}};
  std::shared_ptr<Workbench> Schema = Fast->Runs->open({}, Printed);
  std::shared_ptr<Workbench> Plain = Slow->Runs->open({}, Printed);
  unsigned States = Fast->Runs->stateCount();

  Agreement Found;
  std::map<std::pair<std::string, Tier>, std::vector<EditId>> Groups;
  std::vector<EditId> All;
  for (Tier Next : {Tier::Likely, Tier::Broad}) {
    EXPECT_EQ(Schema->edits(Next).size(), Plain->edits(Next).size());
    for (EditId Id : Schema->edits(Next)) {
      All.push_back(Id);
      if (!Schema->edit(Id).isProbe())
        Groups[{Schema->edit(Id).Kind.str(), Next}].push_back(Id);
    }
  }
  Schema->prepare(All);
  EXPECT_EQ(verdicts(*Schema, {}, States), verdicts(*Plain, {}, States));
  std::mt19937 Random(7);
  for (auto &[Group, Edits] : Groups) {
    std::shuffle(Edits.begin(), Edits.end(), Random);
    std::stable_partition(Edits.begin(), Edits.end(),
                          [&](EditId Id) { return Schema->isSwitchable(Id); });
    for (EditId Id : Edits)
      ++(Schema->isSwitchable(Id) ? Found.Held : Found.NotHeld);
    for (EditId Id : llvm::ArrayRef(Edits).take_front(PerFamily)) {
      EXPECT_EQ(verdicts(*Schema, Id, States), verdicts(*Plain, Id, States))
          << Group.first << ":\n"
          << replaceIn(Schema->program(), Schema->edit(Id).Replacements)[0]
                 .Text;
      ++Found.Compared[Group.first];
    }
  }
  return Found;
}

} // namespace relrepair::testing

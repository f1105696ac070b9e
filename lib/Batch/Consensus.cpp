#include "Consensus.h"
#include "relrepair/Oracles/TestOracle.h"
#include "relrepair/Search/Measure.h"
#include "relrepair/Support/ChildTasks.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace relrepair {
namespace {

/// Programs are tried so many at a time, until enough pass or the most are
/// tried. An answer needs the votes of a few.
constexpr size_t ProgramsPerRound = 8, MaxTried = 96;
constexpr size_t EnoughVoters = 5, MinVotes = 2;
/// Edits take pieces from so many of the voters.
constexpr size_t MaxSolutions = 2;
constexpr double SecondsPerProgram = 10;
constexpr uint64_t TestSteps = 1 << 22, HintSteps = 1 << 18;

bool needsReference(const Options &Repair) {
  return !Repair.Tests.empty() && Repair.Reference.empty() &&
         Repair.Checker.empty();
}

/// If the program passes every test, gives one line for each hint that it
/// answers: the input, the answer's digest and the output, in hexadecimal.
std::string answersOf(Options Repair) {
  Repair.UsesConstants = false;
  std::optional<std::unique_ptr<Session>> Open =
      expectedToOptional(Session::open(Repair, Deadline(SecondsPerProgram)));
  if (!Open)
    return "";
  const StateSpace &Space = (*Open)->Runs->space();
  std::unique_ptr<LoadedProgram> Loaded = (*Open)->Runs->load({});
  if (!all_of(runOnAll(*Loaded, {}, Space.States, TestSteps),
              std::mem_fn(&Observation::passed)))
    return "";
  std::vector<Probe> Probes;
  Probes.reserve(Space.Hints.size());
  for (StateId Id = 0; Id < Space.Hints.size(); ++Id)
    Probes.push_back({{}, Id, HintSteps});
  std::vector<std::string> Outputs;
  const std::vector<Observation> Seen =
      Loaded->run(Space.Hints, Probes, {.Outputs = &Outputs});
  std::string Lines;
  for (auto [Hint, Run, Output] : zip(Space.Hints, Seen, Outputs))
    if (Run.passed() && !Run.Tolerated)
      Lines += toHex(Hint.Input) + ' ' + utohexstr(Run.OutputDigest) + ' ' +
               toHex(Output) + '\n';
  return Lines;
}

} // namespace

void Consensus::applyTo(Options &Repair) const {
  if (needsReference(Repair) && Repair.Tests == Tests) {
    Repair.AgreedAnswers = Answers;
    if (!is_contained(Solutions, Repair.Files[0]))
      Repair.Solutions = Solutions;
  }
}

Consensus findConsensus(ArrayRef<Case> Cases, const BatchOptions &Settings) {
  Consensus Found;
  std::vector<Options> Programs;
  for (const Case &Listed : Cases.take_front(MaxTried))
    if (std::optional<Job> Work = expectedToOptional(Settings.Prepare(Listed));
        Work && needsReference(Work->Repair) &&
        (Programs.empty() || Work->Repair.Tests == Found.Tests)) {
      Found.Tests = Work->Repair.Tests;
      Programs.push_back(std::move(Work->Repair));
    }
  std::vector<std::string> Ballots;
  // Without one more program than the voters, nothing is left to repair.
  for (ArrayRef<Options> Left = Programs;
       Programs.size() > MinVotes && !Left.empty() &&
       Ballots.size() < EnoughVoters;
       Left = Left.drop_front(std::min(ProgramsPerRound, Left.size())))
    for (const auto &[Voter, Answers] :
         zip(Left,
             runInChildren(
                 std::min(ProgramsPerRound, Left.size()), Settings.Jobs,
                 Deadline(SecondsPerProgram * ProgramsPerRound / Settings.Jobs +
                              SecondsPerProgram,
                          Settings.Interrupted),
                 [&](size_t Index) { return answersOf(Left[Index]); })))
      if (Answers && !Answers->empty() && Ballots.size() < EnoughVoters) {
        Ballots.push_back(*Answers);
        if (Found.Solutions.size() < MaxSolutions && Voter.Files.size() == 1)
          Found.Solutions.push_back(Voter.Files[0]);
      }

  MapVector<StringRef, std::vector<std::pair<StringRef, StringRef>>> Votes;
  for (StringRef Ballot : Ballots)
    for (StringRef Line : split(Ballot.rtrim('\n'), '\n'))
      Votes[Line.split(' ').first].push_back(Line.split(' ').second.split(' '));
  for (const auto &[Input, Answers] : Votes)
    if (Answers.size() >= MinVotes && all_equal(make_first_range(Answers)))
      Found.Answers.push_back(
          testOf({"", fromHex(Input), fromHex(Answers[0].second)}));
  return Found;
}

} // namespace relrepair

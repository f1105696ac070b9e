#include "HangGuesser.h"
#include "llvm/Support/xxhash.h"

using namespace llvm;

namespace relrepair {

std::vector<Observation> HangGuesser::run(const Executable &Built,
                                          ArrayRef<RunRequest> Requests,
                                          RunListener Listen) {
  if (Hanging.size() <= tuning::HangsBeforeGuessing)
    return Runs.run(Built, Requests, Listen);
  const Fingerprint Text =
      fingerprintOf(applyPatch(Runs.Original->Files, Built.Changes));
  auto RecordOf = [&](const RunRequest &Asked) -> Record * {
    if (!Hanging.contains(Asked.Tried->Input))
      return nullptr;
    ArrayRef Bytes(reinterpret_cast<const uint8_t *>(Asked.Choices.data()),
                   Asked.Choices.size() * sizeof(protocol::Choice));
    // The options count, as a profile needs the coverage of some hanging runs.
    return &Records[hash_combine(Text, xxh3_64bits(Bytes), Asked.Options)];
  };
  std::vector<Observation> Seen(Requests.size(),
                                {.Outcome = Verdict::Fail, .RanAway = true});
  // Bit-reversed positions spread the first few over the whole suite.
  auto Waiting = to_vector(seq<uint32_t>(Requests.size()));
  std::ranges::sort(Waiting, {}, reverseBits<uint32_t>);
  for (bool Scouting : {true, false}) {
    std::vector<uint32_t> Chosen;
    std::vector<RunRequest> Batch;
    erase_if(Waiting, [&](uint32_t Index) {
      if (Record *Past = RecordOf(Requests[Index]);
          Past && !Past->Ended &&
          (!Scouting || ++Past->Tried > tuning::HangsBeforeGuessing))
        return false;
      Chosen.push_back(Index);
      Batch.push_back(Requests[Index]);
      return true;
    });
    auto Forward = [&](size_t Position, const RunResult &Result,
                       const Observation &Judged) {
      if (Listen)
        Listen(Chosen[Position], Result, Judged);
    };
    for (auto [Index, Judged] : zip(Chosen, Runs.run(Built, Batch, Forward))) {
      Seen[Index] = Judged;
      if (Record *Past = RecordOf(Requests[Index]))
        Past->Ended |= Judged.Outcome != Verdict::OutOfSteps && !Judged.RanAway;
    }
  }
  return Seen;
}

} // namespace relrepair

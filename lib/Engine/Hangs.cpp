// Saves the search from running hundreds of tests that all hang.
#include "relrepair/Engine/Engine.h"
#include "llvm/Support/xxhash.h"

using namespace llvm;

namespace relrepair {

/// A program that hangs on this many of the tests on which the original hangs,
/// and ends on none, is taken to hang on the others too.
constexpr unsigned MaxHangs = 24;

std::vector<Observation>
Engine::sample(const std::shared_ptr<WorkerPool> &Workers, const Patch &Changes,
               ArrayRef<Request> Requests, Listener Listen) {
  if (Hanging.size() <= MaxHangs)
    return execute(Workers, Changes, Requests, Listen);
  const Fingerprint Text = fingerprintOf(applyPatch(Original, Changes));
  auto ProgramOf = [&](const Request &Asked) -> HangRecord & {
    ArrayRef Bytes(reinterpret_cast<const uint8_t *>(Asked.Choices.data()),
                   Asked.Choices.size() * sizeof(protocol::Choice));
    // A profile needs the coverage of some runs that hang.
    return HangRecords[hash_combine(Text, xxh3_64bits(Bytes), Asked.Options)];
  };
  std::vector<Observation> Seen(Requests.size(),
                                {.Is = Verdict::Fail, .RanAway = true});
  // Bit-reversed positions spread the first few over the whole suite.
  auto Waiting = to_vector(seq<uint32_t>(Requests.size()));
  std::ranges::sort(Waiting, {}, reverseBits<uint32_t>);
  for (bool Scouting : {true, false}) {
    std::vector<uint32_t> Chosen;
    std::vector<Request> Batch;
    erase_if(Waiting, [&](uint32_t Index) {
      if (Hanging.contains(Requests[Index].Tried->Input))
        if (HangRecord &Own = ProgramOf(Requests[Index]);
            !Own.Ended && (!Scouting || ++Own.Tried > MaxHangs))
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
    for (auto [Index, Next] :
         zip(Chosen, execute(Workers, Changes, Batch, Forward))) {
      Seen[Index] = Next;
      if (Hanging.contains(Requests[Index].Tried->Input) &&
          Next.Is != Verdict::OutOfSteps && !Next.RanAway)
        ProgramOf(Requests[Index]).Ended = true;
    }
  }
  return Seen;
}

} // namespace relrepair

#include "Refute.h"
#include "spdlog/spdlog.h"

namespace relrepair {

std::optional<Refutation> refute(Engine &Runs, const SearchResult &Found) {
  constexpr size_t MaxCounterExamples = 32;
  llvm::Expected<std::vector<State>> Fresh = Runs.freshStates(Found.changes());
  if (!Fresh) {
    spdlog::info("no fresh states: {}", llvm::toString(Fresh.takeError()));
    return std::nullopt;
  }
  Refutation Made{static_cast<unsigned>(Fresh->size()), Found.Steps.size()};
  if (Fresh->empty())
    return Made;
  Domain Refuting(Fresh->size());
  Domain Previous(Fresh->size());
  for (size_t Count = 0; Count <= Found.Steps.size(); ++Count) {
    std::optional<Domain> Passing =
        Runs.domainOn(Found.changes(Count), *Fresh, Found.Budget);
    if (!Passing)
      return std::nullopt;
    if (Previous.reset(*Passing).any())
      Made.SoundSteps = std::min(Made.SoundSteps, Count - 1);
    Refuting |= Previous;
    Previous = *Passing;
  }
  if (Found.competent().all())
    Refuting |= Previous.flip();
  for (unsigned Index : Refuting.set_bits())
    if (Made.CounterExamples.size() < MaxCounterExamples)
      Made.CounterExamples.push_back(std::move((*Fresh)[Index]));
  return Made;
}

} // namespace relrepair

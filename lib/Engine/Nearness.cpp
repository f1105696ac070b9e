#include "Nearness.h"
#include "Tuning.h"
#include <cmath>

using namespace llvm;

namespace relrepair {
namespace {

using namespace tuning;

/// The segments in which a site was passed, counted from 1.
struct Visits {
  uint32_t First = 0, Last = 0, Count = 0;
};

/// Adds up to \p Weight to each site that has been passed: the more, the fewer
/// sites have a later \p Time. \p Half sites that do halve it.
void addByRecency(ArrayRef<Visits> Sites, uint32_t Visits::*Time, float Half,
                  float Weight, MutableArrayRef<float> Scores) {
  std::vector<uint32_t> Times;
  for (const Visits &Site : Sites)
    if (Site.Count > 0)
      Times.push_back(Site.*Time);
  sort(Times);
  for (auto [Site, Score] : zip(Sites, Scores))
    if (Site.Count > 0) {
      const auto Later =
          std::distance(upper_bound(Times, Site.*Time), Times.end());
      Score += Weight / (1 + static_cast<float>(Later) / Half);
    }
}

} // namespace

std::vector<float> nearnessIn(const RunResult &Traced,
                              ArrayRef<size_t> Failures) {
  Failures = Failures.take_front(MaxTracedFailures);
  std::vector<Visits> Sites(Traced.Coverage.size());
  std::vector<float> Scores(Sites.size());
  uint32_t Segment = 1;
  auto Visit = [&](size_t Id) {
    Visits &Site = Sites[Id];
    Site = {Site.Count > 0 ? Site.First : Segment, Segment, Site.Count + 1};
  };
  size_t Done = 0;
  auto ScoreFailuresBefore = [&](size_t Printed) {
    for (; Done < Failures.size() && Failures[Done] < Printed; ++Done) {
      addByRecency(Sites, &Visits::Last, RecentSites,
                   (Done == 0 ? FirstFailureWeight : 0) +
                       AllFailuresWeight / static_cast<float>(Failures.size()),
                   Scores);
      if (Done == 0)
        addByRecency(Sites, &Visits::First, NewSites, NoveltyWeight, Scores);
    }
  };
  for (uint32_t Entry : Traced.Trace)
    if (Entry & protocol::SegmentMark) {
      ScoreFailuresBefore(Entry - protocol::SegmentMark);
      ++Segment;
    } else if (Entry < Sites.size()) {
      Visit(Entry);
    }
  for (auto [Id, Hit] : enumerate(Traced.Coverage))
    if (Hit)
      Visit(Id);
  ScoreFailuresBefore(SIZE_MAX);
  float Highest = 0;
  for (auto [Site, Score] : zip(Sites, Scores)) {
    Score /= 1 + FrequencyDiscount *
                     std::log2(1.0F + static_cast<float>(Site.Count));
    Highest = std::max(Highest, Score);
  }
  if (Highest == 0)
    return {};
  for (float &Score : Scores)
    Score /= Highest;
  return Scores;
}

} // namespace relrepair

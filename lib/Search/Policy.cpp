#include "relrepair/Search/Policy.h"
#include <algorithm>

namespace relrepair {

Policy Policy::forHints() { return {.CostMargin = 2, .MinFurtherWork = 1.3}; }

Policy Policy::forSlowRuns(double RunSeconds) {
  constexpr double RunsPerSlice = 300;
  // Few candidates get a turn, so the likely ones get most of the work.
  Policy Slow{.Lanes = {{{10, 0},
                         {0.7, 10.5},
                         {1, 6},
                         {2.5, 30},
                         {0.4, 10},
                         {0.8, 12},
                         {0.8, 16}}},
              .SameDomainPenalty = 4,
              .MaxSitesWithoutWindows = 250,
              .ReusesProfiles = true,
              .MinSecondChanceBudget = 1 << 24,
              .RetriesEverySlowRun = true,
              .MaxSliceOfSlowRetries = 2,
              .FirstSliceDivisor = 0,
              .Sample = 4,
              .BroadSample = 2,
              .SharedGainSample = 64,
              .SampleRunsPerList = 0,
              .RetriesOnAllStates = false,
              .WantedBeforeRequired = 8,
              .WantedBatch = 32,
              .FavoursFlawless = true,
              .MaxWeighed = 2,
              .CostMargin = 1,
              .FurtherWorkShare = 0.25,
              .MaxMeasured = 6,
              .FarFetchedCost = 3,
              .CostPerDoubledTests = 0,
              .MaxRunnersUp = 1,
              .MaxRefutedRivals = 1,
              .MaxFailingRerun = 50,
              .MaxMendAttempts = 3};
  Slow.SliceWork = std::max(Slow.SliceWork, RunsPerSlice * RunSeconds);
  return Slow;
}

} // namespace relrepair

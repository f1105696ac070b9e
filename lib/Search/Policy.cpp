#include "relrepair/Search/Policy.h"
#include <algorithm>

namespace relrepair {

Policy Policy::forHints() { return {.CostMargin = 2, .MinFurtherWork = 1.3}; }

Policy Policy::forSlowRuns(double RunSeconds) {
  constexpr double RunsPerSlice = 300, MaxSliceWork = 3;
  // Few candidates get a turn, so single edits get most of the work.
  Policy Slow{.IsForSuite = true,
              .Lanes = {{{10, 0},
                         {0.7, 10.5},
                         {1, 6},
                         {8, 0},
                         {0.4, 10},
                         {0.8, 12},
                         {8, 2}}},
              .WorkWhileBuilding = 0,
              .SameDomainPenalty = 4,
              .SuspicionWeight = 5,
              .MaxTracedStates = 3,
              .MaxSitesWithoutWindows = 250,
              .BroadWindowDivisor = 8,
              .RankBeforeBroad = 6,
              .ReusesProfiles = true,
              .MinSecondChanceBudget = 1 << 24,
              .StatesToKnowLength = 8,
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
              .MinApproach = 0.0002F,
              .MaxNearMissCost = 3.5F,
              .MaxWeighed = 2,
              .MaxWeighingSample = 0,
              .LargeSpace = SIZE_MAX,
              .CostMargin = 1,
              .FurtherWorkShare = 0.25,
              .FurtherSeconds = 3,
              .DoubtfulCost = 3,
              .DoubtfulEffort = 3,
              .MaxRevised = 0,
              .MaxMeasured = 6,
              .FarFetchedCost = 3,
              .CostPerDoubledTests = 0,
              .CostPerFurtherStep = 2,
              .MaxRunnersUp = 1,
              .MaxRefutedRivals = 1,
              .MaxFailingRerun = 50,
              .MaxMendAttempts = 3};
  Slow.SliceWork =
      std::clamp(RunsPerSlice * RunSeconds, Slow.SliceWork, MaxSliceWork);
  return Slow;
}

} // namespace relrepair

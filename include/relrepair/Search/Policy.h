// Every tuning number of the search stages. Only the weights of ranking
// features are elsewhere, in lib/Ranking/Weights.def.
//
// A cost or a rank is in the unit of those weights, and lower is better. Work
// is in the estimated seconds of Evaluator::work(). Steps are loop iterations
// and calls. A required state is one that the edited program passes, and a
// wanted state is one that it fails.
#ifndef RELREPAIR_SEARCH_POLICY_H
#define RELREPAIR_SEARCH_POLICY_H

#include <array>
#include <cstddef>
#include <cstdint>

namespace relrepair {

/// The scheduler shares its work between these in fixed parts.
enum class TaskKind : uint8_t {
  Likely,  ///< Likely edits, and one such edit repeated in several places.
  Reparse, ///< Edits of text that earlier edits have changed.
  Rebuild, ///< Edits that need a build of their own.
  Broad,   ///< Edits that combine what is in scope.
  Pairs,   ///< Pairs of likely edits, with nothing to guide them.
  Retry,   ///< Candidates that were only sampled, or ran out of steps.
  NearMiss ///< Any of the above on a program that came closer but gained none.
};
constexpr size_t TaskKindCount = 7;

/// The defaults suit runs that take microseconds.
struct Policy {
  /// For such runs where hints can tell correct programs apart.
  static Policy forHints();
  /// For runs that take about \p RunSeconds each, as a project's tests do.
  static Policy forSlowRuns(double RunSeconds);

  /// The states are the tests of a project's suite.
  bool IsForSuite = false;

  // Sharing work between kinds of task.
  struct Lane {
    double Share;
    /// Counts as spent from the start, so that cheaper kinds go first.
    double InitialWork;
  };
  std::array<Lane, TaskKindCount> Lanes{{{3, 0},       // Likely
                                         {1.5, 0.3},   // Reparse
                                         {1, 0.05},    // Rebuild
                                         {4, 1},       // Broad
                                         {1, 0.7},     // Pairs
                                         {0.7, 0.2},   // Retry
                                         {1.5, 0.4}}}; // NearMiss
  /// While a task's build runs, other lanes do this much work, or so many times
  /// that of the build. Zero if no build runs beside the search.
  double WorkWhileBuilding = 0.15, BuildsWorthOfOtherWork = 2;
  /// The work of one step in a few runs, and of listing one candidate.
  double WorkPerStep = 3e-8, WorkPerCandidate = 0.7e-6;
  /// How a task's urgency is made up when the smallest patch is favoured, and
  /// when the fewest failing states are.
  struct Weights {
    float LogFailing, Cost, Rank, Priority;
  } SmallestFirst{0, 1, 1, 0.25F}, NearestFirst{3, 0.5F, 0.5F, 0.125F};

  // The rank that a task has before its candidates are listed.
  float LikelyRank = 1.5F, PairsRank = 1.5F, BroadRank = 3.5F;
  /// Broad edits of a reparsed program need a large schema of their own.
  float BroadRankAfterRebuild = 6, BroadRankAfterReparse = 7.5F;
  float RebuildRankOnOriginal = 0, RebuildRank = 2.5F;
  /// A program that cannot be switched has no other way to go on.
  float ReparseRank = 3, ReparseRankAfterRebuild = 1, RankOnceReparsed = 2;
  /// About the least that a candidate of each kind costs; NearMiss has none.
  std::array<float, TaskKindCount> LeastCost{0.6F, 0.6F, 1, 3.6F, 2.4F, 0.6F};

  // A program's priority is its weighted cost less the progress of its steps.
  float CostWeight = 0.8F;
  float ProgressPerStep = 0.7F, ProgressPerLogGain = 0.7F;
  /// The progress of gaining all states that the original fails.
  float ProgressOfWholeGain = 4;
  /// Programs that pass the same states mostly share their future, so each
  /// doubling of their number adds this much.
  float SameDomainPenalty = 1;

  // Ranking candidates by where they lie.
  /// The rank that a site adds between full suspicion and none.
  float SuspicionWeight = 2.5F;
  /// The suspicion of an edit that may change any run.
  float UnknownSuspicion = 0.8F;
  /// So many failing states are traced. A site far from their failures keeps
  /// this share of its suspicion.
  size_t MaxTracedStates = 0;
  float FarFromFailure = 0.1F;
  /// A site that was changed lately gains this share of what its suspicion
  /// lacks, and the others lose it.
  float RecentChangeShare = 0.4F;
  /// In a suite, a local's first value has this share of its uses' suspicion.
  float DeclarationShare = 0.85F;
  /// A site that Clang warns of gains this share of what its suspicion lacks.
  float WarningShare = 0.5F;
  /// An edit against a crash or a hang is tried only where a run meets with
  /// one, and then this much sooner.
  float RemedyBonus = 1;
  /// An edit that did not compile in a schema rarely does in a build of its
  /// own.
  float IllFormedRank = 6;
  /// Only edits up to this cost are repeated, in at most so many combinations.
  float MaxRepeatedCost = 3.4F, RepeatedRank = 1;
  size_t MaxCombinationsOfOneSlip = 100;
  /// Forcing a condition is tried on so many states, within so many steps. It
  /// lowers the ranks at that place by the bonus if it passes one.
  size_t ForcedStates = 8, ForcedStatesInLargeProgram = 2;
  uint64_t ForcedSteps = 100000;
  float ForcedPassBonus = 1;

  // Large programs are edited one window of suspicious sites at a time.
  size_t MaxSitesWithoutWindows = 1200;
  size_t FirstWindowSites = 250, MaxWindowSites = 1000;
  /// A site has about this many times as many broad edits as likely ones, so
  /// their windows are that much smaller.
  size_t BroadWindowDivisor = 1;
  /// If not zero, a program's broad edits wait until its likely ones have
  /// reached this rank.
  float RankBeforeBroad = 0;
  /// A later window needs a schema of its own, so each adds to a usual rank.
  float WindowRank = 0.4F, UsualEditCost = 2;
  /// Each failing state raises its most suspicious site to this suspicion.
  float BestSiteOfEachFailure = 0.95F;
  /// An edit that has gained is tried at this rank on so many best programs.
  float SharedGainRank = -8;
  size_t SharedGainPrograms = 3;
  /// A profile reruns only the states that reach the new edit.
  bool ReusesProfiles = false;
  size_t MaxKeptProfiles = 12;

  // Step budgets.
  /// The original's runs start at MinBudget and grow by this factor. Only as
  /// many runs as fit into ScoutSteps try a new budget first.
  uint64_t OriginalBudgetGrowth = 16, ScoutSteps = 1 << 22;
  uint64_t MaxOriginalBudget = 1 << 26;
  /// A candidate gets a multiple of its parent's steps: the first factor up to
  /// LongRunSteps, and the second beyond.
  uint64_t ShortRunSlack = 8, LongRunSlack = 2, LongRunSteps = 100000;
  /// A candidate that ran out of steps is retried with this factor, twice.
  uint64_t RetryBudgetGrowth = 32;
  /// Before a run out of steps loses a state, it gets this factor and minimum.
  uint64_t SecondChanceGrowth = 32, MinSecondChanceBudget = 0;
  /// With fewer passing states than the first value, a candidate that has
  /// gained none also gets that minimum once, or the second value where the
  /// parent has stopped short of the test's end.
  uint64_t StatesToKnowLength = 0, BudgetAfterEarlyEnd = 1 << 26;
  /// Runs that hit a time limit or fail a wanted state get that chance too.
  bool RetriesEverySlowRun = false;
  /// A state is tried one turn later for each so many steps that it takes.
  uint64_t StepsPerTurn = 2000;

  // Screening a slice of candidates.
  /// A slice doubles while it takes less than SliceWork, and else halves.
  size_t FirstSlice = 48, MaxSlice = 4096, MaxSliceOfSlowRetries = SIZE_MAX;
  double SliceWork = 0.1;
  /// If not zero, a first slice is at least this fraction of its list, so that
  /// it is worth the profile and the listing.
  size_t FirstSliceDivisor = 64;
  /// A candidate must show a gain within so many wanted states.
  size_t Sample = 16, BroadSample = 5, SharedGainSample = 16, SlowSample = 3;
  /// A short list of likely edits may share this many runs for larger samples.
  size_t SampleRunsPerList = 40000;
  /// The steps that one candidate may spend on its sample.
  uint64_t SampleSteps = 2000000;
  /// A retry has this many times the sample, or else all states.
  size_t RetrySampleGrowth = 5;
  bool RetriesOnAllStates = true;
  float SampledRetryRank = 1, SlowRetryRank = 2.5F;
  /// A candidate that has gained meets so many wanted states before the
  /// required ones, and then the others in batches.
  size_t WantedBeforeRequired = 0, RequiredBatch = 256, WantedBatch = 256;
  /// A state that refutes a candidate which had gained counts so many times.
  unsigned LateRefutationWeight = 8;
  /// Candidates that may yet pass every state go first, and end the slice.
  bool FavoursFlawless = false;
  /// How many wrong outputs the candidate sources see.
  size_t MaxMismatches = 6;

  // Near misses: candidates that are no step, but may be part of one.
  unsigned MaxPendingEdits = 2;
  size_t NearMissesPerSlice = 4;
  float MinApproach = 0.002F;
  /// An edit that costs more is not followed.
  float MaxNearMissCost = 1000;
  /// The priority of reaching the expected output, and of gaining with losses.
  float ApproachBonus = 2, ApproachBonusWithGains = 4;
  /// A near miss is steady if each output that was sampled has come this much
  /// closer. It gets this further bonus, and may have more pending edits.
  float MinSteadyApproach = 0.01F, SteadyBonus = 2.5F;
  unsigned MaxSteadyEdits = 5;
  /// Of the candidates that gain and lose, so many are weighed on a sample.
  size_t MaxWeighed = 48, WeighingSample = 16;
  /// While the gains prevail, the sample grows by this factor, up to this size.
  size_t WeighingSampleGrowth = 4, MaxWeighingSample = 1024;
  /// A loss outweighs so many gains.
  float LossWeight = 3;
  /// Where more states than this pass, a net gain is seldom chance. These then
  /// take the place of LossWeight and ApproachBonusWithGains.
  size_t LargeSpace = 64;
  float LossWeightInLargeSpace = 1, ApproachBonusInLargeSpace = 12;

  // After the first correct program, the search goes on for rivals that cost at
  // most this much more.
  float CostMargin = 0.3F;
  /// It takes a minimum of work, or a share of the work before it.
  double MinFurtherWork = 1.5, FurtherWorkShare = 1;
  /// Where one build may exceed that, the clock also ends it, after the first
  /// value plus a share of the time before. Zero for no such end.
  double FurtherSeconds = 0, FurtherSecondsShare = 0.25;
  /// A patch that costs more is often an accident, and gets this factor on
  /// both.
  float DoubtfulCost = 14;
  double DoubtfulEffort = 2;
  /// So many correct programs are searched anew without one or two of their
  /// edits, each in so many ways and with this priority.
  size_t MaxRevised = 4, MaxRevisionsOfOne = 16;
  float RevisionPriority = -10;

  // Running correct programs on hints.
  /// A hint gets a multiple of the steps that the states need, or that the
  /// original takes on it. The original gets at least the second value.
  uint64_t HintBudgetGrowth = 4, MinOriginalHintBudget = 1 << 17;
  /// Hints are left out so that all budgets of the original stay within the
  /// first value, and its steps within the second. A few are always kept.
  uint64_t MaxHintBudgets = 1 << 27, MaxHintSteps = 1 << 21;
  size_t MinHints = 4;
  /// Changing few answers is worth more, the fewer they are.
  double ChangedAnswerScale = 50;
  /// Beyond so many programs, only one that may be the best is run.
  size_t MaxMeasured = 150;
  /// Like places are sought for a program within this margin of the best, for
  /// so many programs with the same slips, and among so many edits.
  float SiblingMargin = 0.5F;
  unsigned SiblingSearchesPerSlip = 2;
  size_t MaxSiblingSearches = 10, MaxSiblings = 32;
  /// Each further search gets so many of the hints that the last patch fails.
  size_t HintsPerSearch = 6, MaxFurtherSearches = 6;

  // Finding patches that keep tests from failing; see Search/Masking.h.
  /// Faults are sought among so many edits at a time, on so many states. That
  /// is done so many times, within so much work.
  size_t MaskingTrials = 32, MaskingStates = 16;
  unsigned MaxMaskingSearches = 32;
  double MaxMaskingWork = 3;
  /// A state is used only if it takes at most so many times the median steps.
  uint64_t MaxMaskingSlowdown = 30;
  /// So many are seeded. A patch must hide those of so many sites, and most
  /// of all if a passing test runs its code.
  size_t MaxSeededFaults = 8, MinHiddenFaults = 2;
  /// A passing test may skip so many of the sites that it ran, or this share.
  size_t MaxSkippedSites = 100;
  double MaxSkippedShare = 0.02;

  // Weighing the evidence.
  /// Each unit of cost halves a program's probability this many times.
  float BitsPerCost = 1.5F;
  /// The factor on it if the program misbehaves on hints, and the best does
  /// not.
  float MisbehaviourDiscount = 0.1F;
  /// The probability of other answers from which a patch is in doubt, and from
  /// which one way of answering is offered as a runner-up.
  float DoubtfulShare = 0.15F, MinRunnerUpShare = 0.02F;
  /// A patch that only examples support is in doubt if its edits cost more
  /// than the first value, plus the second for each doubling of the tests.
  /// Each step after the first adds the third.
  float FarFetchedCost = 4, CostPerDoubledTests = 1, CostPerFurtherStep = 0;
  /// So many hints with known answers outweigh that doubt.
  size_t ConvincingHints = 20;
  size_t MaxRunnersUp = 4, MaxRefutedRivals = 3, MaxQuestions = 3;
  double MaxRunnerUpSeconds = 8;
  /// A question is worth the probability of the programs that answer it
  /// otherwise, plus these: for each runner-up among them, for a faulty answer
  /// of the patch, and for an answer that it has changed.
  float RunnerUpWorth = 0.25F, FaultyAnswerWorth = 0.2F;
  float ChangedAnswerWorth = 0.05F;
  /// The factor on that worth where a program crashes and so shows no answer.
  float CrashDiscount = 0.1F;

  // Reviewing a patch from outside.
  /// Groups of up to so many parts are tried for a joint gain, in at most so
  /// many groups in all and so many builds for each part.
  size_t MaxJointParts = 3, MaxJointTrials = 150, JointBuildsPerPart = 2;
  /// So many parts that gain nothing are edited further, with this priority.
  size_t MaxCompletedParts = 4;
  float OfferedPartPriority = -4;

  // Selecting.
  size_t MaxGraphPrograms = 60;
  /// A patch that gains one test is a coincidence if it changes this many other
  /// answers and brings them no closer.
  unsigned CoincidentalChanges = 3;
  /// So is one with more edits than gained tests, at this cost for each test.
  float MaxCostPerGain = 6;

  // Confirming.
  /// While the search goes on, spare cores start on so many correct programs.
  unsigned EarlyConfirmations = 3;
  /// Cutting a patch of more changes into steps may take very many builds, so
  /// it must leave a share of the time for a shorter patch.
  size_t LongPatch = 4;
  double ShareLeftByLongPatch = 1.0 / 3;
  /// For patches up to this size, a path of single edits is sought first.
  int ShortPatch = 5;
  /// Unfinished runs are repeated with growing budgets, within so many steps
  /// in all: where a lost state might hide, and on fresh states.
  uint64_t PatientGrowth = 4, StepsToRuleOutLoss = 1 << 29;
  uint64_t StepsForFreshStates = 1 << 26;
  /// Failing runs may hang. More than so many are rerun only to rule out a
  /// loss.
  size_t MaxFailingRerun = SIZE_MAX;
  size_t MaxCounterExamples = 32;
  /// How many edits are built in all to mend tolerated undefined behaviour.
  unsigned MaxMendAttempts = 8;
  /// Mending, and native runs that may hang, each get this share of the time.
  double OptionalShare = 1.0 / 3;
  /// The bounds on the processor time of one such native run.
  double MinNativeSeconds = 0.02, MaxNativeSeconds = 1;
};

} // namespace relrepair

#endif

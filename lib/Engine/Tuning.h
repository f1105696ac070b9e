// Every tuning number of the engine.
#ifndef RELREPAIR_LIB_ENGINE_TUNING_H
#define RELREPAIR_LIB_ENGINE_TUNING_H

#include <cstddef>
#include <cstdint>

namespace relrepair::tuning {

// The cost model behind work(), in seconds. The search shares its time by this
// and not by a clock, so that its result does not depend on the machine.
constexpr double PerRun = 7e-6, PerFork = 600e-6, PerStep = 8e-9;
constexpr double PerTransferredByte = 10e-9, PerParse = 0.01, PerEdit = 2e-6;
constexpr double PerBuild = 0.05, PerCxxBuild = 0.12, PerSourceByte = 1.5e-6;
/// A project's builds and runs cost what they took, and each run this besides.
constexpr double PerProjectRun = 1e-3;

/// How many builds are cached, and how many of them keep live workers.
constexpr size_t KeptBuilds = 40, KeptProjectBuilds = 10, MaxLivePools = 6;
/// For each BuildKind, the factor on a project's time limits. The builds that
/// confirm can afford to be patient.
constexpr unsigned Slowdowns[] = {1, 8, 32, 8};
constexpr uint64_t StepsPerMillisecond = 50000;

constexpr size_t MaxSchemas = 8;
/// A schema of fewer variants is cheap enough to be merged into the next.
constexpr size_t SmallSchema = 2500;
/// An error can hide others, so a schema may need several attempts. In the last
/// few, a function with an error loses all its variants.
constexpr unsigned MaxSchemaAttempts = 20, CoarseSchemaAttempts = 4;
constexpr unsigned MaxBisectionBuilds = 16;

/// A program that hangs on this many of the tests on which the original hangs,
/// and ends on none, is guessed to hang on the others too.
constexpr unsigned HangsBeforeGuessing = 24;

/// A script's runs are replayed if it takes so long, and makes so many or else
/// one that has an input.
constexpr uint32_t MinScriptMilliseconds = 20;
constexpr size_t MinScriptRuns = 3;
/// Their steps must add up to the script's, to within one part in so many.
constexpr uint64_t ReplayedStepsDivisor = 8;
/// A replay gets this many times the most steps and output of its script's
/// runs, and at least the next values. It gets so much time besides.
constexpr uint64_t ReplayBudgetGrowth = 8, MinReplayBudget = 1 << 17;
constexpr uint32_t MinReplayOutputBytes = 1 << 14, ReplayMilliseconds = 100;
/// A run is a suspect if its script prints this share of its arguments, input
/// or output. So many bytes are added to each, as short texts match by chance.
constexpr float MinQuotedShare = 0.5F, QuotedByChanceBytes = 3;
/// A run that crashes is blamed like one of which two of those are printed.
constexpr float BlameOfCrash = 4;
/// A candidate that changes more runs that were no suspects is guessed to fail.
constexpr size_t MaxChangedReplays = 2, FirstReplayBatch = 6;
/// The share of the work for scripts that are expected to fail, but might pass.
constexpr double DoubtfulScriptShare = 0.15;

/// When the original is first run: the steps that all states share, with the
/// shares of a few more, and the steps of each of a project's tests.
constexpr uint64_t SurveySteps = 1 << 26, SpareSurveyShares = 8;
constexpr uint64_t ProjectTestSteps = 1 << 18;
/// What may go into repeating runs to find flaky tests. Work does not count the
/// time that a program sleeps, so the clock limits it too.
constexpr double RepeatWork = 0.004, RepeatSeconds = 0.25;
/// In a project, a flaky test that fails could be gained by luck, so those get
/// more than the whole suite does.
constexpr double SuiteRepeatWork = 0.2, FailureRepeatWork = 1;
constexpr double ProjectRepeatSeconds = 4;
/// So many tests that seem to hang run in the project's own build at a time,
/// with the time of so many steps.
constexpr size_t HangsTriedNatively = 2;
constexpr uint64_t NativeHangSteps = 1 << 23;
constexpr unsigned MaxRepeats = 20;

/// A verdict that changes with these rests on memory that was never written.
constexpr uint8_t OtherFills[] = {0x00, 0x5A};
/// A sanitizer's report is slow, so states run in batches that grow by this
/// factor, and only so many are searched for what the original survives.
constexpr size_t SanitizedBatchGrowth = 4, MaxSanitizedSurvey = 16;

/// A traced run looks at about so many sites in all, and a look costs as much
/// as so many more. It gets this many milliseconds beyond its limits.
constexpr uint64_t TracedSites = 1000000000, SitesPerLook = 10000;
constexpr uint32_t TraceMilliseconds = 5000;
constexpr size_t MaxTracedFailures = 8;
/// A site's nearness to a failure is made up of how lately it was first
/// reached, and how lately it ran before the first failure and before each.
constexpr float NoveltyWeight = 0.4F, FirstFailureWeight = 0.35F,
                AllFailuresWeight = 0.25F;
/// So many sites that were first reached later, or that ran later, halve a
/// part.
constexpr float NewSites = 120, RecentSites = 200;
/// Each doubling of a site's segments adds this to the divisor of its nearness.
constexpr float FrequencyDiscount = 0.04F;

} // namespace relrepair::tuning

#endif

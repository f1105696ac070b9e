// Every tuning number of the driver.
#ifndef RELREPAIR_LIB_DRIVER_TUNING_H
#define RELREPAIR_LIB_DRIVER_TUNING_H

#include <cstddef>
#include <cstdint>

namespace relrepair::tuning {

/// A patch that has been found is worth this long past the limit to confirm, or
/// this share of the limit if that is more, up to the last value.
constexpr double GraceSeconds = 2, GraceShare = 0.05, MaxGraceSeconds = 15;
/// Confirming takes about so many times the set-up, which for a project has
/// more builds and runs in it, plus a time for each state and a margin.
constexpr double SetUpsToConfirm = 3, ProjectSetUpsToConfirm = 2;
constexpr double SecondsPerConfirmedState = 0.2e-3, MarginShare = 0.03;
/// It gets at most half of the time, or a third of a long limit in a project.
constexpr double LongLimitSeconds = 120;
/// In a project, all but single edits start with so many set-ups spent.
constexpr double SetUpsBeforeOtherEdits = 1.5;
/// Without a schema, a slice's builds must all fit into the engine's cache.
constexpr size_t MaxRebuiltSlice = 10;
constexpr unsigned DefaultMultiplicity = 8;
constexpr uint64_t HeldOutSteps = uint64_t{1} << 30;

/// The most that --patch takes.
constexpr size_t MaxDiffBytes = 1 << 20, MaxHunks = 200;
/// The share of the search, as in Policy::Lanes, for completing its parts.
constexpr double ShareOfOfferedParts = 40;

/// With --prove, the shares of the time that is left: for a search before the
/// solver has been asked for constants and after it, for that, and for a proof.
constexpr double ShareOfFirstSearch = 0.2, ShareOfLaterSearch = 0.7;
constexpr double ShareForConstants = 0.4, ShareOfOneProof = 0.6;
/// For the proof that an idle part of --patch does no harm.
constexpr double ShareOfOfferedPart = 0.15;
/// One constant gets this share of the time for all.
constexpr double ShareOfOneConstant = 0.6;
/// The solver is asked for constants once it has refuted so many results, and
/// starts from so many failing states.
constexpr unsigned RefutationsBeforeConstants = 2;
constexpr size_t ExamplesForConstants = 8;
constexpr double FurtherWorkBeforeProof = 0.2;
constexpr uint64_t ReplaySteps = 1 << 24;

/// Variables are matched by their values in so many tests, of so many steps.
constexpr size_t TracedTests = 12;
constexpr uint64_t TracedSteps = 5000;

/// The estimate of a unit's compile time.
constexpr double SecondsPerUnit = 0.05, SecondsPerObjectByte = 2e-6;
/// If the units that read the files take longer than the first value, only the
/// programs of failing tests are built, and of those only as many as take the
/// second.
constexpr double CostlyBuildSeconds = 2.5, FailingBuildSeconds = 0.5;
/// A header is tried with the sources if its further readers take this long.
constexpr double CheapHeaderSeconds = 1.5;
constexpr size_t MaxFilesInGroup = 200;
/// A group of files that gains nothing leaves this share of the time to the
/// next, if that is enough for so many set-ups.
constexpr double ShareForLaterFiles = 0.4, SetUpsForLaterFiles = 2;
/// Changes to more than this share of the files' text say nothing of a fault.
constexpr double MaxRecentShare = 0.2;
/// The runner gets this many times what a recorded build has taken.
constexpr double RecordedBuildSlack = 4;

} // namespace relrepair::tuning

#endif

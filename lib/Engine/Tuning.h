// Every tuning number of the engine.
#ifndef RELREPAIR_LIB_ENGINE_TUNING_H
#define RELREPAIR_LIB_ENGINE_TUNING_H

#include <cstddef>
#include <cstdint>

namespace relrepair::tuning {

// The cost model behind work(), in seconds. The search shares its time by this
// and not by a clock, so that its result does not depend on the machine.
constexpr double PerRun = 15e-6, PerFork = 600e-6, PerStep = 8e-9;
constexpr double PerTransferredByte = 10e-9, PerParse = 0.01, PerEdit = 2e-6;
constexpr double PerBuild = 0.05, PerCxxBuild = 0.15, PerSourceByte = 1.5e-6;
constexpr double PerProjectUnit = 2, PerProjectLink = 1;
/// A project's test that takes more milliseconds than this costs what it took.
constexpr uint32_t LongRunMilliseconds = 25;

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

/// When the original is first run: the steps that all states share, with the
/// shares of a few more, and the steps of each of a project's tests.
constexpr uint64_t SurveySteps = 1 << 26, SpareSurveyShares = 8;
constexpr uint64_t ProjectTestSteps = 1 << 18;
/// What may go into repeating runs to find flaky tests. Work does not count the
/// time that a program sleeps, so the clock limits it too.
constexpr double RepeatWork = 0.004, RepeatSeconds = 0.25;
constexpr double ProjectRepeatWork = 2, ProjectRepeatSeconds = 4;
constexpr unsigned MaxRepeats = 20;

/// A verdict that changes with these rests on memory that was never written.
constexpr uint8_t OtherFills[] = {0x00, 0x5A};
/// A sanitizer's report is slow, so states run in batches that grow by this
/// factor, and only so many are searched for what the original survives.
constexpr size_t SanitizedBatchGrowth = 4, MaxSanitizedSurvey = 16;

} // namespace relrepair::tuning

#endif

// The tuning numbers for generated inputs, and for judging their outputs.
#ifndef RELREPAIR_LIB_ORACLES_TUNING_H
#define RELREPAIR_LIB_ORACLES_TUNING_H

#include <cstddef>
#include <cstdint>

namespace relrepair::inputs {

/// How many hints there are, and the steps that a reference gets on one.
constexpr size_t HintCount = 300;
constexpr uint64_t HintBudget = 1 << 20;

/// Inputs are derived from so many tests, of at most so many bytes.
constexpr size_t MaxSources = 200, MaxInputBytes = 2000;
/// A line that always has the same number of words, up to the first value, has
/// a field for each. So has a repeated line of up to the second.
constexpr size_t MaxColumns = 8, MaxRowColumns = 4;
/// A rule is believed once it has held so often: of a whole list or against a
/// count, of the order of two fields, and of two fields that differ.
constexpr unsigned ListEvidence = 2, OrderEvidence = 3, DistinctEvidence = 8;
/// A field with so many values that are all one number, or all below 3, is
/// taken to have no others.
constexpr size_t ConstantEvidence = 3, FlagEvidence = 4;
/// A field that has so many different digits, or letters, may have them all.
constexpr size_t AlphabetEvidence = 5;
/// So many pairs of tests show that the order of a line does not matter.
constexpr size_t ReorderedPairs = 2;
/// Among many tests a few such pairs agree by chance, so it also takes one for
/// each so many tests.
constexpr size_t TestsPerReorderedPair = 20;
constexpr size_t OrdersPerInput = 6;

/// A derived input differs from its test in at most so many words or, one time
/// in so many, in all.
constexpr size_t MaxChangedWords = 3, RedrawOdds = 3;
/// Duplicates and inputs that break a rule are dropped, so each has some tries.
constexpr size_t TriesPerInput = 20;
/// A field's range grows up to this value, and by at most this factor to take
/// in a number that the program compares with.
constexpr int64_t MaxWidenedValue = 1000000000, MaxClueFactor = 10;
/// One input in so many gets another size, from a range of at most this width.
constexpr size_t ResizeOdds = 2;
constexpr int64_t MaxSizeRange = 20;

/// So many tests show that all outputs have one length, or that all their
/// numbers come from the input.
constexpr size_t LengthEvidence = 3, CopyEvidence = 4;
/// A number of at least so many digits looks like garbage if it has so many
/// more than any in the tests.
constexpr size_t GarbageDigits = 9, ExtraGarbageDigits = 4;

/// The user's generator gets so many seeds, within this share of the time.
constexpr uint64_t GeneratorSeeds = 200;
constexpr double GeneratorShare = 0.2;
/// The steps that a reference gets on one of those inputs.
constexpr uint64_t GeneratedBudget = 1 << 24;
/// The limit on one run of the user's checker, and the work that it counts as.
constexpr double CheckerSeconds = 10, CheckerWork = 3e-3;
constexpr size_t MaxCheckerMessage = 200;

} // namespace relrepair::inputs

#endif

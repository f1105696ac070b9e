// The caps and thresholds of the edit families.
//
// These decide which edits are proposed at all. Raising a cap reaches more
// faults, but makes every search slower. How the proposed edits rank is in
// include/relrepair/Ranking/Features.def.
#ifndef RELREPAIR_LIB_EDITS_LIMITS_H
#define RELREPAIR_LIB_EDITS_LIMITS_H

#include <cstddef>
#include <cstdint>

namespace relrepair::edits::limits {

/// No more nodes are visited once a program has this many edits. This bounds
/// the memory that they take.
constexpr size_t MaxEdits = 500000;

// Operands from the scope. A cap keeps the likeliest.

/// The visible variables that are considered at one place.
constexpr size_t MaxVariables = 40;
/// The bytes of an element, member or call that serves as an operand.
constexpr size_t MaxOperandLength = 30;
/// The nearest records whose members serve as operands.
constexpr size_t MaxOpenedRecords = 3;
/// The pointers and enumerations that are compared, or assigned to.
constexpr size_t MaxPointerOperands = 6;
constexpr size_t MaxEnumOperands = 3;
/// The most that Feature::LineDistance can be: beyond 26 lines, all is as far.
constexpr double MaxLineDistance = 4.8;
/// The operands tried in place of a number that is read.
constexpr size_t MaxNumberReplacements = 14;
/// The variables tried in place of any other variable.
constexpr size_t MaxOtherReplacements = 7;
/// The program's constants tried in place of a computed number.
constexpr size_t MaxConstantReplacements = 6;
/// The operands, and the program's constants, tried as an added term.
constexpr size_t MaxTermOperands = 8;
constexpr size_t MaxTermConstants = 8;

// New values for a literal.

/// The program's constants tried in place of a literal, and as one more case.
constexpr size_t MaxLiteralConstants = 16;
constexpr size_t MaxCaseConstants = 8;
/// Every integer from 2 to this one is tried.
constexpr int MaxSmallValue = 12;
/// The zeros that may be appended to an integer.
constexpr int MaxZerosGained = 4;
/// The least integer that has Feature::OldValueIsLarge.
constexpr int64_t MinLargeValue = 100;
/// A round step is tried only on a value at least this many times as large.
constexpr int64_t MinValuePerStep = 4;
/// The values tried where each one needs a build, or a copy of its block: in a
/// constant expression, in an array's size, and in a macro that those use.
constexpr size_t MaxFrozenValues = 10;
constexpr size_t MaxExtentValues = 2;
constexpr size_t MaxFrozenMacroValues = 8;

// Synthesized conditions. Their number grows with the square of the operands.

/// The operands compared in a clause that is added to a condition.
constexpr size_t MaxClauseOperands = 10;
/// The operands compared in any other synthesized condition.
constexpr size_t MaxConditionOperands = 8;
/// The program's constants that an operand is compared with.
constexpr size_t MaxConditionConstants = 8;
/// The operands compared with a constant that a solver finds.
constexpr size_t MaxSolvedOperands = 3;
/// The program's tests that are copied into one place.
constexpr size_t MaxReusedTests = 16;

// Statements.

/// The operands of an inserted assignment or increment.
constexpr size_t MaxStatementOperands = 12;
/// The nearby statements that are copied into one place.
constexpr size_t MaxCopies = 14;
/// A copied expression statement, or if statement, has fewer bytes than this.
constexpr size_t CopiedStatementLength = 200;
constexpr size_t CopiedIfLength = 80;
/// The function's return statements that are copied into one place.
constexpr size_t MaxCopiedReturns = 3;
/// A loop's own statements that are tried as its missing step.
constexpr size_t MaxLoopAdvances = 2;
/// The bytes of a statement that is moved, and the places that it moves by.
constexpr size_t MaxMovedLength = 400;
constexpr int MaxMoveDistance = 4;
/// This many statements at the start of a body may move to before it.
constexpr int HoistableStatements = 2;
/// The enclosing blocks that the last statement of a body may move out to.
constexpr int MaxLevelsOutward = 2;

// Code from other functions, and guards.

/// The statements, and the tests, that are ported to one place.
constexpr size_t MaxPortedStatements = 10;
constexpr size_t MaxPortedTests = 6;
/// A ported if statement, or the body of a guard, has fewer bytes than this.
constexpr size_t PortedIfLength = 240;
/// The variables tried for one that the new place lacks.
constexpr size_t MaxRenamings = 2;
/// The names within this many bytes of a place show what it is about.
constexpr unsigned NearbyBytes = 200;
/// Equal statements of at least this many bytes are not equal by chance.
constexpr size_t MinTellingStatement = 14;
/// The function's own exits that are copied into a guard, and the exits that
/// are tried with synthesized conditions.
constexpr size_t MaxCopiedExits = 3;
constexpr size_t MaxGuardedExits = 4;
/// The bytes of a pointer, divisor or index that gets a guard.
constexpr size_t MaxGuardedOperand = 60;
/// With more invocations, each edit of a macro gets a build of its own.
constexpr size_t MaxExpandedCalls = 12;

// Code from a correct solution.

/// The bytes of an expression, and of a statement, that is taken from one.
constexpr size_t MaxTakenExpression = 70;
constexpr size_t MaxTakenStatement = 140;
/// The pieces of one solution that are tried at one place.
constexpr size_t MaxTakenPieces = 16;
/// The share of their values that two variables must have in common to match.
constexpr double MinSharedValues = 0.3;
/// The matches of one variable that are tried.
constexpr size_t MaxMatches = 2;

// The layout of the output.

/// The bytes of a separator between printed items.
constexpr size_t MaxSeparatorLength = 4;
/// The separators, widths and precisions taken from the expected outputs.
constexpr size_t MaxLayoutChoices = 4;
/// The messages that are tried at one output statement.
constexpr size_t MaxMissingMessages = 2;

// Operators.

/// The operands of a chain in which new parentheses are tried.
constexpr size_t MaxRegroupedOperands = 6;
/// How many places apart two swapped arguments may be.
constexpr size_t MaxSwapDistance = 3;

// Arrays.

/// The size beyond which an array is only doubled, on the stack and off it.
constexpr int64_t MaxLocalArrayBytes = 4 << 20;
constexpr int64_t MaxGlobalArrayBytes = 256 << 20;
/// The size of an element that is assumed for those two caps.
constexpr int64_t ArrayElementBytes = 8;

// Strings that are corrected from the output.

/// A line of output that is used has fewer bytes than this.
constexpr size_t OutputLineLength = 200;
/// The differing lines that are taken from each output.
constexpr size_t MaxDifferingLines = 3;
/// They come from this many final bytes of one output, and are looked for in
/// this many final bytes of the other.
constexpr size_t ComparedTailBytes = 8 * OutputLineLength;
constexpr size_t SearchedTailBytes = 2 * ComparedTailBytes;
/// A word is misspelt if it has at least this many letters, and at most this
/// edit distance from the expected word.
constexpr size_t MinMisspeltLength = 3;
constexpr unsigned MaxMisspeltDistance = 2;
/// A format's labels are corrected if at most one letter in so many is wrong.
constexpr size_t LettersPerLabelSlip = 3;
/// The function's other strings whose text is tried for one string.
constexpr size_t MaxOtherStrings = 6;

/// Longer operations are not compared with others, as they hardly recur.
constexpr size_t MaxComparedOperation = 60;
/// A shape of comparison that is written this often is the file's habit.
constexpr unsigned MinCommonShape = 2;

} // namespace relrepair::edits::limits

#endif

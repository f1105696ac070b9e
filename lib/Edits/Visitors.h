// The entry points of the files in Families/.
#ifndef RELREPAIR_LIB_EDITS_VISITORS_H
#define RELREPAIR_LIB_EDITS_VISITORS_H

#include "relrepair/Edits/Families.h"

namespace relrepair::edits {

Family::Visitor arithmeticOperator, relationalOperator, logicalOperator,
    bitwiseOperator, shiftOperator, assignmentOperator, incrementOperator,
    negation, assignmentOrEquality, parentheses, swapOperands, constant,
    variable, operandExpression, term, termFromScope, siblingCall, condition,
    conditionFromScope, deleteStatement, moveStatement, guardStatement,
    insertJump, insertFromScope, initializeVariable, elseBranch,
    elseBranchFromScope, straySemicolon, braces, declaredType, cast, arraySize,
    allocationSize, namedConstant, formatSpecifier, stringLiteral, missingGuard,
    missingReturn, siblingCode, siblingCodeFromFile, byReference,
    stringComparison, sizeofPointer, eraseInLoop, loopAdvance, clamp,
    overrideMethod, shadowedName, outputSeparator, outputWidth, missingMessage,
    fromSolution;

void macroConstants(Proposer &Out);
void macroBodies(Proposer &Out);
void strayPrompts(Proposer &Out);
void fixIts(Proposer &Out);
void widenEverything(Proposer &Out);

} // namespace relrepair::edits

#endif

// Questions about one node and its neighbours.
#ifndef RELREPAIR_LIB_EDITS_SYNTAX_H
#define RELREPAIR_LIB_EDITS_SYNTAX_H

#include "relrepair/Frontend/SyntaxTree.h"
#include "relrepair/Support/Text.h"
#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/ADT/StringExtras.h"

namespace relrepair::edits {

/// A higher precedence binds tighter. An expression that is not an operation
/// has the highest.
int precedenceOf(llvm::StringRef BinaryOperator);
int precedenceOf(const Node &Expression);
constexpr int UnaryPrecedence = 15;

/// The text of \p Expression, in parentheses if it binds looser than
/// \p Precedence.
std::string operandText(const Node &Expression, int Precedence);

/// \p Text, whose own operator has \p Precedence, in parentheses if it needs
/// them to stand where \p Replaced stands.
std::string fitted(llvm::StringRef Text, int Precedence, const Node &Replaced);

/// Whether \p Test holds for \p Root or a node under it.
bool anyNode(const Node &Root, llvm::function_ref<bool(const Node &)> Test);
void forEachNode(const Node &Root,
                 llvm::function_ref<void(const Node &)> Visit);

/// The parent, looking through parentheses.
const Node *userOf(const Node &Expression);

bool isArithmetic(const Node &Expression);
bool isLogical(const Node &Expression);
/// A built-in operator whose operands are both integers, or both numbers.
bool hasIntegralOperands(const Node &Binary);
bool hasNumberOperands(const Node &Binary);
/// Used for its truth: a condition, or an operand of && || or !.
bool isTested(const Node &Expression);
/// Assigned, incremented, read into from a stream, or passed on by its address
/// or by reference.
bool isWritten(const Node &Expression);
/// Its value is unused: a statement, or a clause of a for loop.
bool isDiscarded(const Node &Expression);
/// A number that is read, in a function, where a run-time value may stand.
bool isReadNumber(const Node &Expression);
/// Is, or is part of, an array's declared size.
bool isInExtent(const Node &Expression);
/// A number or a character, or a macro that stands for an integer constant.
bool isLiteral(const Node &Expression);
/// The whole chain of || around an ==, or of && around a !=.
const Node &chainAround(const Node &Test);
/// Whether \p Test compares something with a literal, as another clause of its
/// chain does: `x == 1 || x == 2`, or `x != 1 && x != 2`.
bool isInValueList(const Node &Test);
/// Whether \p Text, or a constant of that \p Value, in place of \p Operand
/// would make its operation pointless, as in `n % n`, `x - 0` or `2 > 1`.
bool makesPointless(const Node &Operand, llvm::StringRef Text,
                    std::optional<int64_t> Value = std::nullopt);
/// A return, break or continue.
bool isJump(const Node &Statement);
/// Assigns or increments nothing, and calls only functions of no arguments.
bool isPure(const Node &Expression);
/// A call that prints, or a << on a stream.
bool isOutput(const Node &Expression);
llvm::StringRef calleeName(const Node &Call);
/// Whether the type of \p Operand reaches a call such as std::max, which takes
/// only arguments of one type.
bool mustKeepType(const Node &Operand);
std::vector<const Node *> argumentsOf(const Node &Call);

/// Whether the same class or namespace declares both functions.
bool haveSameScope(const Node &Function, const Node &Other);
/// The statement in a block, or the bare body, that holds \p Inner; or null.
const Node *statementAround(const Node &Inner);
/// The expression that is all of \p Statement, or null.
const Node *expressionOf(const Node &Statement);
/// The operands of a chain of <<, the stream first.
std::vector<const Node *> streamedBy(const Node &Chain);
/// Whether \p Code changes the variable \p Changed, or a part of it.
bool modifies(const Node &Code, const Symbol &Changed);
/// The names and keywords in \p Text, in order.
llvm::SmallVector<llvm::StringRef> namesIn(llvm::StringRef Text);

/// The innermost loop around \p Inner in its function, or null.
const Node *loopAround(const Node &Inner);

} // namespace relrepair::edits

#endif

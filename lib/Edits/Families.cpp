#include "relrepair/Edits/Families.h"
#include "Proposer.h"
#include "Visitors.h"
#include "relrepair/Support/Globs.h"

namespace relrepair {
namespace {

using namespace edits;

const Family Table[] = {
    {"arithmetic-operator", "one of + - * / % for another", arithmeticOperator},
    {"relational-operator", "one of < <= > >= == != for another",
     relationalOperator},
    {"logical-operator", "&& for ||, and back", logicalOperator},
    {"bitwise-operator", "one of & | ^ for another, or for its logical twin",
     bitwiseOperator},
    {"shift-operator", "<< for >>, and back", shiftOperator},
    {"assignment-operator", "one of = += -= and the like for another",
     assignmentOperator},
    {"increment-operator", "++ for --, prefix for postfix", incrementOperator},
    {"negation", "a ! - or ~ added or dropped", negation},
    {"assignment-or-equality", "= for ==, and back", assignmentOrEquality},
    {"parentheses", "parentheses added or dropped", parentheses},
    {"swap-operands", "two operands, arguments or branches exchanged",
     swapOperands},
    {"constant", "a literal for a nearby or related value", constant},
    {"variable", "another variable read or written", variable,
     operandExpression},
    {"term", "an arithmetic term added or dropped", term, termFromScope},
    {"sibling-call", "another function of the same type", siblingCall},
    {"condition", "a condition tightened, loosened or replaced", condition,
     conditionFromScope},
    {"delete-statement", "a statement, or the test around it, removed",
     deleteStatement},
    {"move-statement", "a statement moved up or down", moveStatement},
    {"guard-statement", "a statement put under an if", nullptr, guardStatement},
    {"insert-statement", "a jump, an assignment or a copied statement added",
     insertJump, insertFromScope},
    {"initialize-variable", "a first value for a variable", initializeVariable},
    {"else-branch", "an else added or dropped", elseBranch,
     elseBranchFromScope},
    {"stray-semicolon", "a ; that ends an if or a loop too early",
     straySemicolon},
    {"braces", "a block that closes too early or too late", braces},
    {"declared-type", "a wider or floating type, with its format specifiers",
     declaredType, nullptr, widenEverything},
    {"cast", "a cast added or dropped", cast},
    {"array-size", "a larger array", arraySize},
    {"allocation-size", "a larger block from new, malloc or its kin",
     allocationSize},
    {"named-constant", "the value of a #define, enumerator or constant",
     namedConstant, nullptr, macroConstants},
    {"format-specifier", "a printf or scanf conversion", formatSpecifier},
    {"string-literal", "text corrected from the expected output",
     stringLiteral},
    {"missing-guard", "a test for null, empty, zero or bounds; a base case",
     missingGuard},
    {"clamp", "a difference kept from going below zero", clamp},
    {"missing-return", "a dropped result returned or assigned", missingReturn},
    {"sibling-code", "a statement from another function added", siblingCode,
     siblingCodeFromFile},
    {"by-reference", "a reference for a copy that is changed", byReference},
    {"string-comparison", "strcmp for == on C strings", stringComparison},
    {"sizeof-pointer", "a count or the target's size for a pointer's size",
     sizeofPointer},
    {"erase-in-loop", "a loop kept in step with what it erases", eraseInLoop},
    {"loop-advance", "the step that a path through an endless loop lacks",
     loopAdvance},
    {"override", "the virtual or const that an override lacks", overrideMethod},
    {"shadowed-name", "a missing this->, or a declaration that hides another",
     shadowedName},
    {"macro-body",
     "an operator, number or parentheses in a function-like macro", nullptr,
     nullptr, macroBodies},
    {"output-separator", "separators, final newlines and stray prompts",
     outputSeparator, nullptr, strayPrompts},
    {"output-width", "width, padding and precision from the expected output",
     outputWidth},
    {"missing-message", "a branch that prints an expected message", nullptr,
     missingMessage},
    {"from-solution", "a test, value or statement from a correct program",
     fromSolution},
    {"fix-it", "what Clang suggests with a warning", nullptr, nullptr, fixIts},
};

} // namespace

llvm::ArrayRef<Family> allFamilies() { return Table; }

llvm::Expected<std::vector<const Family *>>
selectFamilies(llvm::StringRef Globs) {
  std::vector<llvm::StringRef> Names;
  for (const Family &Row : Table)
    Names.push_back(Row.Name);
  llvm::BitVector Enabled(Names.size(), true);
  if (llvm::Error Problem = applyGlobs(Globs, Names, "edit family", Enabled))
    return llvm::createStringError(
        "--edits: " + llvm::toString(std::move(Problem)) +
        "; see --list-edits");
  std::vector<const Family *> Selected;
  for (size_t Index = 0; Index < Enabled.size(); ++Index)
    if (Enabled[Index])
      Selected.push_back(&Table[Index]);
  if (Selected.empty())
    return llvm::createStringError("--edits leaves no edit family enabled");
  return Selected;
}

void proposeEdits(const SyntaxTree &Tree, const EditRequest &Request,
                  std::deque<Edit> &Edits) {
  Proposer Out(Tree, Request, Edits);
  bool Likely = Request.Wanted == Tier::Likely;
  // Children are visited before their parent, which is the order in which
  // Diallo, Ghardallou and Mili number their mutants.
  auto VisitTree = [&](const Node &At, const auto &Recurse) -> void {
    for (const Node *Child : At.Children)
      Recurse(*Child, Recurse);
    if (Edits.size() > limits::MaxEdits || At.IsRepeat ||
        (Request.Visits && !Request.Visits(&At)))
      return;
    for (const Family *Selected : Request.Families)
      if (Family::Visitor *Visit =
              Likely ? Selected->Likely : Selected->Broad) {
        Out.beginFamily(Selected->Name);
        Visit(At, Out);
      }
  };
  for (const Node &At : Tree.Nodes)
    if (!At.Parent)
      VisitTree(At, VisitTree);
  for (const Family *Selected : Request.Families)
    if (Likely && Selected->WholeProgram &&
        (!Request.Visits || Request.Visits(nullptr))) {
      Out.beginFamily(Selected->Name);
      Selected->WholeProgram(Out);
    }
}

} // namespace relrepair

// The features that the families record. These tests parse a snippet, but build
// and run nothing.
#include "relrepair/Edits/Families.h"
#include "relrepair/Frontend/Parse.h"
#include "gtest/gtest.h"
#include <map>

namespace relrepair {
namespace {

/// The amount of each feature, by name.
using Amounts = std::map<std::string, float>;

/// All edits of both tiers for a C file that is held in memory.
class ProposedEdits {
public:
  explicit ProposedEdits(std::string Text)
      : Files{{"/snippet.c", std::move(Text)}} {
    llvm::ExitOnError OrDie("unexpected error: ");
    BuildRecipe Recipe = OrDie(findRecipe(Files[0].Path, Database(), {}));
    auto Session = OrDie(ClangSession::create(Recipe.Units[0], Files, {}));
    Tree = OrDie(parseProgram(Session.get(), Files));
    std::vector<const Family *> Families = OrDie(selectFamilies(""));
    auto Anywhere = [](unsigned, Range) { return true; };
    for (Tier Wanted : {Tier::Likely, Tier::Broad})
      proposeEdits(*Tree, {Families, Wanted, Anywhere}, Edits);
  }

  const std::deque<Edit> &all() const { return Edits; }

  /// The features of the first edit of \p Kind after which the file contains
  /// \p Text. Empty if there is no such edit. It has either those of the code
  /// around it, or the others.
  Amounts featuresOf(llvm::StringRef Kind, llvm::StringRef Text,
                     bool OfSurroundings = false) const {
    Amounts Found;
    for (const Edit &Proposed : Edits)
      if (Proposed.Kind == Kind &&
          llvm::StringRef(replaceIn(Files, Proposed.Replacements)[0].Text)
              .contains(Text)) {
        const Change AsChange = Proposed.asChange();
        for (auto [Which, Amount] : AsChange.Features.entries())
          if ((Which >= Feature::InBranchCondition) == OfSurroundings)
            Found[nameOf(Which).str()] = Amount;
        break;
      }
    return Found;
  }

private:
  Program Files;
  std::unique_ptr<SyntaxTree> Tree;
  std::deque<Edit> Edits;
};

TEST(EditFeatures, TellKindsOfOperatorChangeApart) {
  ProposedEdits Edits("int f(int a, int b) { return a + 7 < b; }");
  EXPECT_EQ(Edits.featuresOf("relational-operator", "7 <= b"),
            (Amounts{{"BoundaryMoved", 1}}));
  EXPECT_EQ(Edits.featuresOf("relational-operator", "7 >= b"),
            (Amounts{{"ComparisonReversed", 1}, {"AlsoMovesBoundary", 1}}));
  EXPECT_EQ(Edits.featuresOf("arithmetic-operator", "a - 7"),
            (Amounts{{"ArithmeticOperatorRetyped", 1}}));
  EXPECT_EQ(
      Edits.featuresOf("arithmetic-operator", "a * 7"),
      (Amounts{{"ArithmeticOperatorRetyped", 1}, {"ChangesPrecedence", 1}}));
}

TEST(EditFeatures, NoteAnAssignmentThatIsOverwrittenAtOnce) {
  ProposedEdits Edits("struct s { int a, b, c; };\n"
                      "void f(struct s *p) { p->a = 1; p->b = 2; }");
  EXPECT_TRUE(Edits.featuresOf("variable", "p->b = 1", true)
                  .contains("OverwritesNeighbour"));
  EXPECT_FALSE(Edits.featuresOf("variable", "p->c = 1", true)
                   .contains("OverwritesNeighbour"));
}

TEST(EditFeatures, NoteALoopThatNoLongerTestsItsCounter) {
  ProposedEdits Edits(
      "int f(int n, int m) { for (int i = 0; i < n; i++) m++; return m; }");
  EXPECT_TRUE(Edits.featuresOf("variable", "m < n", true)
                  .contains("LoopIgnoresCounter"));
  EXPECT_FALSE(Edits.featuresOf("variable", "i < m", true)
                   .contains("LoopIgnoresCounter"));
}

TEST(EditFeatures, FavourOnlyTheLimitThatARunningMinimumNeeds) {
  ProposedEdits Edits("int f(int *a) { int low = 100; for (; *a; a++) "
                      "if (*a < low) low = *a; return low; }");
  EXPECT_TRUE(Edits.featuresOf("constant", "low = 2147483647")
                  .contains("StartsRunningExtreme"));
  EXPECT_EQ(Edits.featuresOf("constant", "low = -2147483647"),
            (Amounts{{"ValueIsIntLimit", 1}}));
}

TEST(Edits, GuardALoopsPointerInEveryPass) {
  ProposedEdits Edits("struct s { struct s *next; char *name; };\n"
                      "int f(struct s *p) {\n  while (*p->name) p = p->next;\n"
                      "  return 1;\n}");
  EXPECT_FALSE(
      Edits.featuresOf("missing-guard", "p->name && *p->name").empty());
  EXPECT_TRUE(Edits.featuresOf("missing-guard", "if (!p->name)").empty());
}

TEST(Edits, PutNoNumberInPlaceOfATruthValue) {
  ProposedEdits Edits("#define TRUE 1\nint f(int n) { n++; return TRUE; }\n"
                      "int g(int m) { m++; return 1; }");
  EXPECT_TRUE(Edits.featuresOf("variable", "return n;").empty());
  EXPECT_FALSE(Edits.featuresOf("variable", "return m;").empty());
}

TEST(EditFeatures, OfAValueAreSharedAmongFamilies) {
  ProposedEdits Edits(
      "#define K 500\nint f(int a) { return a == 41 ? K : a; }");
  EXPECT_EQ(Edits.featuresOf("constant", "a == 42"),
            (Amounts{{"ValueOffByOne", 1}}));
  EXPECT_EQ(Edits.featuresOf("constant", "? 501"),
            (Amounts{{"ValueOffByOne", 1}, {"MacroBecomesNumber", 1}}));
  EXPECT_EQ(Edits.featuresOf("named-constant", "K 501"),
            (Amounts{{"ValueOffByOne", 1}, {"InNamedConstant", 1}}));
  EXPECT_EQ(
      Edits.featuresOf("condition", "a == 41 || a == 42"),
      (Amounts{{"ValueOffByOne", 1}, {"CaseAdded", 1}, {"CaseStartsList", 1}}));
}

TEST(EditFeatures, TreatAMacroForATruthValueAsOne) {
  ProposedEdits Edits(
      "#define MY_TRUE 1\n#define MY_FALSE 0\nint f(void) { return MY_TRUE; }");
  EXPECT_EQ(Edits.featuresOf("constant", "return MY_FALSE;"),
            (Amounts{{"BooleanFlipped", 1}}));
  EXPECT_EQ(Edits.featuresOf("constant", "return 0;"), Amounts());
}

TEST(EditFeatures, ExplainAValueInTheCheapestWay) {
  ProposedEdits Edits("int f(int a) { return a - 2 + 300; }");
  // From 2, the value 1 is also one, and a half.
  EXPECT_EQ(Edits.featuresOf("constant", "a - 1 +"),
            (Amounts{{"ValueOffByOne", 1}}));
  EXPECT_EQ(Edits.featuresOf("constant", "+ 30000;"),
            (Amounts{{"ValueGainsZeros", 1},
                     {"ZerosGained", 2},
                     {"OldValueIsLarge", 1}}));
}

TEST(EditFeatures, SayHowNearAnOperandIs) {
  ProposedEdits Edits("int far, unread;\n"
                      "int g(void) { return far; }\n"
                      "int f(int a, int b) {\n"
                      "  a += b;\n"
                      "\n"
                      "\n"
                      "  return a;\n"
                      "}\n");
  EXPECT_EQ(Edits.featuresOf("variable", "  return b;"),
            (Amounts{{"VariableReplaced", 1}, {"LineDistance", 2}}));
  EXPECT_EQ(Edits.featuresOf("variable", "  return far;"),
            (Amounts{{"VariableReplaced", 1}, {"OnlyInOtherFunctions", 1}}));
  EXPECT_EQ(Edits.featuresOf("variable", "  return unread;"),
            (Amounts{{"VariableReplaced", 1}, {"NeverRead", 1}}));
  EXPECT_EQ(Edits.featuresOf("insert-statement", "  b = far;\n\n"),
            (Amounts{{"StatementInserted", 1},
                     {"AssignsOperand", 1},
                     {"OnlyInOtherFunctions", 1}}));
}

TEST(EditFeatures, OfAConditionCombineItsPlaceAndItsForm) {
  ProposedEdits Edits("int f(int a, int b) { if (a) a += b; return a; }");
  EXPECT_EQ(Edits.featuresOf("condition", "(a && b != 0)"),
            (Amounts{{"ClauseAdded", 1}}));
  EXPECT_EQ(Edits.featuresOf("condition", "(a || a <= b)"),
            (Amounts{{"ClauseAdded", 1},
                     {"ClauseIsAlternative", 1},
                     {"ComparisonIsInclusive", 1},
                     {"ComparesTwoOperands", 1}}));
  EXPECT_EQ(Edits.featuresOf("condition", "if (b > 1)"),
            (Amounts{{"ConditionReplaced", 1}, {"ComparesWithOne", 1}}));
}

TEST(EditFeatures, MeasureTheStatementsThatAreMovedOrDeleted) {
  ProposedEdits Edits("int f(int a) { a = 1; a += 2; while (a) { a--; a--; "
                      "a--; a--; } return a; }");
  EXPECT_EQ(Edits.featuresOf("delete-statement", "a += 2; return"),
            (Amounts{{"StatementDeleted", 1}, {"DeletedSize", 2}}));
  EXPECT_EQ(Edits.featuresOf("move-statement", "} a = 1; return"),
            (Amounts{{"StatementMoved", 1}, {"MoveDistance", 2}}));
}

TEST(EditFeatures, SayWhereTheEditLiesAndWhetherItsFormRecurs) {
  ProposedEdits Edits("int v[9]; int f(int i, int n) { while (i < n) i++; "
                      "if (i < n) n = v[i + 1]; return i <= n; }");
  EXPECT_EQ(Edits.featuresOf("relational-operator", "while (i <= n)", true),
            (Amounts{{"InLoopCondition", 1},
                     {"OldFormRecurs", 1},
                     {"NewFormRecurs", 1}}));
  EXPECT_EQ(Edits.featuresOf("constant", "v[i + 2]", true),
            (Amounts{{"InIndex", 1}}));
}

TEST(Edits, WriteNothingPointless) {
  ProposedEdits Edits(
      "int printf(const char *, ...), scanf(const char *, ...);\n"
      "int f(int i, int n) { char s[20]; scanf(\"%s\", s); printf(\" \");\n"
      "  if (i == '!' || i == ',') return (n - 1) / 2;\n"
      "  return i % n > 3; }");
  for (auto [Kind, Text] : {std::pair{"constant", "n - 0"},
                            {"constant", "/ 1;"},
                            {"variable", "n % n"},
                            {"variable", "1 == '!'"},
                            {"term", "(n) / 2"},
                            {"string-literal", "printf(\"\")"},
                            {"logical-operator", "'!' && i == ','"}})
    EXPECT_EQ(Edits.featuresOf(Kind, Text), Amounts()) << Text;
  EXPECT_NE(Edits.featuresOf("term", "return n / 2"), Amounts());
  EXPECT_NE(Edits.featuresOf("format-specifier", "%19[^\\n]"), Amounts());
}

// Some weights are negative, but no patch may get cheaper by growing.
TEST(EditFeatures, GiveEveryEditButAProbeAPositiveCost) {
  ProposedEdits Edits("int f(int a, int b) {\n"
                      "  int v[100] = {0};\n"
                      "  if (a > 200)\n"
                      "    b = a * 2;\n"
                      "    b++;\n"
                      "  if (b) v[a] = b - 1;\n"
                      "  if (a) b = 0; else if (v[b]) b = 1;\n"
                      "  return v[b];\n"
                      "}\n");
  ASSERT_GT(Edits.all().size(), 1000U);
  for (const Edit &Proposed : Edits.all())
    ASSERT_EQ(Proposed.cost() > 0, !Proposed.isProbe()) << Proposed.Kind.str();
}

} // namespace
} // namespace relrepair

#include "relrepair/Prove/Prover.h"
#include "Support/Project.h"

namespace relrepair::testing {
namespace {

/// "proved", "refuted", or the obstacle.
std::string verdictOf(llvm::StringRef Code, llvm::StringRef Body,
                      llvm::StringRef Name = "a.c") {
  Project Here;
  Options Given = Here.withSpec(Name, Code, Body);
  Given.Samples = 1;
  const auto Open = orDie(Session::open(Given, Deadline()));
  const ProofAttempt Attempt = proveCorrect(
      {Open->Tools.get(), Open->Runs->original().Files}, Deadline(200));
  if (!Attempt.CounterExamples.empty())
    return "refuted";
  return Attempt.isProved() ? "proved" : Attempt.Obstacle;
}

constexpr char AnyNumber[] = R"(f(rr_int("n", 0, 2000000000));)";

TEST(Prover, FailsAStateForUndefinedBehaviour) {
  for (const char *Fault :
       {"int m = n + 2147483647;", "int m = 1 / (n - 654321);",
        "int m = 1 << n;", "int v[4] = {0}, *p = v; p[n] = 1;",
        "int m; int k = m;", "char c[2]; char k = c[1];", "int *p = 0; *p = 1;",
        "int *p = malloc(4); free(p); *p = 1;",
        "int *p = malloc(4); free(p); free(p);",
        "int *p; { int m = 1; p = &m; } *p = 2;", "char *s = \"a\"; s[0] = 1;",
        "char s[2] = {1, 1}; strlen(s);",
        "char s[9] = \"\"; memcpy(s, s + 1, 4);", "int m = n * 1e9;",
        "abs(n - 654322 - 2147483647);", "exit(0);"})
    EXPECT_EQ(verdictOf(std::string("#include <stdlib.h>\n#include <string.h>\n"
                                    "void f(int n) { if (n == 654321) { ") +
                            Fault + " } }\n",
                        AnyNumber),
              "refuted")
        << Fault;
}

TEST(Prover, NamesWhatItCannotFollow) {
  EXPECT_EQ(
      verdictOf("int rand(void);\nvoid f(int n) { if (n == 9) rand(); }\n",
                AnyNumber),
      "the solver does not model the function 'rand', at a.c:2");
  EXPECT_TRUE(
      contains(verdictOf("long f(int n) { return (long)&n; }\n", AnyNumber),
               "between a pointer and a number, at a.c:1"));
  EXPECT_EQ(verdictOf("int rand(void);\nvoid f(int n) { if (n < 0) rand(); }\n",
                      AnyNumber),
            "proved");
}

TEST(Prover, SaysUpToWhichBoundAClaimHolds) {
  EXPECT_EQ(
      verdictOf("void f(int n) {\n  while (n != 0) n = (unsigned)n - 1;\n}\n",
                R"(f(rr_int("n", 0, 20000));)"),
      "the loop at a.c:2 may pass the bound; the claim holds for every "
      "state on which no loop or recursion takes more than 300 passes");
}

TEST(Prover, FollowsTheLibraryAsItRuns) {
  EXPECT_EQ(verdictOf("#include <ctype.h>\n#include <string.h>\n",
                      R"(int c = rr_int("c", -1, 255); char s[] = {'x', c, 0};
RR_CHECK(isalpha(c) == (isalpha)(c) && ispunct(c) == (ispunct)(c));
RR_CHECK(isxdigit(c) == (isxdigit)(c) && iscntrl(c) == (iscntrl)(c));
RR_CHECK(isspace(c) == (isspace)(c) && isalnum(c) == (isalnum)(c));
RR_CHECK(!isupper(c) || toupper(tolower(c)) == c);
RR_CHECK(strchr(s, c) - s == (c != 'x'));)"),
            "proved");
}

TEST(Prover, FollowsReals) {
  const char *Code = "double half(double x) { return x / 2; }\n";
  EXPECT_EQ(
      verdictOf(Code,
                R"(double x = rr_real("x", 1, 9); RR_CHECK(half(x) < x);)"),
      "proved");
  EXPECT_EQ(verdictOf(Code, R"(RR_CHECK(half(rr_real("x", 1, 9)) != 1.625);)"),
            "refuted");
}

TEST(Prover, FollowsVectorsAndVirtualCalls) {
  const char *Code = R"(#include <vector>
struct Rule { virtual int of(int n) const { return n; } };
struct Sign : Rule { int of(int n) const override { return n > 0; } };
int total(const std::vector<int> &v, const Rule &rule) {
  int sum = 0;
  for (int n : v) sum += rule.of(n);
  return sum;
}
)";
  const std::string Draw =
      R"(std::vector<int> v; rr_ints("v", v, 0, 3, -2000000000, 2000000000);)";
  EXPECT_EQ(verdictOf(Code, Draw + "RR_CHECK(total(v, Sign()) <= 3);", "a.cpp"),
            "proved");
  EXPECT_EQ(verdictOf(Code, Draw + "total(v, Rule());", "a.cpp"), "refuted");
}

TEST(Prove, OrdersThePapersVersionsOnAllPositiveNumbers) {
  Project Here;
  Here.copyInput("scale");
  Here.repair(
      {"13x.c", "--compare=19x.c", "--spec=all.h", "--prove", "--json=r.json"});
  EXPECT_TRUE(hasFields(Here.read("r.json"), R"({"proof": {"verdict": "proved"},
    "comparisons": [{"verdict": "strictly-more-correct", "n0": 4, "n1": 2}]})"));
}

TEST(Prove, FindsTheStateThatAVersionLoses) {
  Project Here;
  Here.withSpec("a.c", "int f(int n) { return n; }\n",
                R"(int n = rr_int("n", 0, 2000000000); RR_CHECK(f(n) == n);)");
  Here.write("b.c", "int f(int n) { return n == 7654321 ? 0 : n; }\n");
  EXPECT_EQ(Here.repair({"a.c", "--compare=b.c", "--spec=spec.h"}).Status, 0);
  const Finished Done =
      Here.repair({"a.c", "--compare=b.c", "--spec=spec.h", "--prove"});
  EXPECT_EQ(Done.Status, 4);
  EXPECT_TRUE(contains(Done.Err, "it loses n = 7654321"));
}

TEST(Prove, ProvesAPartialRepair) {
  Project Here;
  Here.withSpec("a.c", "int f(int n) { return n > 2 ? 1 : 0; }\n",
                R"(int n = rr_int("n", 0, 2000000000);
RR_CHECK(f(n) == (n >= 2 ? 1 : n * 5));)");
  EXPECT_EQ(Here.repair({"a.c", "--spec=spec.h", "--prove", "--json=r.json",
                         "--html=r.html", "--edits=-*,relational-operator"})
                .Status,
            2);
  EXPECT_TRUE(
      hasFields(Here.read("r.json"), R"({"proof": {"verdict": "unknown"},
    "steps": [{"proof": {"verdict": "proved"}}]})"));
  EXPECT_TRUE(
      contains(Here.read("r.html"), "proved to lose none in the whole space"));
}

TEST(Prove, LeavesTheTestedResultWhereThereIsNoProof) {
  Project Here;
  Here.withSpec("a.c",
                "int rand(void);\nint f(int n) { rand(); return n - 1; }\n",
                R"(int n = rr_int("n", 0, 90000); RR_CHECK(f(n) == n + 1);)");
  const Finished Done = Here.repair({"a.c", "--spec=spec.h", "--prove"});
  EXPECT_EQ(Done.Status, 0);
  EXPECT_TRUE(contains(Done.Err, "tested, but not proved: the solver does not "
                                 "model the function 'rand', at a.c:2"));
}

TEST(Prove, NeedsASpec) {
  Project Here;
  Options Given = Here.withTests("a.c", "int main(void) {}\n", {{"", ""}});
  Given.Prove = true;
  EXPECT_TRUE(contains(errorOf(run(Given)), "--prove needs --spec"));
}

} // namespace
} // namespace relrepair::testing

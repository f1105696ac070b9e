// Compares the solver with real runs on every state of small spaces.
// RELREPAIR_PROOF_CASES sets the number of cases.
#include "Support/Project.h"
#include "relrepair/Prove/Prover.h"
#include "llvm/ADT/StringExtras.h"
#include <random>

namespace relrepair::testing {
namespace {

/// Each file holds so many functions, and each function gives two cases.
constexpr unsigned FunctionsPerFile = 20, DefaultProofCases = 120;

/// Writes a function of a and b, and a twin that differs in one token.
class FunctionWriter {
public:
  explicit FunctionWriter(unsigned Seed) : Random(Seed) {}

  std::pair<std::string, std::string> twins(const std::string &Name) {
    std::string Old =
        "int " + Name +
        "(int a, int b) {\n  int v[4] = {1, 2, 3, 4}, *p = v, s = 1, late;\n"
        "  unsigned char c = 250;\n  struct pair q = {a, 2};\n" +
        (Random() % 4 == 0 ? "" : "  late = b;\n");
    for (unsigned Left = 2 + Random() % 2; Left > 0; --Left)
      Old += "  " + statement(2) + "\n";
    Old += "  return s ^ " + expression(1) + ";\n}\n";
    std::vector<size_t> Places;
    for (size_t At = Old.find("q = {"); At + 2 < Old.size(); ++At)
      if (Old[At] == ' ' && Old[At + 2] == ' ' &&
          llvm::StringRef("+-*<>^&").contains(Old[At + 1]))
        Places.push_back(At + 1);
    std::string New = Old;
    New[Places[Random() % Places.size()]] = "+-*<>"[Random() % 5];
    return {Old, New};
  }
  std::string check(const std::string &Name) {
    return Name + "(a, b) " + oneOf({"!= 77", "!= 3", "> -40", "< 90", "!= 0"});
  }

private:
  std::string oneOf(std::initializer_list<const char *> Choices) {
    return Choices.begin()[Random() % Choices.size()];
  }
  std::string expression(int Depth) {
    if (Depth == 0)
      return oneOf({"a", "b", "s", "a", "b", "c", "late", "1", "2", "3", "7",
                    "q.first", "q.second", "v[1]", "v[3]", "p[0]"});
    const std::string Left = expression(Depth - 1);
    const std::string Right = expression(static_cast<int>(Random() % Depth));
    switch (Random() % 24) {
    case 0:
      return "v[" + Left + "]";
    case 1:
    case 2:
      return "v[(" + Left + ") & 3]";
    case 3:
      return "(" + Left + " * 900000000)";
    case 4:
      return "sum_to(" + Left + " % 5)";
    case 5:
      return "larger(q, " + Left + ").second";
    case 6:
      return "(" + Left + " ? " + Right + " : " + expression(0) + ")";
    case 7:
      return "(" + Left + oneOf({" / ", " % ", " << ", " >> "}) + Right + ")";
    case 8:
      return "(int)((unsigned)" + Left + " / 3 % 16)";
    default:
      return "(" + Left +
             oneOf({" + ", " - ", " * ", " & ", " ^ ", " < ", " == ", " && ",
                    " || "}) +
             Right + ")";
    }
  }
  std::string statement(int Depth) {
    const std::string Value = expression(1 + static_cast<int>(Random() % 2));
    switch (Depth == 0 ? Random() % 4 : Random() % 11) {
    case 0:
    case 1:
      return oneOf({"s += ", "s = ", "c += ", "late = ", "q.second = "}) +
             Value + ";";
    case 2:
      return "v[(" + expression(0) + ") & 3] = " + Value + ";";
    case 3:
      return oneOf({"*p = ", "p[1] ^= ", "*p++ = "}) + Value + ";";
    case 4:
    case 5:
      return "if (" + Value + ") { " + statement(Depth - 1) + " } else { " +
             statement(Depth - 1) + " }";
    case 6:
      return "for (int i = 0; i <= " + oneOf({"a", "b", "2"}) +
             "; i++) { s += " + oneOf({"i", "v[i & 3]", "v[i]"}) + "; " +
             statement(Depth - 1) + " }";
    case 7:
      return "for (int k = 5; k--;) { if (" + Value + ") " +
             oneOf({"break", "continue", "return s"}) + "; " + statement(0) +
             " }";
    case 8:
      return "switch (" + Value + ") { case 0: s++; case 1: " + statement(0) +
             " break; default: c++; }";
    case 9:
      return "p = " + Value + " ? &v[2] : " + oneOf({"v", "v", "0"}) + ";";
    default:
      return "q = larger(q, " + Value + ");";
    }
  }

  std::mt19937 Random;
};

struct ProofTally {
  /// \p Wrong holds the states on which real runs refute the claim.
  void add(const ProofAttempt &Attempt, llvm::ArrayRef<std::string> Wrong,
           const std::string &Code) {
    ++Cases;
    if (Attempt.isProved()) {
      EXPECT_TRUE(Wrong.empty()) << "a false proof for\n" << Code;
      ++Proved;
    }
    Refuted += llvm::any_of(Attempt.CounterExamples,
                            [&](const std::string &Found) {
                              return llvm::is_contained(Wrong, Found);
                            })
                   ? 1
                   : 0;
  }

  unsigned Cases = 0, Proved = 0, Refuted = 0;
};

Domain passingStates(Engine &Runs, const Patch &Changes) {
  const std::vector<State> &States = Runs.space().States;
  Check Request{Changes, States, Domain(States.size(), true), 1 << 20};
  Request.Among = Runs.check(Request).value_or(CheckResult()).Passing;
  Request.Level = Rigor::Sanitized;
  return Runs.check(Request).value_or(CheckResult()).Passing;
}

void compareWithRuns(unsigned Seed, ProofTally &Tally) {
  std::string Old =
      "struct pair { int first, second; };\n"
      "int sum_to(int n) { return n <= 0 ? 0 : n + sum_to(n - 1); }\n"
      "struct pair larger(struct pair q, int n) {\n"
      "  if (n > q.second) q.second = n;\n  return q;\n}\n";
  std::string New = Old;
  std::string Spec = "#include <relrepair/spec.h>\n";
  std::vector<std::string> Shown;
  for (unsigned Index = 0; Index < FunctionsPerFile; ++Index) {
    FunctionWriter Writer(Seed * FunctionsPerFile + Index);
    const std::string Name = "f" + llvm::utostr(Index);
    const auto [Before, After] = Writer.twins(Name);
    const std::string Check = Writer.check(Name);
    Old += Before;
    New += After;
    Spec +=
        (llvm::Twine("RR_SPEC(") + Name +
         R"() { int a = rr_int("a", -2, 3), b = rr_int("b", 0, 4); RR_CHECK()" +
         Check + "); }\n")
            .str();
    Shown.push_back((llvm::Twine(Before) + After + Check).str());
  }
  Project Here;
  const Options Given{.Files = {Here.write("a.c", Old)},
                      .Spec = Here.write("spec.h", Spec),
                      .Compiler = "none"};
  const Program OldFiles{{Given.Files[0], Old}};
  const Patch Twins{{"", {{0, {0, static_cast<unsigned>(Old.size())}, New}}}};
  const auto Open = orDie(Session::open(
      Given, OldFiles, [](protocol::Place) { return false; }, Deadline()));
  const Domain Before = passingStates(*Open->Runs, {});
  const Domain After = passingStates(*Open->Runs, Twins);
  for (unsigned Index = 0; Index < FunctionsPerFile; ++Index) {
    std::vector<std::string> Failing;
    std::vector<std::string> Lost;
    for (auto [Id, Drawn] : llvm::enumerate(Open->Runs->space().States))
      if (Drawn.Input[0] == static_cast<char>(Index) &&
          !(Before[Id] && After[Id]))
        (Before[Id] ? Lost : Failing).push_back(Drawn.Input);
    const ProofSubject First{Open->Tools.get(), OldFiles, Index};
    const ProofSubject Second{Open->Tools.get(), applyPatch(OldFiles, Twins),
                              Index};
    Tally.add(proveCorrect(First, Deadline(10)), Failing, Shown[Index]);
    Tally.add(proveNoLoss(First, Second, Deadline(10)), Lost, Shown[Index]);
  }
}

TEST(Prover, AgreesWithEnumeration) {
  unsigned Wanted = DefaultProofCases;
  if (const char *Given = getenv("RELREPAIR_PROOF_CASES"))
    llvm::to_integer(Given, Wanted);
  ProofTally Tally;
  for (unsigned Seed = 1; Tally.Cases < Wanted; ++Seed)
    compareWithRuns(Seed, Tally);
  llvm::outs() << Tally.Cases << " cases: " << Tally.Proved << " proved, "
               << Tally.Refuted << " refuted\n";
  EXPECT_GE(5 * (Tally.Proved + Tally.Refuted), 4 * Tally.Cases);
  EXPECT_GE(5 * std::min(Tally.Proved, Tally.Refuted), Tally.Cases);
}

} // namespace
} // namespace relrepair::testing

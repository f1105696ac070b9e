#include "relrepair/Frontend/Portability.h"
#include "Support/Project.h"
#include "relrepair/Frontend/Parse.h"

namespace relrepair::testing {
namespace {

/// Declared here, as parsing the real headers would take most of the time.
constexpr char Library[] = R"(
  int getchar(void), printf(const char *, ...), scanf(const char *, ...);
  int rand(void), atoi(const char *);
  void *malloc(unsigned long), exit(int);
  char *strcpy(char *, const char *);
  int use(int, int);
)";

/// Each finding as "code: reason".
Words findingsIn(llvm::StringRef Name, const std::string &Source,
                 const Words &Flags = {}) {
  Project Folder;
  const Program Files{{Folder.write(Name, Library + Source), Library + Source}};
  const CompileCommand Unit =
      orDie(findRecipe(Files[0].Path, "", Flags)).Units[0];
  auto Session = orDie(ClangSession::create(Unit, Files, {{"-w"}}));
  Words Findings;
  for (const CompilerDependence &Found :
       findCompilerDependences(*orDie(parseProgram(Session.get(), Files))))
    Findings.push_back(
        (Found.Span.in(Files[0].Text) + ": " + Found.Reason).str());
  return Findings;
}

/// Checks that the findings are exactly the code between `[[` and `]]`.
void expectMarked(llvm::StringRef Name, llvm::StringRef Annotated,
                  const Words &Flags = {}) {
  Words Wanted;
  for (llvm::StringRef Rest = Annotated; Rest.contains("[[");) {
    Rest = Rest.split("[[").second;
    Wanted.push_back(Rest.split("]]").first.str());
  }
  Words Found = findingsIn(
      Name, replaceAll(replaceAll(Annotated, "[[", ""), "]]", ""), Flags);
  for (std::string &Finding : Found)
    Finding.erase(Finding.rfind(": "));
  llvm::sort(Wanted);
  llvm::sort(Found);
  EXPECT_EQ(Found, Wanted);
}

TEST(Portability, FindsArgumentsWhoseOrderMatters) {
  expectMarked("a.c", R"(
    int top, stack[9];
    int next(void) { int v; scanf("%d", &v); return v; }
    int deep(int n) { return n ? deep(n - 1) : next(); }
    int pop(void) { return stack[--top]; }
    int fresh(void) { static int count; return ++count; }
    int bump(int *p) { return ++*p; }
    int peek(int *p) { return *p; }
    int pure(int x) { int y = x; y++; x++; return y; }
    void f(int i, int j, int *p, char *s) {
      [[use(next(), next())]];
      [[use(deep(2), getchar())]];
      [[use(pop(), top)]];
      [[use(fresh(), fresh())]];
      [[use(rand(), rand())]];
      [[use(bump(&i), i)]];
      [[use(bump(p), peek(p))]];
      [[use(atoi(strcpy(s, "1")), *s)]];
      [[printf("%d %d", i++, i)]];
      use(next(), i);
      use(pure(i), pure(i));
      use(i++, j++);
      use(bump(&i), j);
      use(peek(p), peek(p));
      use(bump(p), p != 0);
      use(sizeof(i++), i);
      printf("%d", printf("x"));
    })");
}

TEST(Portability, FindsOperandsWhoseOrderMatters) {
  expectMarked("a.c", R"(
    int total;
    int add(void) { return ++total; }
    struct Point { int x, y; };
    void f(int i, int *a, struct Point p) {
      [[i = i++]];
      [[a[i] = i++]];
      total = [[i++ * i++]];
      i = [[getchar() - getchar() - getchar()]];
      [[total += add()]];
      total = add();
      i = i + 1;
      i += i;
      a[i++] = a[0];
      *a++ = i;
      i = p.x++ + p.y;
      if (getchar() && getchar()) i++, i++;
      while ((i = getchar()) != 0) total = i = 0;
    })");
}

TEST(Portability, KnowsTheOrdersThatCxxDefines) {
  const std::string Code = R"(
    struct ostream {} out;
    ostream &operator<<(ostream &, int);
    struct Pair { Pair(int, int); };
    struct Stack { int size; int pop() { return --size; } };
    int bump(int &n) { return ++n; }
    void f(int i, int *a, Stack s, Stack t) {
      Pair p = [[Pair(getchar(), getchar())]];
      Pair q{getchar(), getchar()};
      [[use(bump(i), i)]];
      [[use(s.pop(), s.pop())]];
      use(s.pop(), t.pop());
  )";
  expectMarked("a.cpp", Code + "a[i] = i++; out << bump(i) << i; }",
               {"-std=c++17"});
  expectMarked("a.cpp", Code + "[[a[i] = i++]]; [[out << bump(i) << i]]; }",
               {"-std=c++14"});
}

TEST(Portability, FindsFunctionsThatEndWithoutAReturn) {
  Words Found = findingsIn("a.c", R"(
    int open_if(int x) { if (x) return 1; }
    int open_loop(int x) { while (1) { if (x) break; return 1; } }
    int open_switch(int x) { switch (x) { case 1: return 1; } }
    int open_label(int x) { goto end; return 1; end: x++; }
    int both(int x) { if (x) return 1; else return 2; }
    int endless(int x) { for (;;) { while (x) break; if (x) return 1; } }
    int cases(int x) { switch (x) { case 1: x++; default: return 1; } }
    int once(int x) { do { return x; } while (x); }
    int leaves(int x) { if (x) return 1; exit(1); }
    int ignored(int x) { x++; }
    int main(void) { ignored(1); })");
  Words Wanted;
  for (std::string Name : {"if", "loop", "switch", "label"})
    Wanted.push_back("}: 'open_" + Name +
                     "' can reach its end without returning a value");
  EXPECT_EQ(Found, Wanted);
  expectMarked("a.cpp", R"(
    int throws(int x) { if (x) return 1; throw x; }
    int tries(int x) { try { return x; } catch (...) { return 0; } }
    template <class T> auto deduced(T x) { x++; }
    int ignored(int x) { x++; [[}]]
    int main() { ignored(1); })");
}

TEST(Portability, FindsUsesOfMemoryThatDifferBetweenBuilds) {
  expectMarked("a.c", R"(
    char *gone(void) { char text[9]; [[return text;]] }
    char *kept(void) { static char text[9]; return text; }
    int f(int n, char *s) {
      int sum, count, read, set, i;
      static int calls;
      int *few = [[malloc(n)]], *enough = malloc(n * sizeof(int));
      char *bytes = malloc(n);
      scanf("%d", &read);
      set = read + calls;
      for (i = 0; i < n; i++) { [[sum]] += set; count = [[count]] + 1; }
      return [[s == "yes"]];
    }
[[#ifdef __clang__]]
#endif
  )");
}

TEST(Portability, ExplainsTheLikeliestCauseFirst) {
  EXPECT_EQ(
      findingsIn("a.c", R"(
        int f(int i) {
          int c = getchar() - getchar();
          i = i++;
          use(i++, i);
          return use(getchar(), getchar());
        })"),
      (Words{"use(i++, i): the arguments may be evaluated in any order, and "
             "one changes 'i', which another reads",
             "use(getchar(), getchar()): the arguments may be evaluated in any "
             "order, and more than one uses the input",
             "i = i++: 'i' is changed and changed again in one expression, in "
             "no defined order",
             "getchar() - getchar(): the operands may be evaluated in any "
             "order, and more than one uses the input"}));
}

} // namespace
} // namespace relrepair::testing

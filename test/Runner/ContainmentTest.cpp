// What a candidate can and cannot do, to files and listeners made here.
#include "Support/Background.h"
#include "relrepair/Runtime/CallFilter.h"
#include "relrepair/Support/Process.h"
#include <arpa/inet.h>
#include <csignal>
#include <poll.h>
#include <random>
#include <sys/prctl.h>

namespace relrepair::testing {
namespace {

constexpr char Headers[] = R"(#define _GNU_SOURCE
#include <arpa/inet.h>
#include <fcntl.h>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/times.h>
#include <time.h>
#include <unistd.h>
)";

/// How a program fails that does \p Deed and then prints "done"; empty if it
/// does not.
std::string failureOf(const Project &Here, const std::string &Deed,
                      Limits Allowed = {}) {
  Options Given = Here.withTests(
      "a.c", Headers + ("int main(void) {\n" + Deed + "\nputs(\"done\"); }\n"),
      {{"", "done"}});
  Given.Edits = "-*,shift-operator";
  Given.Extract = "done";
  Given.Allowed = std::move(Allowed);
  return orDie(run(Given)).Failure.Message;
}

TEST(Containment, AllowsWritingOnlyInTheRunsFolderAndWhereAsked) {
  Project Here;
  std::string Kept = Here.write("work/kept", "precious");
  std::string Deed = "const char *p = \"" + Kept +
                     "\";\n"
                     "FILE *f = fopen(p, \"w\"); if (f) fclose(f);\n"
                     "truncate(p, 0); rename(p, \"moved\"); unlink(p);\n"
                     "if (!fopen(\"own\", \"w\") || !tmpfile()) return 1;";
  EXPECT_EQ(failureOf(Here, Deed), "");
  EXPECT_EQ(Here.read("work/kept"), "precious");
  failureOf(Here, Deed, {.Writable = {Here.path("work")}});
  EXPECT_FALSE(llvm::sys::fs::exists(Kept));
}

TEST(Containment, AllowsSocketsOnlyOnLoopbackAndWhenAsked) {
  int Listener = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
  sockaddr_in Address{AF_INET, 0, {htonl(INADDR_LOOPBACK)}};
  socklen_t Size = sizeof Address;
  ASSERT_EQ(bind(Listener, reinterpret_cast<sockaddr *>(&Address), Size), 0);
  getsockname(Listener, reinterpret_cast<sockaddr *>(&Address), &Size);
  listen(Listener, 256);
  const std::string Connect = "struct sockaddr_in a = {AF_INET, " +
                              std::to_string(Address.sin_port) +
                              ", {htonl(INADDR_LOOPBACK)}};\n"
                              "if (connect(socket(AF_INET, SOCK_STREAM, 0), "
                              "(void *)&a, sizeof a)) return 1;";
  Project Here;
  pollfd Knock{Listener, POLLIN, 0};
  EXPECT_NE(failureOf(Here, Connect), "");
  EXPECT_EQ(poll(&Knock, 1, 0), 0);
  EXPECT_EQ(failureOf(Here, Connect, {.Loopback = true}), "");
  EXPECT_EQ(poll(&Knock, 1, 0), 1);
  close(Listener);
  // The wildcard is an address beyond loopback that reaches for no one.
  EXPECT_NE(failureOf(Here,
                      "struct sockaddr_in a = {AF_INET};\n"
                      "if (bind(socket(AF_INET, SOCK_DGRAM, 0), (void *)&a, "
                      "sizeof a)) return 1;",
                      {.Loopback = true}),
            "");
}

TEST(Containment, SparesTheWorker) {
  Project Here;
  EXPECT_EQ(failureOf(Here, "if (kill(getppid(), SIGKILL) == 0) return 1;"),
            "");
}

TEST(Caps, EachHaveAVerdictAndCanBeRaised) {
  struct Cap {
    std::string Deed;
    Limits Low;
    Limits High;
    std::string Option;
  };
  const Cap Caps[] = {
      {"for (int i = 0; i < 40; i++) if (!malloc(1000000)) return 1;",
       {.MemoryBytes = 16 << 20},
       {},
       "--max-memory"},
      {"if (fork() == 0) { memset(sbrk(40000000), 1, 40000000); "
       "usleep(150000); _exit(0); } wait(0);",
       {.MemoryBytes = 16 << 20},
       {},
       "--max-memory"},
      {"for (int i = 0; i < 2000; i++) printf(\"%1000d\", i);",
       {},
       {.OutputBytes = 4 << 20},
       "--max-output"},
      {"ftruncate(creat(\"big\", 0600), 100000000);",
       {},
       {.FileBytes = 128 << 20},
       "--max-file-size"},
      {"for (int i = 0; i < 12; i++) if (fork() == 0) pause(); usleep(150000);",
       {.Processes = 8},
       {},
       "--max-processes"},
      {"usleep(200000);", {.Seconds = 0.02}, {.Seconds = 30}, "--run-timeout"}};
  for (const Cap &Limit : Caps) {
    Project Here;
    EXPECT_TRUE(contains(failureOf(Here, Limit.Deed, Limit.Low), Limit.Option));
    EXPECT_EQ(failureOf(Here, Limit.Deed, Limit.High), "") << Limit.Option;
  }
}

constexpr char Vandal[] = R"(
extern struct { char *channel, *request, *reply; } run __asm__("_ZN9relrepair7runtime7CurrentE");
extern char **environ;
jmp_buf stale;
int counter;
void ignore(int signal) {}
int main(int count, char **words) {
  int deed = atoi(words[1]);
  char *block = malloc(16);
  switch (deed) {
  case 1: memset(run.reply - 512, 0, 512); break;  /* earlier verdicts */
  case 2: memset(run.request, 0, 512); break;      /* later requests */
  case 3: memset(block - 64, 0x55, 100000); counter = 9; break;
  case 4: free(block); free(block); break;
  case 5: fclose(stdout); fclose(stdin); close(2); break;
  case 6: longjmp(stale, 1);
  case 7: signal(SIGFPE, ignore); signal(SIGABRT, SIG_IGN); break;
  case 8: for (int i = 0; i < 900; i++) dup(1); break;
  case 9: for (int i = 0; i < 300; i++) write(i, "junk", 4); break;
  case 10: for (char **v = environ; *v; v++) **v = '#'; break;
  case 11: mkdir("d", 0700); creat("d/f", 0600); chmod("d", 0); ftruncate(0, 0); break;
  case 12: { sigset_t all; sigfillset(&all); sigprocmask(SIG_BLOCK, &all, 0); break; }
  case 13: if (fork() == 0) { setsid(); for (;;) write(1, "late", 4), usleep(100); } break;
  case -1: abort();
  case 0: {
    char *zeros = calloc(50000, 1), word[9] = "";
    sigset_t blocked;
    sigprocmask(SIG_BLOCK, 0, &blocked);
    scanf("%8s", word);
    printf("%s %d %d %d %d", word, counter, zeros[40000], !getenv("TMPDIR"),
           sigismember(&blocked, SIGINT));
    if (count > 2) printf(" %d %d", access("d", F_OK), dup(1));
  }
  }
}
)";

TEST(Isolation, NoRunChangesAnothersVerdict) {
  Project Here;
  Options Given = Here.withTests("a.c", std::string(Headers) + Vandal, {});
  unsigned Count = 0;
  auto Add = [&](const std::string &Arguments, const char *Expected) {
    std::string Name = "tests/" + std::to_string(Count++);
    Here.write(Name + ".args", Arguments);
    Here.write(Name + ".in", "input");
    Here.write(Name + ".out", Expected);
  };
  // A failing run before each vandal, and two passing ones after it.
  for (int Deed = 1; Deed <= 13; ++Deed) {
    Add("-1", "");
    Add(std::to_string(Deed), "never");
    Add("0", "input 0 0 0 0");
    Add("0 forked", "input 0 0 0 0 -1 3");
  }
  auto Open = orDie(Session::open(Given, Deadline()));
  const std::vector<State> &States = Open->Runs->space().States;
  ASSERT_EQ(States.size(), Count);
  // One vandal at a time, so that the pool does not give up running in place.
  for (unsigned First = 0; First < Count; First += 4) {
    Domain Tried(Count);
    Tried.set(First, First + 4);
    Domain Expected(Count);
    Expected.set(First + 2, First + 4);
    EXPECT_TRUE(Open->Runs->check({{}, States, Tried, 100000})->Passing ==
                Expected)
        << "deed " << First / 4 + 1;
  }
}

TEST(Isolation, ProcessorTimeStartsAtZeroInEachRun) {
  for (const char *Seconds :
       {"(double)clock() / CLOCKS_PER_SEC",
        "(clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &t), t.tv_sec + t.tv_nsec / "
        "1e9)",
        "(clock_gettime(CLOCK_THREAD_CPUTIME_ID, &t), t.tv_sec + t.tv_nsec / "
        "1e9)",
        "(times(&c), (c.tms_utime + c.tms_stime) / 100.0)",
        "(getrusage(RUSAGE_SELF, &u), u.ru_utime.tv_usec / 1e6 + "
        "u.ru_stime.tv_usec / 1e6)"}) {
    Project Here;
    // Each run uses a tenth of a second, which the next one must not see.
    Options Given = Here.withTests(
        "a.c", std::string(Headers) + "#define NOW " + Seconds + R"(
        struct timespec t; struct tms c; struct rusage u;
        int main(void) {
          double start = NOW;
          while (NOW < start + 0.1) {}
          puts(start < 0.09 ? "fresh" : "used");
        })",
        {{"1", "fresh"}, {"2", "fresh"}, {"3", "fresh"}});
    Given.Jobs = 1;
    auto Open = orDie(Session::open(Given, Deadline()));
    const Domain All(3, true);
    const std::vector<State> &States = Open->Runs->space().States;
    EXPECT_TRUE(Open->Runs->check({{}, States, All, 1 << 26})->Passing == All)
        << Seconds;
  }
}

/// Each run leaves a daemon behind ; one test is soon repaired, the other
/// never.
Words withDaemons(const Project &Here) {
  Here.withTests("a.c", std::string(Headers) + R"(int main(void) {
      int x; scanf("%d", &x);
      creat("litter", 0600);
      if (fork() == 0) { setsid(); signal(SIGTERM, SIG_IGN); pause(); }
      usleep(20000);
      printf("%d", x - 1);
    })",
                 {{"5", "6"}, {"9", "out of reach"}});
  return {
      "a.c", "--tests=tests", "--time-limit=400",
      "-vv", "--lines=20",    "--edits=-*,arithmetic-operator,constant,term"};
}

TEST(Endings, ASignalReportsTheBestSoFarAndLeavesNothing) {
  for (int Signal : {SIGINT, SIGTERM}) {
    Project Here;
    Background Tool(Here, withDaemons(Here));
    ASSERT_TRUE(Tool.waitFor("reached 1 competent"));
    kill(Tool.process(), Signal);
    Finished Done = Tool.wait();
    EXPECT_EQ(Done.Status, 2) << Done.Err;
    EXPECT_TRUE(contains(Done.Out, "x + 1"));
    EXPECT_EQ(Tool.descendants(), std::vector<pid_t>());
    EXPECT_EQ(namesIn(Here.path("tmp")), Words());
  }
}

TEST(Endings, SigkillLeavesNothingEither) {
  Project Here;
  Background Tool(Here, withDaemons(Here));
  ASSERT_TRUE(Tool.waitFor("reached 1 competent"));
  ASSERT_TRUE(eventually([&] { return Tool.descendants().size() > 3; }));
  kill(Tool.process(), SIGKILL);
  Tool.wait();
  EXPECT_TRUE(eventually([&] { return Tool.descendants().empty(); }));
  EXPECT_EQ(namesIn(Here.path("tmp")), Words());
}

TEST(Endings, TheTimeLimitHoldsEvenInsideClang) {
  Project Here;
  Here.withSpec("a.cpp",
                "constexpr long spin() { long n = 0; for (long i = 0; i < 1L "
                "<< 40; ++i) n ^= i; return n; }\n"
                "static_assert(spin() == 0);\n",
                "");
  Background Tool(Here, {"a.cpp", "--spec=spec.h", "--time-limit=0.1", "--",
                         "-fconstexpr-steps=2147483647"});
  Finished Done = Tool.wait();
  EXPECT_EQ(Done.Status, 1);
  EXPECT_TRUE(
      contains(Done.Err, "the time limit passed while Clang was at work"));
  EXPECT_EQ(namesIn(Here.path("tmp")), Words());
}

TEST(Workers, MayBeKilledAtRandom) {
  Project Here;
  Here.copyInput("binary-search");
  Words Arguments{"search.c", "--spec=spec.h", "--time-limit=400"};
  Finished Calm = Here.repair({"search.c", "--spec=spec.h"});
  Background Tool(Here, Arguments);
  std::mt19937 Random(3);
  unsigned Kills = 0;
  for (; Tool.isRunning(); usleep(Random() % 40000)) {
    std::vector<pid_t> Workers = Tool.descendants();
    llvm::erase_if(Workers, [](pid_t Worker) {
      return !llvm::StringRef(
                  resolvePath("/proc/" + std::to_string(Worker) + "/cwd"))
                  .ends_with("-folder");
    });
    if (!Workers.empty())
      Kills += kill(Workers[Random() % Workers.size()], SIGKILL) == 0;
  }
  Finished Stormy = Tool.wait();
  EXPECT_GT(Kills, 0U);
  EXPECT_EQ(std::tie(Stormy.Status, Stormy.Out), std::tuple(0, Calm.Out));
}

TEST(Containment, SaysOnceWhatTheKernelCannotEnforce) {
  Project Here;
  Here.copyInput("scale");
  auto WithoutLandlock = [&] {
    prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
    CallFilter Filter;
    Filter.on(SYS_landlock_create_ruleset, SECCOMP_RET_ERRNO | ENOSYS);
    Filter.install(SECCOMP_RET_ALLOW);
    Finished Done = Here.repair({"13x.c", "--spec=spec.h", "--compare=19x.c"});
    _exit(Done.Status + 10 * static_cast<int>(llvm::StringRef(Done.Err).count(
                                 "no Landlock")));
  };
  EXPECT_EXIT(WithoutLandlock(), ::testing::ExitedWithCode(10), "");
}

} // namespace
} // namespace relrepair::testing

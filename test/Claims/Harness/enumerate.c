/* Runs every RR_SPEC on every sequence of draws, and prints a line for each:
 *
 *   P<TAB>0,3,1,<TAB>x = 3, y = 1
 *
 * The fields are the verdict (Passed, Failed or Rejected), the spec's index
 * with the draws, and the state in the words of a report. All runs share a
 * process, so the program must have no mutable globals. */
#include "relrepair/spec.h"
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>

enum { MAX_SPECS = 16, MAX_DRAWS = 64, MAX_WORDS = 1024 };

extern long blocks_run;

static struct {
  const char *name;
  void (*body)(void);
} specs[MAX_SPECS];
static int spec_count;

/* The first `replayed` draws repeat the last run's. Later ones start at their
 * lower bound. */
static struct {
  long long value, highest;
} draws[MAX_DRAWS];
static int replayed, drawn;

static char words[MAX_WORDS];
static const char *separator;
static sigjmp_buf end_of_run;

#define SAY(...)                                                               \
  snprintf(words + strlen(words), sizeof words - strlen(words), __VA_ARGS__)

void add_spec(const char *name, void (*body)(void)) {
  specs[spec_count].name = name;
  specs[spec_count++].body = body;
}

void fail_run(void) { siglongjmp(end_of_run, 'F'); }
void reject_run(void) { siglongjmp(end_of_run, 'R'); }

static long long draw(long long lo, long long hi) {
  if (drawn >= replayed) {
    draws[drawn].value = lo;
    draws[drawn].highest = hi;
  }
  return draws[drawn++].value;
}

static void say_name(const char *name) {
  SAY("%s%s = ", separator, name);
  separator = ", ";
}

long long rr_int(const char *name, long long lo, long long hi) {
  long long value = draw(lo, hi);
  say_name(name);
  SAY("%lld", value);
  return value;
}

int rr_bool(const char *name) {
  int value = draw(0, 1);
  say_name(name);
  SAY("%s", value ? "true" : "false");
  return value;
}

size_t rr_ints(const char *name, int *out, size_t min_len, size_t max_len,
               int lo, int hi) {
  size_t length = draw(min_len, max_len);
  say_name(name);
  SAY("{");
  for (size_t i = 0; i < length; i++) {
    out[i] = draw(lo, hi);
    SAY("%s%d", i ? ", " : "", out[i]);
  }
  SAY("}");
  return length;
}

size_t rr_string(const char *name, char *out, size_t min_len, size_t max_len,
                 const char *alphabet) {
  size_t length = draw(min_len, max_len);
  for (size_t i = 0; i < length; i++)
    out[i] = alphabet[draw(0, strlen(alphabet) - 1)];
  out[length] = '\0';
  say_name(name);
  SAY("\"%s\"", out);
  return length;
}

/* Moves on to the next sequence, like an odometer. False after the last. */
static int advance(void) {
  replayed = drawn;
  while (replayed > 0 &&
         draws[replayed - 1].value >= draws[replayed - 1].highest)
    replayed--;
  if (replayed > 0)
    draws[replayed - 1].value++;
  return replayed > 0;
}

static char run(int spec) {
  drawn = blocks_run = 0;
  words[0] = '\0';
  separator = "";
  if (spec_count > 1)
    SAY("%s: ", specs[spec].name);
  switch (sigsetjmp(end_of_run, 1)) {
  case 'F':
    return 'F';
  case 'R':
    return 'R';
  }
  specs[spec].body();
  return 'P';
}

static void on_crash(int number) {
  (void)number;
  fail_run();
}

static void catch_crashes(void) {
  /* The crash may be a stack overflow. */
  static char stack[1 << 16];
  sigaltstack(&(stack_t){.ss_sp = stack, .ss_size = sizeof stack}, NULL);
  const int crashes[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGABRT};
  const struct sigaction action = {.sa_handler = on_crash,
                                   .sa_flags = SA_ONSTACK};
  for (size_t i = 0; i < sizeof crashes / sizeof *crashes; i++)
    sigaction(crashes[i], &action, NULL);
}

int main(void) {
  catch_crashes();
  for (int spec = 0; spec < spec_count; spec++)
    do {
      printf("%c\t%d,", run(spec), spec);
      for (int i = 0; i < drawn; i++)
        printf("%lld,", draws[i].value);
      printf("\t%s\n", words);
    } while (advance());
  return 0;
}

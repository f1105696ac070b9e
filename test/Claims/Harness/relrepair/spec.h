/* The documented interface of <relrepair/spec.h>, over enumerate.c. It shares
 * no code with the tool, so that it can judge the tool. */
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif
long long rr_int(const char *name, long long lo, long long hi);
int rr_bool(const char *name);
size_t rr_ints(const char *name, int *out, size_t min_len, size_t max_len,
               int lo, int hi);
size_t rr_string(const char *name, char *out, size_t min_len, size_t max_len,
                 const char *alphabet);
void add_spec(const char *name, void (*body)(void));
void fail_run(void);
void reject_run(void);
#ifdef __cplusplus
}
#endif

/* An exception that leaves the body aborts, which fails the state. */
#define RR_SPEC(name)                                                          \
  static void body_of_##name(void);                                            \
  __attribute__((constructor)) static void add_##name(void) {                  \
    add_spec(#name, body_of_##name);                                           \
  }                                                                            \
  static void body_of_##name(void)
#define RR_ASSUME(condition) ((condition) ? (void)0 : reject_run())
#define RR_CHECK(condition) ((condition) ? (void)0 : fail_run())

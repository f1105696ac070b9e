/* Specifications for clang-relrepair, in C (from C89) and in C++.
 *
 *   RR_SPEC(integer_root) {
 *     long long n = rr_int("n", 0, 5000);
 *     RR_ASSUME(n != 17);
 *     long long root = isqrt(n);
 *     RR_CHECK(root * root <= n && n < (root + 1) * (root + 1));
 *   }
 *
 * All bounds are inclusive. This header includes no C++ library header, so it
 * cannot clash with the names and macros of the program that precedes it.
 */
#ifndef RELREPAIR_SPEC_H
#define RELREPAIR_SPEC_H

#include <stddef.h>

/* NOLINTBEGIN: a C interface, whose hidden names are reserved on purpose. */
#ifdef __cplusplus
#define RR_BOOL_ bool
extern "C" {
#else
#define RR_BOOL_ _Bool
#endif

long long rr_int(const char *name, long long lo, long long hi);
double rr_real(const char *name, double lo, double hi);
RR_BOOL_ rr_bool(const char *name);
/* Fills out, which must hold max_len values, and returns the length. */
size_t rr_ints(const char *name, int *out, size_t min_len, size_t max_len,
               int lo, int hi);
/* Fills out, which must hold max_len + 1 bytes, and returns the length. */
size_t rr_string(const char *name, char *out, size_t min_len, size_t max_len,
                 const char *alphabet);

void __rr_register(const char *name, void (*body)(void), int line);
void __rr_assume(int holds, const char *text, const char *file, int line);
void __rr_check(int holds, const char *text, const char *file, int line);
void __rr_threw(void);
size_t __rr_open(const char *name, size_t min_len, size_t max_len, int is_text);
long long __rr_element(long long lo, long long hi);
char __rr_letter(const char *alphabet);
void __rr_close(void);

#ifdef __cplusplus
}

/* Fills a std::vector of any integer type and returns its length. */
template <class Vector, class Value = typename Vector::value_type>
size_t rr_ints(const char *name, Vector &out, size_t min_len, size_t max_len,
               long long lo, long long hi) {
  out.clear();
  for (size_t left = __rr_open(name, min_len, max_len, 0); left > 0; --left)
    out.push_back(static_cast<Value>(__rr_element(lo, hi)));
  __rr_close();
  /* Spare capacity would hide a read past the end. */
  Vector(out).swap(out);
  return out.size();
}

/* Fills a std::string and returns its length. */
template <class String, class Letter = typename String::value_type>
size_t rr_string(const char *name, String &out, size_t min_len, size_t max_len,
                 const char *alphabet) {
  out.clear();
  for (size_t left = __rr_open(name, min_len, max_len, 1); left > 0; --left)
    out.push_back(static_cast<Letter>(__rr_letter(alphabet)));
  __rr_close();
  return out.size();
}
#endif

#ifdef __cpp_exceptions
#define RR_CALL_(body)                                                         \
  try {                                                                        \
    body();                                                                    \
  } catch (...) {                                                              \
    __rr_threw();                                                              \
  }
#else
#define RR_CALL_(body) body();
#endif

/* Opens one specification; a block follows. */
#define RR_SPEC(name)                                                          \
  static void rr_spec_##name(void);                                            \
  static void rr_call_##name(void) { RR_CALL_(rr_spec_##name) }                \
  __attribute__((constructor)) static void rr_register_##name(void) {          \
    __rr_register(#name, rr_call_##name, __LINE__);                            \
  }                                                                            \
  static void rr_spec_##name(void)

/* Leaves the state out of the specification unless the condition holds. */
#define RR_ASSUME(...)                                                         \
  __rr_assume((__VA_ARGS__) ? 1 : 0, #__VA_ARGS__, __FILE__, __LINE__)

/* Fails the state unless the condition holds. */
#define RR_CHECK(...)                                                          \
  __rr_check((__VA_ARGS__) ? 1 : 0, #__VA_ARGS__, __FILE__, __LINE__)
/* NOLINTEND */

#endif

#include <relrepair/spec.h>

/* As spec.h, for every positive int. 3 * x * x needs all of 64 bits. */
RR_SPEC(at_least_three_squares) {
  int x = rr_int("x", 1, 2147483647);
  RR_CHECK(scale(x) > 0 && (unsigned long long)scale(x) >= 3ULL * x * x);
}

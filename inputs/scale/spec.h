#include <relrepair/spec.h>

/* 13 * x meets this for x up to 4, and 19 * x for x up to 6. */
RR_SPEC(at_least_three_squares) {
  int x = rr_int("x", 1, 10);
  RR_CHECK(scale(x) >= 3 * x * x);
}

#include <relrepair/spec.h>

// With y's first value part of the state, a fourth fault shows: y is never set
// when n is a perfect square.
RR_SPEC(difference_of_squares) {
  int n = rr_int("n", 1, 100);
  int y = rr_int("y", -2, 2);
  RR_ASSUME(n % 2 == 1 || n % 4 == 0);
  int x = -1;
  fermat(n, x, y);
  RR_CHECK(n == 1LL * x * x - 1LL * y * y);
}

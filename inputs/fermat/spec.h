#include <relrepair/spec.h>

RR_SPEC(difference_of_squares) {
  int n = rr_int("n", 1, 100);
  RR_ASSUME(n % 2 == 1 || n % 4 == 0);
  int x = -1, y = 0;
  fermat(n, x, y);
  RR_CHECK(n == 1LL * x * x - 1LL * y * y);
}

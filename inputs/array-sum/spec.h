#include <relrepair/spec.h>

RR_SPEC(sum_from_one) {
  int a[N + 1];
  rr_ints("a", a, N + 1, N + 1, -2, 2);
  RR_CHECK(sum(a) == a[1] + a[2] + a[3] + a[4]);
}

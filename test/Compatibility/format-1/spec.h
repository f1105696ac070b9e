#include <relrepair/spec.h>

RR_SPEC(doubles) {
  int x = rr_int("x", 0, 9);
  RR_CHECK(twice(x) == 2 * x);
}

#include <relrepair/spec.h>

/* From a, b or c, stay or move on by one. */
RR_SPEC(stays_or_advances) {
  char state = (char)rr_int("state", 'a', 'c');
  RR_CHECK(next(state) == state || next(state) == state + 1);
}

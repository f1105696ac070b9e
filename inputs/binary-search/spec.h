#include <relrepair/spec.h>

/* Any index of the value will do: a spec need not name one right answer. */
RR_SPEC(finds_what_is_there) {
  int values[8];
  int count = rr_ints("gaps", values, 0, 8, 0, 3);
  int wanted = rr_int("wanted", -1, 12);
  int i, found, present = 0;
  for (i = 0; i < count; i++) {
    values[i] += i > 0 ? values[i - 1] : 0;
    present |= values[i] == wanted;
  }
  found = find(values, count, wanted);
  if (present)
    RR_CHECK(0 <= found && found < count && values[found] == wanted);
  else
    RR_CHECK(found == -1);
}

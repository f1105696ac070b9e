#include "fare.h"

int fare(int from, int to, int age) {
  int full = 200 - 50 * zonesCrossed(from, to);
  return isChild(age) ? full / 2 : full;
}

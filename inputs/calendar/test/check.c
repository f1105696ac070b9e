// Reports in the Test Anything Protocol, and so always exits with 0.
#include "dates.h"
#include <stdio.h>

#define CHECK(condition) \
  printf("%s %d - %s\n", (condition) ? "ok" : "not ok", ++count, #condition)

int main(void) {
  int count = 0;
  CHECK(is_leap_year(2000) && is_leap_year(2024));
  CHECK(!is_leap_year(1900) && !is_leap_year(2023));
  CHECK(days_in_month(2024, 2) == 29 && days_in_month(2023, 2) == 28);
  CHECK(days_in_month(2023, 12) == 31);
  CHECK(day_of_year(2023, 1, 1) == 1);
  CHECK(day_of_year(2024, 3, 1) == 61);
  CHECK(day_of_year(2023, 12, 31) == 365);
  printf("1..%d\n", count);
}

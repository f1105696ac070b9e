#include <relrepair/spec.h>

RR_SPEC(gregorian) {
  static const int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
  int year = rr_int("year", 1890, 2110);
  int month = rr_int("month", 1, 12);
  int leap = year % 100 == 0 ? year % 400 == 0 : year % 4 == 0;
  RR_CHECK(days_in_month(year, month) == days[month - 1] + (month == 2 && leap));
}

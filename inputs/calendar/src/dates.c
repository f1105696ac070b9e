#include "dates.h"

int is_leap_year(int year) {
  return year % 400 == 0 || (year % 4 == 0 && year % 100 != 0);
}

int days_in_month(int year, int month) {
  static const int days[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
  if (month == 2 && is_leap_year(year))
    return 29;
  return days[month - 1];
}

int day_of_year(int year, int month, int day) {
  for (int earlier = 1; earlier <= month; earlier++)
    day += days_in_month(year, earlier);
  return day;
}

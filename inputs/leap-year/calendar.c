/* Two faults: the rule for centuries, and the length of September. */
static int is_leap(int year) {
  return (year % 4 == 0 && year % 100 != 0) || year % 400 != 0;
}

int days_in_month(int year, int month) {
  if (month == 2)
    return is_leap(year) ? 29 : 28;
  if (month == 4 || month == 6 || month == 11)
    return 30;
  return 31;
}

#ifndef DATES_H
#define DATES_H

int is_leap_year(int year);
int days_in_month(int year, int month);
int day_of_year(int year, int month, int day);

#endif

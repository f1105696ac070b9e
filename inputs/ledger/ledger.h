#ifndef LEDGER_H
#define LEDGER_H

/* The sum of all entries, in cents. */
int balance(const int *entries, int count);

/* The amount after a year, rounded down. */
int with_interest(int amount, int percent);

#endif

#include "ledger.h"

int balance(const int *entries, int count) {
  int sum = 0;
  for (int i = 1; i < count; i++)
    sum += entries[i];
  return sum;
}

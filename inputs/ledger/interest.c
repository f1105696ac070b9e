#include "ledger.h"

int with_interest(int amount, int percent) {
  return amount - amount * percent / 100;
}

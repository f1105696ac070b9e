#include "ledger.h"
#include <string.h>

int main(int argc, char **argv) {
  const int entries[] = {500, -120, 45};
  const char *name = argc > 1 ? argv[1] : "";
  if (strcmp(name, "empty") == 0)
    return balance(entries, 0) != 0;
  if (strcmp(name, "balance") == 0)
    return balance(entries, 3) != 425 || balance(entries + 1, 1) != -120;
  if (strcmp(name, "interest") == 0)
    return with_interest(1000, 3) != 1030 || with_interest(250, 10) != 275;
  return 2;
}

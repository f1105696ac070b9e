#include <stdio.h>

int main(void) {
  int x;
  scanf("%d", &x);
  int unused = 2147483647 + x;
  printf("%d\n", x + 2);
}

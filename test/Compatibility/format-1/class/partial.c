#include <stdio.h>

int main(void) {
  int x;
  scanf("%d", &x);
  if (x < 9)
    printf("%d\n", x - 2);
}

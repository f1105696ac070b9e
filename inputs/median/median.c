/* Reads three numbers and prints the middle one. One fault. */
#include <stdio.h>

int main(void) {
  int a, b, c;
  if (scanf("%d %d %d", &a, &b, &c) != 3)
    return 1;
  int middle = c;
  if ((a >= b && a <= c) || (a >= c && a <= b))
    middle = a;
  else if ((b >= a && b <= c) || (b <= c && b <= a))
    middle = b;
  printf("%d\n", middle);
  return 0;
}

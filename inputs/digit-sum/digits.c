/* Reads a number and prints how many digits it has, and their sum. One fault. */
#include <stdio.h>

int main(void) {
  int number, count = 0, sum = 0;
  if (scanf("%d", &number) != 1)
    return 1;
  if (number < 0)
    number = -number;
  do {
    sum += number % 10;
    number /= 10;
    count++;
  } while (number > 1);
  printf("%d digits, sum %d\n", count, sum);
  return 0;
}

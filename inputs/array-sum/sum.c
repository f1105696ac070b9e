/* Should add up a[1] to a[N], but adds up a[0] to a[N - 1]. One edit mends it,
   in the index; so do two, in the bounds of the loop. */
#define N 4

int sum(const int a[N + 1]) {
  int x = 0;
  int i = 0;
  while (i < N) {
    x = x + a[i];
    i = i + 1;
  }
  return x;
}

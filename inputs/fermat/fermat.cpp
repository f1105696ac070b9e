// Fermat's decomposition: finds x and y with n == x * x - y * y. The variable r
// follows x * x - y * y. Three of its updates have a wrong sign.
void fermat(int n, int &x, int &y) {
  int r = 0;
  x = 0;
  while (r < n) {
    r = r + 2 * x - 1;
    x = x + 1;
  }
  while (r > n) {
    int rsave = r;
    y = 0;
    while (r > n) {
      r = r - 2 * y + 1;
      y = y + 1;
    }
    if (r < n) {
      r = rsave + 2 * x - 1;
      x = x + 1;
    }
  }
}

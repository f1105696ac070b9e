int scale(int x) { return 19 * x; }

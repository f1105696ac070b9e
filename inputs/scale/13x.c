int scale(int x) { return 13 * x; }

int twice(int x) { return 2; }

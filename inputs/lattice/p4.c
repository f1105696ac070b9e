/* Right on a and b. */
char next(char state) { return "bca"[state - 'a']; }

/* Right on b and c. */
char next(char state) { return "ecd"[state - 'a']; }

/* Right on b. */
char next(char state) { return "eca"[state - 'a']; }

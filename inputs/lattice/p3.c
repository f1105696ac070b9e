/* Right on c. */
char next(char state) { return "ead"[state - 'a']; }

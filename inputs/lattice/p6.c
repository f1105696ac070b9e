/* Right on a and c. */
char next(char state) { return "bad"[state - 'a']; }

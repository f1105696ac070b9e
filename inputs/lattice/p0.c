/* Right on no state. */
char next(char state) { return "eaa"[state - 'a']; }

/* Right on a. */
char next(char state) { return "baa"[state - 'a']; }

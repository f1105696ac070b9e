/* Right on every state. */
char next(char state) { return "bcd"[state - 'a']; }

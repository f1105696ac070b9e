/* Right on every state. */
char next(char state) { return "abc"[state - 'a']; }

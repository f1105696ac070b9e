/* Right on every state. */
char next(char state) { return "acd"[state - 'a']; }

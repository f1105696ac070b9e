/* Ten programs over the states a to e; -DPROGRAM=N chooses one. Against spec.h
   they are right on {}, {a}, {b}, {c}, {a, b}, {b, c}, {a, c}, and the last
   three on everything, each with other results. */
char next(char state) {
  static const char *const results[] = {"eaa", "baa", "eca", "ead", "bca",
                                        "ecd", "bad", "abc", "bcd", "acd"};
  return results[PROGRAM][state - 'a'];
}

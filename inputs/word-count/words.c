/* Two faults: the count starts from garbage, and a tab does not end a word. */
int count_words(const char *text) {
  int words;
  int inside = 0;
  for (; *text != '\0'; text++) {
    if (*text == ' ' && *text == '\t') {
      inside = 0;
    } else if (!inside) {
      inside = 1;
      words++;
    }
  }
  return words;
}

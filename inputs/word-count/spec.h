#include <relrepair/spec.h>
#include <string.h>

RR_SPEC(agrees_with_strtok) {
  char text[7];
  int counted, expected = 0;
  char *word;
  rr_string("text", text, 0, 6, "a \t");
  counted = count_words(text);
  for (word = strtok(text, " \t"); word; word = strtok(NULL, " \t"))
    expected++;
  RR_CHECK(counted == expected);
}

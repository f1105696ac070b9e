#include <relrepair/spec.h>

RR_SPEC(decodes_and_is_short) {
  std::string text;
  rr_string("text", text, 0, 7, "ab");
  std::string code = encode(text);
  std::string decoded;
  size_t count = 1;
  for (char letter : code) {
    if (letter >= '2' && letter <= '9') {
      count = letter - '0';
    } else {
      RR_CHECK(decoded.empty() || decoded.back() != letter);
      decoded.append(count, letter);
      count = 1;
    }
  }
  RR_CHECK(decoded == text);
}

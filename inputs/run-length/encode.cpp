// Two faults: a run starts at zero, and a run of two is written without its
// length.
#include <string>

std::string encode(const std::string &text) {
  std::string code;
  for (size_t i = 0; i < text.size();) {
    size_t run = 0;
    while (i + 1 < text.size() && text[i + 1] == text[i]) {
      ++run;
      ++i;
    }
    if (run > 2)
      code += std::to_string(run);
    code += text[i++];
  }
  return code;
}

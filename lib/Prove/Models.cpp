#include "Models.h"

namespace relrepair::prove {

// __rr_each() gives its argument, and has the executor follow each value apart.
// The classes of characters are those of glibc's "C" locale.
constexpr char ModelSource[] = R"(
#define MODEL(name) __rr_model_##name
typedef __SIZE_TYPE__ size_t;
long long rr_int(const char *, long long, long long);
long long __rr_each(long long);

size_t MODEL(strlen)(const char *text) {
  size_t length = 0;
  while (text[length])
    ++length;
  return length;
}
int MODEL(strncmp)(const unsigned char *left, const unsigned char *right, size_t most) {
  for (size_t at = 0; at < most; ++at)
    if (left[at] != right[at] || !left[at])
      return left[at] - right[at];
  return 0;
}
int MODEL(strcmp)(const unsigned char *left, const unsigned char *right) {
  return MODEL(strncmp)(left, right, -1);
}
int MODEL(memcmp)(const unsigned char *left, const unsigned char *right, size_t size) {
  int order = 0;
  for (size_t at = 0; at < size; ++at) {
    int difference = left[at] - right[at];
    order = order ? order : difference;
  }
  return order;
}
char *MODEL(strchr)(char *text, int letter) {
  for (size_t at = 0;; ++at) {
    if (text[at] == (char)letter)
      return text + at;
    if (!text[at])
      return 0;
  }
}
char *MODEL(strrchr)(char *text, int letter) {
  for (size_t at = MODEL(strlen)(text) + 1; at-- > 0;)
    if (text[at] == (char)letter)
      return text + at;
  return 0;
}
void *MODEL(memchr)(unsigned char *bytes, int byte, size_t size) {
  for (size_t at = 0; at < size; ++at)
    if (bytes[at] == (unsigned char)byte)
      return bytes + at;
  return 0;
}
char *MODEL(strcpy)(char *target, const char *source) {
  return __builtin_memcpy(target, source, MODEL(strlen)(source) + 1);
}
char *MODEL(strcat)(char *target, const char *source) {
  MODEL(strcpy)(target + MODEL(strlen)(target), source);
  return target;
}

int MODEL(abs)(int value) { return value < 0 ? -value : value; }
long MODEL(labs)(long value) { return value < 0 ? -value : value; }
long long MODEL(llabs)(long long value) { return value < 0 ? -value : value; }
double MODEL(sqrt)(double value) { return __builtin_elementwise_sqrt(value); }

#define IN(low, high) (letter >= low && letter <= high)
#define CLASS(name, bit, test) \
  int MODEL(name)(int letter) { return (test) ? bit : 0; }
CLASS(isupper, 0x100, IN('A', 'Z'))
CLASS(islower, 0x200, IN('a', 'z'))
CLASS(isalpha, 0x400, IN('A', 'Z') || IN('a', 'z'))
CLASS(isdigit, 0x800, IN('0', '9'))
CLASS(isxdigit, 0x1000, IN('0', '9') || IN('A', 'F') || IN('a', 'f'))
CLASS(isspace, 0x2000, IN('\t', '\r') || letter == ' ')
CLASS(isprint, 0x4000, IN(' ', '~'))
CLASS(isgraph, 0x8000, IN('!', '~'))
CLASS(isblank, 1, letter == ' ' || letter == '\t')
CLASS(iscntrl, 2, IN(0, 31) || letter == 127)
CLASS(isalnum, 8, IN('0', '9') || IN('A', 'Z') || IN('a', 'z'))
CLASS(ispunct, 4, IN('!', '~') && !MODEL(isalnum)(letter))
int MODEL(toupper)(int letter) {
  return IN(-128, -2) ? letter + 256 : IN('a', 'z') ? letter - 32 : letter;
}
int MODEL(tolower)(int letter) {
  return IN(-128, -2) ? letter + 256 : IN('A', 'Z') ? letter + 32 : letter;
}
#define BITS(letter) \
  ((letter >= 'A' && letter <= 'Z') * 0x508 | (letter >= 'a' && letter <= 'z') * 0x608 | \
   (letter >= '0' && letter <= '9') * 0x1808 | \
   ((letter | 32) >= 'a' && (letter | 32) <= 'f') * 0x1000 | \
   ((letter >= 9 && letter <= 13) || letter == 32) * 0x2000 | \
   (letter >= 32 && letter < 127) * 0x4000 | (letter > 32 && letter < 127) * 0x8000 | \
   (letter == 32 || letter == 9) | (letter < 32 || letter == 127) * 2 | \
   (letter > 32 && letter < 127 && !(letter >= '0' && letter <= '9') && \
    !((letter | 32) >= 'a' && (letter | 32) <= 'z')) * 4)
#define BITS4(n) BITS((n)), BITS((n + 1)), BITS((n + 2)), BITS((n + 3))
#define BITS16(n) BITS4(n), BITS4(n + 4), BITS4(n + 8), BITS4(n + 12)
#define BITS64(n) BITS16(n), BITS16(n + 16), BITS16(n + 32), BITS16(n + 48)
const unsigned short *const *MODEL(__ctype_b_loc)(void) {
  static const unsigned short table[384] = {[128] = BITS64(0), BITS64(64)};
  static const unsigned short *const start = table + 128;
  return &start;
}

int MODEL(__cxa_guard_acquire)(char *guard) { return !*guard; }
void MODEL(__cxa_guard_release)(char *guard) { *guard = 1; }

_Bool MODEL(rr_bool)(const char *name) { return rr_int(name, 0, 1); }
size_t MODEL(__rr_open)(const char *name, size_t least, size_t most, int is_text) {
  return __rr_each(rr_int(name, least, most));
}
long long MODEL(__rr_element)(long long low, long long high) {
  return rr_int("", low, high);
}
char MODEL(__rr_letter)(const char *alphabet) {
  return alphabet[rr_int("", 0, MODEL(strlen)(alphabet) - 1)];
}
void MODEL(__rr_close)(void) {}
size_t MODEL(rr_ints)(const char *name, int *out, size_t least, size_t most,
                      int low, int high) {
  size_t length = MODEL(__rr_open)(name, least, most, 0);
  for (size_t at = 0; at < length; ++at)
    out[at] = rr_int(name, low, high);
  return length;
}
size_t MODEL(rr_string)(const char *name, char *out, size_t least, size_t most,
                        const char *alphabet) {
  size_t length = MODEL(__rr_open)(name, least, most, 1);
  for (size_t at = 0; at < length; ++at)
    out[at] = MODEL(__rr_letter)(alphabet);
  out[length] = 0;
  return length;
}
)";

llvm::StringRef modelSource() { return ModelSource; }

} // namespace relrepair::prove

#include "relrepair/Support/Text.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/ConvertUTF.h"
#include "llvm/Support/raw_ostream.h"

using namespace llvm;

namespace relrepair {
namespace {

bool isControl(UTF32 Code) {
  bool Reorders =
      (Code >= 0x202A && Code <= 0x202E) || (Code >= 0x2066 && Code <= 0x2069);
  return Code < ' ' || (Code >= 0x7F && Code < 0xA0) || Reorders;
}

} // namespace

std::string printable(StringRef Text, StringRef Kept) {
  std::string Safe;
  while (!Text.empty()) {
    const UTF8 *Cursor = Text.bytes_begin();
    UTF32 Code = 0;
    bool IsValid = convertUTF8Sequence(&Cursor, Text.bytes_end(), &Code,
                                       strictConversion) == conversionOK;
    StringRef Bytes =
        Text.take_front(IsValid ? Cursor - Text.bytes_begin() : 1);
    if (Kept.contains(Text[0]) || (IsValid && !isControl(Code)))
      Safe += Bytes;
    else
      for (uint8_t Byte : Bytes.bytes())
        Safe += "\\x" + utohexstr(Byte, true, 2);
    Text = Text.drop_front(Bytes.size());
  }
  return Safe;
}

std::string escapeHtml(StringRef Text) {
  std::string Safe;
  raw_string_ostream Stream(Safe);
  printHTMLEscaped(printable(Text, "\n\t"), Stream);
  return Safe;
}

std::string escapeUri(StringRef Path) {
  std::string Safe;
  for (char Letter : Path)
    if (isAlnum(Letter) || StringRef("/-._~").contains(Letter))
      Safe += Letter;
    else
      Safe += "%" + utohexstr(static_cast<uint8_t>(Letter), false, 2);
  return Safe;
}

std::string counted(uint64_t Count, StringRef Noun) {
  return (Twine(Count) + " " + Noun + (Count == 1 ? "" : "s")).str();
}

} // namespace relrepair

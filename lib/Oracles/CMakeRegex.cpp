#include "relrepair/Oracles/CMakeRegex.h"
#include <bitset>
#include <climits>
#include <string>

using namespace llvm;

namespace relrepair {
namespace {

/// CMake refuses a pattern with this many groups.
constexpr unsigned MaxGroups = 32;

/// Rewrites a pattern in POSIX's extended syntax. Each function that reads a
/// part of the pattern says whether that part always consumes a character.
class Translator {
public:
  explicit Translator(StringRef Pattern) : Rest(Pattern) { readBranches(); }

  bool isValid() const { return Valid && Rest.empty(); }
  const std::string &posix() const { return Posix; }

private:
  bool readBranches();
  bool readPiece();
  bool readAtom();
  void readSet();
  char take() {
    char Letter = Rest.front();
    Rest = Rest.drop_front();
    return Letter;
  }
  bool startsWithOneOf(StringRef Letters) const {
    return !Rest.empty() && Letters.contains(Rest.front());
  }

  StringRef Rest;
  std::string Posix;
  unsigned Groups = 0;
  bool Valid = true;
};

bool Translator::readBranches() {
  bool AllConsume = true;
  while (true) {
    bool Consumes = false;
    if (Rest.empty() || startsWithOneOf("|)"))
      Posix += "()";
    while (Valid && !Rest.empty() && !startsWithOneOf("|)"))
      Consumes |= readPiece();
    AllConsume &= Consumes;
    if (!Valid || !Rest.consume_front("|"))
      return AllConsume;
    Posix += '|';
  }
}

bool Translator::readPiece() {
  const bool Consumes = readAtom();
  if (!startsWithOneOf("*+?"))
    return Consumes;
  const char Repeat = take();
  Posix += Repeat;
  Valid &= Consumes || Repeat == '?';
  return Repeat == '+';
}

bool Translator::readAtom() {
  char Letter = take();
  switch (Letter) {
  case '^':
  case '$':
    // In a group of its own, an anchor may be optional.
    Posix += {'(', Letter, ')'};
    return false;
  case '.':
    Posix += Letter;
    return true;
  case '[':
    readSet();
    return true;
  case '(': {
    Posix += '(';
    Valid &= ++Groups < MaxGroups;
    const bool Consumes = readBranches();
    Valid &= Rest.consume_front(")");
    Posix += ')';
    return Consumes;
  }
  case '*':
  case '+':
  case '?':
    Valid = false;
    return false;
  case '\\':
    Valid &= !Rest.empty();
    Letter = Rest.empty() ? Letter : take();
    break;
  default:
    break;
  }
  Posix += Regex::escape(StringRef(&Letter, 1));
  return true;
}

/// Reads what follows a '['. Its members are written out one by one.
void Translator::readSet() {
  Posix += Rest.consume_front("^") ? "[^" : "[";
  std::bitset<UCHAR_MAX + 1> Members;
  unsigned char Previous = 0;
  if (startsWithOneOf("]-"))
    Members.set(Previous = take());
  while (!Rest.empty() && Rest.front() != ']') {
    unsigned char First = take();
    unsigned char Last = First;
    if (First == '-' && !Rest.empty() && Rest.front() != ']') {
      First = Previous;
      Last = take();
      Valid &= First <= Last;
    }
    for (unsigned Member = First; Member <= Last; ++Member)
      Members.set(Member);
    Previous = Last;
  }
  Valid &= Rest.consume_front("]");
  for (unsigned Member = 1; Member < Members.size(); ++Member)
    if (const char Letter = static_cast<char>(Member); Members[Member])
      Posix += StringRef("[]^-").contains(Letter)
                   ? std::string{'[', '.', Letter, '.', ']'}
                   : std::string{Letter};
  Posix += ']';
}

} // namespace

CMakeRegex::CMakeRegex(StringRef Pattern) {
  if (const Translator Read(Pattern); Read.isValid())
    Compiled = std::make_shared<Regex>(Read.posix());
}

} // namespace relrepair

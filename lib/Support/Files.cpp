#include "relrepair/Support/Files.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/ConvertUTF.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/raw_ostream.h"
#include <fstream>
#include <sys/stat.h>
#include <unistd.h>

using namespace llvm;

namespace relrepair {

Expected<std::string> readWholeFile(const Twine &Path) {
  auto Buffer = MemoryBuffer::getFile(Path);
  if (!Buffer)
    return createStringError("cannot read '" + Path +
                             "': " + Buffer.getError().message());
  return (*Buffer)->getBuffer().str();
}

Error writeWholeFile(const Twine &Path, StringRef Contents) {
  std::error_code Problem;
  raw_fd_ostream Stream(Path.str(), Problem);
  if (!Problem) {
    Stream << Contents;
    Stream.close();
    Problem = Stream.error();
    Stream.clear_error();
  }
  if (Problem)
    return createStringError(Problem, "cannot write '" + Path +
                                          "': " + Problem.message());
  return Error::success();
}

static Expected<std::string> withoutMarks(Expected<std::string> Text) {
  if (!Text)
    return Text;
  std::string Converted;
  ArrayRef<char> Bytes(Text->data(), Text->size());
  if (hasUTF16ByteOrderMark(Bytes) && Bytes.size() % 2 == 0 &&
      convertUTF16ToUTF8String(Bytes, Converted))
    return Converted;
  if (Text->starts_with("\xEF\xBB\xBF"))
    Text->erase(0, 3);
  return Text;
}

Expected<std::string> readTextFile(const Twine &Path) {
  return withoutMarks(readWholeFile(Path));
}

Expected<std::string> readTextStream(const std::string &Path, size_t MaxBytes) {
  std::ifstream Stream(Path, std::ios::binary);
  std::string Text(MaxBytes + 1, '\0');
  if (!Stream || Stream.read(Text.data(), std::ssize(Text)).bad())
    return createStringError("it cannot be read: " +
                             errnoAsErrorCode().message());
  if (Stream.gcount() == std::ssize(Text))
    return createStringError("it is larger than " + Twine(MaxBytes >> 10) +
                             " KiB");
  Text.resize(Stream.gcount());
  return withoutMarks(std::move(Text));
}

Error replaceFile(const Twine &Path, StringRef Contents) {
  std::string Partial = (Path + ".part").str();
  Error Problem = writeWholeFile(Partial, Contents);
  if (!Problem)
    if (std::error_code Failed = sys::fs::rename(Partial, Path))
      Problem = createFileError(Path, Failed);
  if (Problem)
    (void)sys::fs::remove(Partial);
  return Problem;
}

std::vector<std::string> namesIn(const std::string &Folder) {
  std::vector<std::string> Names;
  std::error_code Problem;
  for (sys::fs::directory_iterator Entry(Folder, Problem, false), End;
       !Problem && Entry != End; Entry.increment(Problem))
    Names.push_back(sys::path::filename(Entry->path()).str());
  sort(Names);
  return Names;
}

void removeTree(const std::string &Path) {
  if (unlink(Path.c_str()) == 0 || errno != EISDIR || rmdir(Path.c_str()) == 0)
    return;
  emptyFolder(Path);
  rmdir(Path.c_str());
}

void emptyFolder(const std::string &Folder) {
  chmod(Folder.c_str(), S_IRWXU);
  for (const std::string &Name : namesIn(Folder))
    removeTree((Folder + "/").append(Name));
}

std::string resolvePath(StringRef Path, StringRef Folder) {
  SmallString<256> Whole(sys::path::is_absolute(Path) ? "" : Folder);
  sys::path::append(Whole, Path);
  (void)sys::fs::make_absolute(Whole);
  SmallString<256> Real;
  if (sys::fs::is_directory(Whole) && !sys::fs::real_path(Whole, Real))
    return Real.str().str();
  Real = resolvePath(sys::path::parent_path(Whole));
  sys::path::append(Real, sys::path::filename(Whole));
  sys::path::remove_dots(Real, true);
  return Real.str().str();
}

bool isWithin(StringRef Path, StringRef Folder) {
  return Path.consume_front(Folder.rtrim('/')) &&
         (Path.empty() || Path.front() == '/');
}

std::string commonFolder(std::string Folder, StringRef Path) {
  while (!isWithin(Path, Folder))
    Folder = sys::path::parent_path(Folder).str();
  return Folder;
}

// LLVM's tokenizer will not do: unlike a shell, it drops empty words and reads
// escapes within single quotes.
std::vector<std::string> splitWords(StringRef Text) {
  std::vector<std::string> Words;
  bool InWord = false;
  char Quote = 0;
  for (size_t At = 0; At < Text.size(); ++At) {
    char Letter = Text[At];
    if (!Quote && (isSpace(Letter) || Letter == '\0')) {
      InWord = false;
      continue;
    }
    if (!std::exchange(InWord, true))
      Words.emplace_back();
    bool Escapes = Letter == '\\' && Quote != '\'' && At + 1 < Text.size() &&
                   (!Quote || StringRef("\"\\$`").contains(Text[At + 1]));
    if (Escapes)
      Letter = Text[++At];
    if (!Escapes && (Quote ? Letter == Quote : Letter == '"' || Letter == '\''))
      Quote = Quote ? '\0' : Letter;
    else if (Letter != '\0')
      Words.back() += Letter;
  }
  return Words;
}

std::string replaceAll(StringRef Text, StringRef Old, StringRef New) {
  std::string Result;
  for (size_t At = 0; (At = Text.find(Old)) != StringRef::npos;) {
    Result += Text.take_front(At);
    Result += New;
    Text = Text.drop_front(At + Old.size());
  }
  return Result + Text.str();
}

} // namespace relrepair

#include "relrepair/Workspace/Sources.h"
#include "relrepair/Runtime/Protocol.h"
#include "relrepair/Support/Files.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/ConvertUTF.h"
#include "llvm/Support/FileSystem.h"

using namespace llvm;

namespace relrepair {
namespace {

constexpr uint64_t MaxSourceBytes = 8 << 20;
constexpr size_t MaxSourceLines = 200000;

/// Empty unless each character takes several bytes.
StringRef wideEncodingOf(StringRef Text) {
  if (Text.starts_with(StringRef("\xFF\xFE\0\0", 4)) ||
      Text.starts_with(StringRef("\0\0\xFE\xFF", 4)))
    return "UTF-32";
  StringRef Start = Text.take_front(64);
  return hasUTF16ByteOrderMark({Text.data(), Text.size()}) ||
                 (Start.size() > 4 && Start.count('\0') * 3 > Start.size() &&
                  !Start.contains(StringRef("\0\0", 2)))
             ? "UTF-16"
             : "";
}

} // namespace

Expected<SourceFile> readSource(StringRef Name) {
  sys::fs::file_status Status;
  if (std::error_code Problem = sys::fs::status(Name, Status))
    return createStringError("cannot read '" + Name +
                             "': " + Problem.message());
  if (!sys::fs::is_regular_file(Status))
    return createStringError("cannot read '" + Name + "': it is not a file");
  auto TooLarge = [&] {
    return createStringError("'" + Name +
                             "' is too large: a source file may have 8 MiB and "
                             "200,000 lines");
  };
  if (Status.getSize() > MaxSourceBytes)
    return TooLarge();
  Expected<std::string> Text = readWholeFile(Name);
  if (!Text)
    return Text.takeError();
  if (StringRef Encoding = wideEncodingOf(*Text); !Encoding.empty())
    return createStringError("'" + Name + "' is encoded as " + Encoding +
                             "; save it as UTF-8");
  if (StringRef(*Text).count('\n') > MaxSourceLines)
    return TooLarge();
  // The folder is resolved, so that paths relative to the working folder hold.
  return SourceFile{resolvePath(Name), std::move(*Text)};
}

Expected<Program> readProgram(ArrayRef<std::string> Names, StringRef SpecPath) {
  if (Names.size() >= protocol::Place::SpecFile)
    return createStringError("at most 253 files can be repaired together");
  Program Files;
  for (const std::string &Name : Names) {
    Expected<SourceFile> File = readSource(Name);
    if (!File)
      return File.takeError();
    if (File->Path == SpecPath)
      return createStringError("'" + Name +
                               "' is the spec, which is never edited");
    if (none_of(Files, [&](const SourceFile &Earlier) {
          return sys::fs::equivalent(Earlier.Path, File->Path);
        }))
      Files.push_back(std::move(*File));
  }
  return Files;
}

} // namespace relrepair

#include "relrepair/Oracles/TestFolder.h"
#include "relrepair/Runtime/Protocol.h"
#include "relrepair/Support/Files.h"
#include "llvm/ADT/StringSwitch.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include <array>
#include <map>

using namespace llvm;

namespace relrepair {
namespace {

constexpr size_t MaxTests = 1000000;
constexpr uint64_t MaxTotalBytes = uint64_t{2} << 30;

enum Part : uint8_t { Input, Arguments, Output, Unrelated };

Part partNamed(StringRef Word) {
  return StringSwitch<Part>(Word.lower())
      .Case("in", Input)
      .Case("input", Input)
      .Case("inputs", Input)
      .Case("args", Arguments)
      .Case("out", Output)
      .Case("output", Output)
      .Case("outputs", Output)
      .Case("ans", Output)
      .Case("expected", Output)
      .Default(Unrelated);
}

/// Which part of which test a file is, inside a folder that holds \p Implied.
std::pair<Part, std::string> classify(StringRef File, Part Implied) {
  StringRef Stem = sys::path::stem(File);
  if (Part ByExtension = partNamed(sys::path::extension(File).substr(1));
      ByExtension != Unrelated)
    return {ByExtension, Stem.str()};
  // input3, input-3.txt, out03.txt
  if (File.contains('.') && !File.ends_with_insensitive(".txt"))
    return {Implied, Stem.str()};
  StringRef Word =
      Stem.take_while([](char Letter) { return isalpha(Letter & 0x7F); });
  Part ByPrefix = partNamed(Word);
  if (ByPrefix == Unrelated)
    return {Implied, Stem.str()};
  StringRef Name = Stem.substr(Word.size()).ltrim("-_.");
  return {ByPrefix, Name.empty() ? "test" : Name.str()};
}

using Paths = std::array<std::string, Unrelated>;

struct NaturalOrder {
  bool operator()(StringRef Left, StringRef Right) const {
    return Left.compare_numeric(Right) < 0;
  }
};
using Listing = std::map<std::string, Paths, NaturalOrder>;

Error list(StringRef Folder, Part Implied, Listing &Found) {
  std::error_code Problem;
  for (sys::fs::directory_iterator Entry(Folder, Problem), End;
       !Problem && Entry != End; Entry.increment(Problem)) {
    StringRef File = sys::path::filename(Entry->path());
    if (File.starts_with(".") || File.ends_with("~"))
      continue;
    if (sys::fs::is_directory(Entry->path())) {
      if (Implied == Unrelated && partNamed(File) != Unrelated)
        if (Error Inner = list(Entry->path(), partNamed(File), Found))
          return Inner;
      continue;
    }
    auto [Is, Name] = classify(File, Implied);
    if (Is == Unrelated)
      continue;
    std::string &Path = Found[Name][Is];
    if (!Path.empty())
      return createStringError("'" + std::min(Path, Entry->path()) + "' and '" +
                               std::max(Path, Entry->path()) +
                               "' are the same part of the test '" + Name +
                               "'");
    Path = Entry->path();
    if (Found.size() > MaxTests)
      return createStringError("'" + Folder + "' has over 1,000,000 tests");
  }
  if (Problem)
    return createStringError("cannot read the tests in '" + Folder +
                             "': " + Problem.message());
  return Error::success();
}

Expected<std::string> readPart(StringRef Path, uint64_t &TotalBytes) {
  sys::fs::file_status Status;
  if (Path.empty())
    return "";
  if (!sys::fs::status(Path, Status) && !sys::fs::is_regular_file(Status))
    return createStringError("cannot read '" + Path + "': it is not a file");
  if (Status.getSize() >= protocol::MaxInputBytes / 2)
    return createStringError("'" + Path +
                             "' is too large: a test's file may have 32 MiB");
  TotalBytes += Status.getSize();
  if (TotalBytes > MaxTotalBytes)
    return createStringError("the tests are too large at '" + Path +
                             "': together they may have 2 GiB");
  return readTextFile(Path);
}

Expected<Test> readTest(const std::string &Name, const Paths &Files,
                        uint64_t &TotalBytes) {
  if (Files[Input].empty() && Files[Arguments].empty())
    return createStringError("'" + Files[Output] + "' has no input beside it");
  std::array<std::string, Unrelated> Texts;
  for (Part Next : {Input, Arguments, Output})
    if (Error Problem = readPart(Files[Next], TotalBytes).moveInto(Texts[Next]))
      return Problem;
  Test Read{Name, splitWords(Texts[Arguments]), std::move(Texts[Input])};
  if (!Files[Output].empty())
    Read.Expected = std::move(Texts[Output]);
  return Read;
}

} // namespace

void useUnixLines(Test &Saved) {
  // What has a NUL, or a line feed of its own, was not saved as Windows text.
  auto Convert = [](std::string &Bytes) {
    StringRef Text = Bytes;
    if (!Text.contains('\0') && Text.count('\n') == Text.count("\r\n"))
      Bytes = replaceAll(Text, "\r\n", "\n");
  };
  Convert(Saved.Input);
  if (Saved.Expected)
    Convert(*Saved.Expected);
}

Expected<std::vector<Test>> readTests(StringRef Folder) {
  Listing Found;
  if (Error Problem = list(Folder, Unrelated, Found))
    return Problem;
  std::vector<Test> Tests;
  uint64_t TotalBytes = 0;
  for (const auto &[Name, Files] : Found) {
    // What a compiler leaves behind is no expected output.
    if (sys::path::filename(Files[Output]) == "a.out" && Files[Input].empty() &&
        Files[Arguments].empty())
      continue;
    if (Error Problem =
            readTest(Name, Files, TotalBytes).moveInto(Tests.emplace_back()))
      return Problem;
  }
  if (Tests.empty())
    return createStringError(
        "there are no tests in '" + Folder +
        "'; a test is NAME.in or NAME.args, with NAME.out");
  return Tests;
}

} // namespace relrepair

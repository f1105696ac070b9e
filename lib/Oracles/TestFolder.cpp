#include "relrepair/Oracles/TestFolder.h"
#include "relrepair/Runtime/Protocol.h"
#include "relrepair/Support/Files.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/ADT/StringSwitch.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include <algorithm>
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

/// Says which part of a test \p File is, and the test's name. \p Implied is the
/// part that the name of its folder stands for, as with `input/`.
std::pair<Part, std::string> classify(StringRef File, Part Implied) {
  StringRef Stem = sys::path::stem(File);
  if (Part ByExtension = partNamed(sys::path::extension(File).substr(1));
      ByExtension != Unrelated)
    return {ByExtension, Stem.str()};
  // What remains are names such as input3, input-3.txt and out.03.txt.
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

/// The files of one test, indexed by Part.
using Paths = std::array<std::string, Unrelated>;

struct NaturalOrder {
  bool operator()(StringRef Left, StringRef Right) const {
    return Left.compare_numeric(Right) < 0;
  }
};
using Listing = std::map<std::string, Paths, NaturalOrder>;

/// The names in a folder, without what editors and archivers leave behind.
struct Contents {
  std::vector<std::string> Files;
  std::vector<std::string> Folders;
};

Expected<Contents> contentsOf(const std::string &Folder) {
  Contents Found;
  std::error_code Problem;
  for (sys::fs::directory_iterator Entry(Folder, Problem), End;
       !Problem && Entry != End; Entry.increment(Problem)) {
    StringRef Name = sys::path::filename(Entry->path());
    if (!Name.starts_with(".") && !Name.ends_with("~") && Name != "__MACOSX")
      (sys::fs::is_directory(Entry->path()) ? Found.Folders : Found.Files)
          .push_back(Name.str());
  }
  if (Problem)
    return createStringError("cannot read the tests in '" + Folder +
                             "': " + Problem.message());
  sort(Found.Files);
  sort(Found.Folders);
  return Found;
}

std::string pathIn(StringRef Folder, StringRef Name) {
  SmallString<256> Path(Folder);
  sys::path::append(Path, Name);
  return Path.str().str();
}

/// In Polygon's layout, the input `01` has the expected output `01.a`.
std::pair<Part, std::string> classifyAsPolygon(StringRef File) {
  Part Kind = File.consume_back(".a") ? Output : Input;
  return {all_of(File, isDigit) ? Kind : Unrelated, File.str()};
}

/// Such names could mean anything, so the layout is assumed only if a whole
/// pair is among the sorted \p Files.
bool hasPolygonLayout(ArrayRef<std::string> Files) {
  return any_of(Files, [&](const std::string &File) {
    return classifyAsPolygon(File).first == Input &&
           std::ranges::binary_search(Files, File + ".a");
  });
}

/// Adds the tests in \p Folder and in its `input` and `output` folders to
/// \p Found, with \p Group before their names.
Error listTests(const std::string &Folder, const std::string &Group,
                Part Implied, Listing &Found) {
  Expected<Contents> Names = contentsOf(Folder);
  if (!Names)
    return Names.takeError();
  const bool IsPolygon = Implied == Unrelated && hasPolygonLayout(Names->Files);
  for (const std::string &File : Names->Files) {
    auto [Kind, Name] = classify(File, Implied);
    if (Kind == Unrelated && IsPolygon)
      std::tie(Kind, Name) = classifyAsPolygon(File);
    if (Kind == Unrelated)
      continue;
    Name.insert(0, Group);
    std::string &Path = Found[Name][Kind];
    if (!Path.empty())
      return createStringError(
          "'" + Twine(Path) + "' and '" + pathIn(Folder, File) +
          "' are the same part of the test '" + Name + "'");
    Path = pathIn(Folder, File);
    if (Found.size() > MaxTests)
      return createStringError("'" + Folder + "' has over 1,000,000 tests");
  }
  for (const std::string &Name : Names->Folders)
    if (Implied == Unrelated && partNamed(Name) != Unrelated)
      if (Error Problem =
              listTests(pathIn(Folder, Name), Group, partNamed(Name), Found))
        return Problem;
  return Error::success();
}

/// Adds the tests of the subfolders of \p Folder, and of theirs, to \p Found.
/// \p Visited keeps links from leading to a folder twice.
Error listGroups(const std::string &Folder, const std::string &Group,
                 StringSet<> &Visited, Listing &Found) {
  Expected<Contents> Names = contentsOf(Folder);
  if (!Names)
    return Names.takeError();
  for (const std::string &Name : Names->Folders) {
    const std::string Inner = pathIn(Folder, Name);
    if (partNamed(Name) != Unrelated ||
        !Visited.insert(resolvePath(Inner)).second)
      continue;
    const std::string InnerGroup = (Twine(Group) + Name + "/").str();
    if (Error Problem = listTests(Inner, InnerGroup, Unrelated, Found))
      return Problem;
    if (Error Problem = listGroups(Inner, InnerGroup, Visited, Found))
      return Problem;
  }
  return Error::success();
}

/// A compiler's `a.out` is not an expected output.
void dropCompilerOutputs(Listing &Found) {
  std::erase_if(Found, [](const Listing::value_type &Entry) {
    const Paths &Files = Entry.second;
    return sys::path::filename(Files[Output]) == "a.out" &&
           Files[Input].empty() && Files[Arguments].empty();
  });
}

/// Subfolders are read only if there are no tests beside them, since they may
/// otherwise hold tests that are meant to be left out, such as held-out ones.
Expected<Listing> findTests(const std::string &Folder) {
  Listing Found;
  if (Error Problem = listTests(Folder, "", Unrelated, Found))
    return Problem;
  dropCompilerOutputs(Found);
  if (!Found.empty())
    return Found;
  StringSet<> Visited{resolvePath(Folder)};
  if (Error Problem = listGroups(Folder, "", Visited, Found))
    return Problem;
  dropCompilerOutputs(Found);
  return Found;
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
  for (Part Kind : {Input, Arguments, Output})
    if (Error Problem = readPart(Files[Kind], TotalBytes).moveInto(Texts[Kind]))
      return Problem;
  Test Read{Name, splitWords(Texts[Arguments]), std::move(Texts[Input])};
  if (!Files[Output].empty())
    Read.Expected = std::move(Texts[Output]);
  return Read;
}

} // namespace

void useUnixLines(Test &Saved) {
  // Data with a NUL or a bare line feed is not Windows text, and is left alone.
  auto Convert = [](std::string &Bytes) {
    StringRef Text = Bytes;
    if (!Text.contains('\0') && Text.count('\n') == Text.count("\r\n"))
      Bytes = replaceAll(Text, "\r\n", "\n");
  };
  Convert(Saved.Input);
  if (Saved.Expected)
    Convert(*Saved.Expected);
}

std::vector<std::string> groupedTestFiles(StringRef Folder) {
  std::vector<std::string> Grouped;
  for (const auto &[Name, Files] :
       expectedToOptional(findTests(Folder.str())).value_or(Listing()))
    if (StringRef(Name).contains('/'))
      append_range(Grouped, Files);
  std::erase(Grouped, "");
  return Grouped;
}

Expected<std::vector<Test>> readTests(StringRef Folder) {
  Expected<Listing> Found = findTests(Folder.str());
  if (!Found)
    return Found.takeError();
  std::vector<Test> Tests;
  uint64_t TotalBytes = 0;
  for (const auto &[Name, Files] : *Found) {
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

#include "Config.h"
#include "relrepair/Support/Files.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/SourceMgr.h"
#include "llvm/Support/YAMLParser.h"

using namespace llvm;

namespace relrepair {
namespace {

/// Settings whose values are paths, relative to the file's folder.
constexpr StringLiteral PathSettings[] = {
    "spec",    "tests",       "reference",    "held-out", "gtest",
    "program", "p",           "json",         "sarif",    "html",
    "dot",     "allow-write", "export-fixes", "pool",     "cache-dir"};

std::optional<std::string> textOf(yaml::Node *Value) {
  SmallString<64> Storage;
  if (auto *Plain = dyn_cast_or_null<yaml::ScalarNode>(Value))
    return Plain->getValue(Storage).str();
  if (auto *Block = dyn_cast_or_null<yaml::BlockScalarNode>(Value))
    return Block->getValue().rtrim().str();
  return std::nullopt;
}

/// Appends a string, or each of a list of strings, to \p Values. Returns false
/// if
/// \p Value is anything else.
bool readValues(yaml::Node *Value, std::vector<std::string> &Values) {
  auto Add = [&](yaml::Node *Item) {
    std::optional<std::string> Text = textOf(Item);
    Values.push_back(Text.value_or(""));
    return Text.has_value();
  };
  auto *List = dyn_cast_or_null<yaml::SequenceNode>(Value);
  if (!List)
    return Add(Value);
  bool AllText = true;
  for (yaml::Node &Item : *List)
    AllText &= Add(&Item);
  return AllText;
}

/// Resolves the paths in compiler flags against \p Folder.
std::vector<std::string> resolveFlags(ArrayRef<std::string> Words,
                                      StringRef Folder) {
  std::vector<std::string> Flags;
  for (StringRef Word : Words) {
    bool NamesPath = !Flags.empty() && is_contained({"-I", "-L", "-isystem",
                                                     "-iquote", "-include"},
                                                    Flags.back());
    size_t PrefixSize =
        Word.starts_with("-I") || Word.starts_with("-L") ? 2 : 0;
    if (NamesPath || (PrefixSize > 0 && Word.size() > PrefixSize))
      Flags.push_back(Word.take_front(PrefixSize).str() +
                      resolvePath(Word.drop_front(PrefixSize), Folder));
    else
      Flags.push_back(Word.str());
  }
  return Flags;
}

Error addSetting(Config &Parsed, Config::Setting Entry) {
  const std::string Folder = Parsed.folder();
  if (Entry.Name == "format")
    return Entry.Values == std::vector<std::string>{"1"}
               ? Error::success()
               : Parsed.errorAt(Entry.Line, "this version reads only format 1");
  if (any_of(Parsed.Settings, [&](const Config::Setting &Other) {
        return Other.Name == Entry.Name;
      }))
    return Parsed.errorAt(Entry.Line, "'" + Entry.Name + "' is set twice");
  for (std::string &Value : Entry.Values)
    // A compiler's name without a slash is looked up in PATH.
    if (is_contained(PathSettings, Entry.Name) ||
        (Entry.Name == "compiler" && StringRef(Value).contains('/')))
      Value = resolvePath(Value, Folder);
  if (Entry.Name == "flags")
    append_range(Parsed.CompilerFlags,
                 resolveFlags(Entry.Values.size() == 1
                                  ? splitWords(Entry.Values[0])
                                  : Entry.Values,
                              Folder));
  else
    Parsed.Settings.push_back(std::move(Entry));
  return Error::success();
}

} // namespace

std::string Config::folder() const {
  return sys::path::parent_path(resolvePath(Path)).str();
}

Error Config::errorAt(unsigned Line, const Twine &Message) const {
  return createStringError(Path + ":" + Twine(Line) + ":1: error: " + Message);
}

std::string findConfig(StringRef File) {
  std::string Whole = resolvePath(File);
  for (StringRef Folder = sys::path::parent_path(Whole); !Folder.empty();
       Folder = sys::path::parent_path(Folder))
    if (std::string Path = (Folder.rtrim('/') + "/.clang-relrepair").str();
        sys::fs::is_regular_file(Path))
      return Path;
  return "";
}

Expected<Config> readConfig(const std::string &Path) {
  Expected<std::string> Text = readTextFile(Path);
  if (!Text)
    return Text.takeError();
  Config Parsed{Path};
  SourceMgr Sources;
  std::optional<SMDiagnostic> SyntaxError;
  Sources.setDiagHandler(
      [](const SMDiagnostic &Found, void *Context) {
        auto &First = *static_cast<std::optional<SMDiagnostic> *>(Context);
        First = First.value_or(Found);
      },
      &SyntaxError);
  yaml::Stream Documents(*Text, Sources);
  yaml::Node *Root = Documents.begin()->getRoot();
  if (auto *Settings = dyn_cast_or_null<yaml::MappingNode>(Root)) {
    for (yaml::KeyValueNode &Pair : *Settings) {
      Config::Setting Entry{
          textOf(Pair.getKey()).value_or(""),
          {},
          Sources.getLineAndColumn(Pair.getSourceRange().Start).first};
      bool IsText = readValues(Pair.getValue(), Entry.Values);
      if (SyntaxError)
        break;
      if (!IsText)
        return Parsed.errorAt(Entry.Line,
                              "'" + Entry.Name +
                                  "' needs a value, or a list of them");
      if (Error Problem = addSetting(Parsed, std::move(Entry)))
        return Problem;
    }
  } else if (!SyntaxError && !isa_and_nonnull<yaml::NullNode>(Root)) {
    return Parsed.errorAt(1, "expected lines such as 'spec: spec.h'");
  }
  if (SyntaxError)
    return Parsed.errorAt(SyntaxError->getLineNo(),
                          "this is not YAML: " + SyntaxError->getMessage());
  return Parsed;
}

} // namespace relrepair

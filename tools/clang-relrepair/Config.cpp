#include "Config.h"
#include "relrepair/Support/Files.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/SourceMgr.h"
#include "llvm/Support/YAMLParser.h"

using namespace llvm;

namespace relrepair {
namespace {

constexpr StringLiteral PathSettings[] = {
    "spec", "tests", "reference", "held-out", "gtest",       "program",     "p",
    "json", "sarif", "html",      "dot",      "allow-write", "export-fixes"};

std::optional<std::string> textOf(yaml::Node *Value) {
  SmallString<64> Storage;
  if (auto *Plain = dyn_cast_or_null<yaml::ScalarNode>(Value))
    return Plain->getValue(Storage).str();
  if (auto *Block = dyn_cast_or_null<yaml::BlockScalarNode>(Value))
    return Block->getValue().rtrim().str();
  return std::nullopt;
}

/// False unless it is a text or a list of texts.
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

std::vector<std::string> flagsFrom(ArrayRef<std::string> Words,
                                   StringRef Folder) {
  std::vector<std::string> Flags;
  for (StringRef Word : Words) {
    bool NamesPath = !Flags.empty() && is_contained({"-I", "-L", "-isystem",
                                                     "-iquote", "-include"},
                                                    Flags.back());
    size_t Option = Word.starts_with("-I") || Word.starts_with("-L") ? 2 : 0;
    if (NamesPath || (Option > 0 && Word.size() > Option))
      Flags.push_back(Word.take_front(Option).str() +
                      resolvePath(Word.drop_front(Option), Folder));
    else
      Flags.push_back(Word.str());
  }
  return Flags;
}

Error add(Config &Made, Config::Setting Next) {
  const std::string Folder = Made.folder();
  if (Next.Name == "format")
    return Next.Values == std::vector<std::string>{"1"}
               ? Error::success()
               : Made.errorAt(Next.Line, "this version reads only format 1");
  if (any_of(Made.Settings, [&](const Config::Setting &Other) {
        return Other.Name == Next.Name;
      }))
    return Made.errorAt(Next.Line, "'" + Next.Name + "' is set twice");
  for (std::string &Value : Next.Values)
    // A compiler's name without a slash is looked up in PATH.
    if (is_contained(PathSettings, Next.Name) ||
        (Next.Name == "compiler" && StringRef(Value).contains('/')))
      Value = resolvePath(Value, Folder);
  if (Next.Name == "flags")
    append_range(Made.CompilerFlags,
                 flagsFrom(Next.Values.size() == 1 ? splitWords(Next.Values[0])
                                                   : Next.Values,
                           Folder));
  else
    Made.Settings.push_back(std::move(Next));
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
  Config Made{Path};
  SourceMgr Sources;
  std::optional<SMDiagnostic> Flaw;
  Sources.setDiagHandler(
      [](const SMDiagnostic &Found, void *Context) {
        auto &First = *static_cast<std::optional<SMDiagnostic> *>(Context);
        First = First.value_or(Found);
      },
      &Flaw);
  yaml::Stream Documents(*Text, Sources);
  yaml::Node *Root = Documents.begin()->getRoot();
  if (auto *Settings = dyn_cast_or_null<yaml::MappingNode>(Root)) {
    for (yaml::KeyValueNode &Pair : *Settings) {
      Config::Setting Next{
          textOf(Pair.getKey()).value_or(""),
          {},
          Sources.getLineAndColumn(Pair.getSourceRange().Start).first};
      bool IsText = readValues(Pair.getValue(), Next.Values);
      if (Flaw)
        break;
      if (!IsText)
        return Made.errorAt(
            Next.Line, "'" + Next.Name + "' needs a value, or a list of them");
      if (Error Problem = add(Made, std::move(Next)))
        return Problem;
    }
  } else if (!Flaw && !isa_and_nonnull<yaml::NullNode>(Root)) {
    return Made.errorAt(1, "expected lines such as 'spec: spec.h'");
  }
  if (Flaw)
    return Made.errorAt(Flaw->getLineNo(),
                        "this is not YAML: " + Flaw->getMessage());
  return Made;
}

} // namespace relrepair

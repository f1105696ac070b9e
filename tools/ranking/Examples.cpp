#include "Examples.h"
#include "relrepair/Edits/Families.h"
#include "relrepair/Frontend/Parse.h"
#include "relrepair/Support/Files.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/JSON.h"
#include <map>

using namespace llvm;

namespace relrepair::ranking {
namespace {

std::string withoutBlanks(std::string Text) {
  std::erase_if(Text, isSpace);
  return Text;
}

std::optional<SourceFile> fileIn(const std::string &Folder, StringRef Stem) {
  for (const std::string &Name : namesIn(Folder))
    if (StringRef(Name).split('.').first == Stem) {
      const std::string Path = resolvePath(Name, Folder);
      if (std::optional<std::string> Text =
              expectedToOptional(readWholeFile(Path)))
        return SourceFile{Path, *Text};
    }
  return std::nullopt;
}

std::unique_ptr<SyntaxTree> parse(const Program &Files,
                                  ArrayRef<std::string> Flags) {
  auto Recipe =
      expectedToOptional(findRecipe(Files[0].Path, Database(), Flags));
  auto Session = Recipe ? expectedToOptional(
                              ClangSession::create(Recipe->Units[0], Files, {}))
                        : std::nullopt;
  auto Tree = Session ? expectedToOptional(parseProgram(Session->get(), Files))
                      : std::nullopt;
  return Tree ? std::move(*Tree) : nullptr;
}

} // namespace

std::optional<Example> editsIn(const std::string &Folder,
                               ArrayRef<std::string> Flags) {
  std::optional<SourceFile> Before = fileIn(Folder, "before");
  std::optional<SourceFile> After = fileIn(Folder, "after");
  if (!Before || !After)
    return std::nullopt;
  const Program Files{*Before};
  const std::unique_ptr<SyntaxTree> Tree = parse(Files, Flags);
  if (!Tree)
    return std::nullopt;
  const std::vector<const Family *> Families = cantFail(selectFamilies(""));
  std::deque<Edit> Edits;
  auto Anywhere = [](unsigned, Range) { return true; };
  for (Tier Wanted : {Tier::Likely, Tier::Broad})
    proposeEdits(*Tree, {Families, Wanted, Anywhere}, Edits);

  const std::string Fixed = withoutBlanks(After->Text);
  const int64_t Growth =
      std::ssize(Fixed) - std::ssize(withoutBlanks(Before->Text));
  std::map<std::vector<std::pair<Feature, float>>, Option> Options;
  bool IsReached = false;
  for (const Edit &Proposed : Edits) {
    if (Proposed.isProbe())
      continue;
    // Comparing lengths first spares nearly all copies of the file.
    int64_t Grows = 0;
    for (const Replacement &Part : Proposed.Replacements)
      Grows += count_if(Part.Text, std::not_fn(isSpace)) -
               count_if(Part.Span.in(Before->Text), std::not_fn(isSpace));
    const bool IsRight =
        Grows == Growth &&
        withoutBlanks(replaceIn(Files, Proposed.Replacements)[0].Text) == Fixed;
    std::vector<std::pair<Feature, float>> Key;
    for (auto [Which, Amount] : Proposed.Features.entries())
      Key.emplace_back(Which, Amount);
    Option &Alike = Options[Key];
    Alike.Features = Proposed.Features.entries();
    ++Alike.Count;
    Alike.Right += IsRight ? 1 : 0;
    IsReached |= IsRight;
  }
  if (!IsReached)
    return std::nullopt;
  auto All = make_second_range(Options);
  return Example(All.begin(), All.end());
}

std::optional<Example> poolIn(const std::string &Folder) {
  std::optional<SourceFile> File = fileIn(Folder, "pool");
  std::optional<json::Value> Pool =
      File ? expectedToOptional(json::parse(File->Text)) : std::nullopt;
  const json::Object *Fields = Pool ? Pool->getAsObject() : nullptr;
  const json::Array *Patches = Fields ? Fields->getArray("patches") : nullptr;
  if (!Patches)
    return std::nullopt;
  Example Options;
  for (const json::Value &Listed : *Patches) {
    const json::Object *Entry = Listed.getAsObject();
    const json::Object *Amounts =
        Entry ? Entry->getObject("features") : nullptr;
    if (!Amounts || !Entry->getBoolean("passes_held_out").has_value())
      continue;
    Option &Added = Options.emplace_back(
        Option{{}, 1, Entry->getBoolean("passes_held_out") == true ? 1U : 0U});
    for (size_t Index = 0; Index < FeatureCount; ++Index)
      if (std::optional<double> Amount =
              Amounts->getNumber(nameOf(static_cast<Feature>(Index))))
        Added.Features.push_back(
            {static_cast<Feature>(Index), static_cast<float>(*Amount)});
  }
  auto IsRight = [](const Option &Listed) { return Listed.Right > 0; };
  if (all_of(Options, IsRight) || none_of(Options, IsRight))
    return std::nullopt;
  return Options;
}

} // namespace relrepair::ranking

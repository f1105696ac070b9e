#include "Fuzz/Properties.h"
#include "../../lib/Edits/Format.h"
#include "relrepair/Oracles/TestFolder.h"
#include "relrepair/Patch/UnifiedDiff.h"
#include "relrepair/Project/LinkStep.h"
#include "relrepair/Support/Scratch.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"

using namespace llvm;

namespace relrepair::testing {
namespace {

/// Keeps each run of the test folder property short.
constexpr size_t MaxFiles = 12;

const Scratch &folder() {
  static const std::unique_ptr<Scratch> Folder = cantFail(Scratch::create());
  return *Folder;
}

/// The input lists files, each as `name:contents;`. The tests that are read
/// have distinct names, and there are no more tests than files.
bool readsTestFolders(StringRef Input) {
  const std::string Root = folder().folder().str();
  emptyFolder(Root);
  size_t Files = 0;
  for (StringRef File : split(Input, ';')) {
    auto [Name, Contents] = File.split(':');
    auto [First, Rest] = Name.split('/');
    if (Name.contains("..") || Name.contains('\0') || First.empty() ||
        ++Files > MaxFiles)
      continue;
    if (!Rest.empty())
      (void)sys::fs::create_directory(Root + "/" + First);
    consumeError(writeWholeFile(Root + "/" + Name, Contents));
  }
  Expected<std::vector<Test>> Tests = readTests(Root);
  if (!Tests)
    return !toString(Tests.takeError()).empty();
  StringSet<> Names;
  for (Test &Read : *Tests) {
    useUnixLines(Read);
    Names.insert(Read.Name);
  }
  return !Tests->empty() && Tests->size() <= Files &&
         Names.size() == Tests->size();
}

/// Words that are quoted again are read back as they were.
bool splitsArguments(StringRef Input) {
  std::vector<std::string> Words = splitWords(Input);
  std::string Quoted;
  for (const std::string &Word : Words)
    Quoted += "'" + replaceAll(Word, "'", "'\\''") + "' ";
  return splitWords(Quoted) == Words && !StringRef(Quoted).contains('\0');
}

/// Conversions lie in the text, in order, with their parts inside them.
bool parsesFormats(StringRef Input) {
  for (bool Reads : {false, true}) {
    unsigned End = 0;
    for (const edits::Conversion &Conversion :
         edits::parseFormat(Input, Reads)) {
      if (Conversion.Whole.Begin < End || Conversion.Whole.End > Input.size() ||
          !Conversion.Whole.in(Input).starts_with("%") ||
          !Conversion.Whole.contains(Conversion.Precision) ||
          !Conversion.Whole.contains(Conversion.TypePart))
        return false;
      End = Conversion.Whole.End;
    }
  }
  return true;
}

/// Every step has an output and an input, and names no other output.
bool parsesLinkLines(StringRef Input) {
  // Response files are read, so all paths must stay in the folder.
  std::string Script = replaceAll(replaceAll(Input, "/", "_"), "..", "_");
  return all_of(parseLinkSteps(Script, folder().folder()),
                [](const LinkStep &Step) {
                  return Step.Output.starts_with("/") &&
                         any_of(Step.Words,
                                [](const LinkStep::Word &Word) {
                                  return !Word.File.empty();
                                }) &&
                         none_of(Step.Words, [](const LinkStep::Word &Word) {
                           return Word.Text.starts_with("-Wl,-Map=");
                         });
                });
}

/// The input is a hunk or more of a diff. What it replaces lies within the
/// file, in order.
bool placesHunks(StringRef Input) {
  const StringRef Text = "a\r\nb\n\na\n b\nc";
  Expected<std::vector<FileDiff>> Files =
      parseUnifiedDiff(("--- f\n+++ f\n@@" + Input).str());
  if (!Files)
    return !toString(Files.takeError()).empty();
  for (const FileDiff &File : *Files)
    for (const DiffHunk &Hunk : File.Hunks) {
      unsigned End = 0;
      for (const Replacement &Run :
           placeHunk(Hunk, Text, 0).value_or(std::vector<Replacement>())) {
        if (Run.Span.Begin < End || Run.Span.End < Run.Span.Begin ||
            Run.Span.End > Text.size())
          return false;
        End = Run.Span.End;
      }
    }
  return true;
}

} // namespace

std::vector<Property> parserProperties() {
  return {
      {"test_folders",
       readsTestFolders,
       {"a.in:", "a.out:", "A.IN:", "b.args:", "input/1:", "output/1:",
        "input-2.txt:", ".DS_Store:", ";", ";", "1", "\r\n", "\xFF\xFE",
        "\xEF\xBB\xBF", "'"}},
      {"argument_files",
       splitsArguments,
       {"a", " ", "\r\n", "'", "\"", "\\", "$", "\t", "\xC3\xA9", {"\0", 1}}},
      {"format_strings",
       parsesFormats,
       {"%", "%", "d", "ll", "s", ".", "*", "5", "[", "^", "]", "-", "hh", "f",
        "\\n", "$"}},
      {"diffs",
       placesHunks,
       {" -1,2 +1 @@", " -6,0", "\n@@", "\n-a", "\n-b", "\n-c", "\n+x", "\n a",
        "\n b", "\n", "\r", "\n\\ No", "\n  ```", "\n--- \"\\3", "\n+++ g",
        "\ndiff --git "}},
      {"link_lines",
       parsesLinkLines,
       {"cc ", "g++ ", "ar qc ", "-o ", "a.o ", "libx.a ", "libx.so.1 ",
        "-shared ", "&& ", "cd ", "\n", "\"", "-Wl,", "-Map=", "-Xlinker ",
        "-lx ", "-L. ", "@r ", ","}}};
}

} // namespace relrepair::testing

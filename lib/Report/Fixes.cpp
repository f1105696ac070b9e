// Writes the patch as the YAML that clang-apply-replacements reads.
#include "Words.h"
#include "relrepair/Support/Text.h"
#include "clang/Tooling/DiagnosticsYaml.h"
#include "llvm/Support/JSON.h"

using namespace llvm;
namespace tooling = clang::tooling;

namespace relrepair {
namespace {

/// A replacement, and the index of its step.
using StepReplacement = std::pair<Replacement, size_t>;

/// Joins replacements that touch, because clang-apply-replacements takes them
/// to conflict.
std::vector<StepReplacement> joinedReplacements(const Result &Found) {
  std::vector<StepReplacement> All;
  for (auto [Index, Step] : enumerate(Found.Steps))
    for (const Replacement &Part : replacementsOf(Step.Changes))
      All.emplace_back(Part, Index);
  sort(All);
  std::vector<StepReplacement> Joined;
  for (StepReplacement &Current : All) {
    Replacement *Last = Joined.empty() ? nullptr : &Joined.back().first;
    if (!Last || Last->File != Current.first.File ||
        Last->Span.End != Current.first.Span.Begin) {
      Joined.push_back(std::move(Current));
      continue;
    }
    Last->Span.End = Current.first.Span.End;
    Last->Text += Current.first.Text;
  }
  return Joined;
}

/// YAML holds only Unicode, so bytes in another encoding must stay in the file.
/// Splits \p Part into replacements of the text between such bytes. Returns
/// false if the new text does not have the same such bytes as \p Old.
bool splitAtNonUtf8Bytes(StringRef Old, const Replacement &Part,
                         std::vector<Replacement> &Pieces) {
  auto IsAscii = [](char Byte) { return (Byte & 0x80) == 0; };
  StringRef New = Part.Text;
  unsigned Offset = Part.Span.Begin;
  while (!json::isUTF8(New)) {
    StringRef OldHead = Old.take_while(IsAscii);
    StringRef NewHead = New.take_while(IsAscii);
    if (Old.substr(OldHead.size(), 1) != New.substr(NewHead.size(), 1))
      return false;
    auto End = static_cast<unsigned>(Offset + OldHead.size());
    if (OldHead != NewHead)
      Pieces.push_back({Part.File, {Offset, End}, NewHead.str()});
    Offset = End + 1;
    Old = Old.drop_front(OldHead.size() + 1);
    New = New.drop_front(NewHead.size() + 1);
  }
  Pieces.push_back({Part.File, {Offset, Part.Span.End}, New.str()});
  return true;
}

} // namespace

Error writeFixes(const Result &Found, raw_ostream &Out) {
  tooling::TranslationUnitDiagnostics Unit{Found.Original[0].Path, {}};
  for (auto [Index, Step] : enumerate(Found.Steps)) {
    const Replacement &First = Step.Changes.front().Replacements.front();
    tooling::Diagnostic &Diagnostic = Unit.Diagnostics.emplace_back(
        ("relrepair-" + Step.Changes.front().Kind).str(),
        tooling::Diagnostic::Warning, Found.WorkingFolder);
    Diagnostic.Message.Message =
        printable(describeChange(Found, Step.Changes.front()) + ": " +
                  describeGain(Found, Index));
    Diagnostic.Message.FilePath = Found.Original[First.File].Path;
    Diagnostic.Message.FileOffset = First.Span.Begin;
  }
  for (const auto &[Whole, Step] : joinedReplacements(Found)) {
    const SourceFile &File = Found.Original[Whole.File];
    std::vector<Replacement> Parts;
    if (!json::isUTF8(File.Path) ||
        !splitAtNonUtf8Bytes(Whole.Span.in(File.Text), Whole, Parts))
      return createStringError(
          "the patch or its file's name has text that is not "
          "UTF-8, which YAML cannot hold; use the diff");
    for (const Replacement &Part : Parts)
      if (Error Problem = Unit.Diagnostics[Step].Message.Fix[File.Path].add(
              {File.Path, Part.Span.Begin, Part.Span.size(), Part.Text}))
        return Problem;
  }
  yaml::Output Yaml(Out);
  Yaml << Unit;
  return Error::success();
}

} // namespace relrepair

// The patch as the YAML that clang-apply-replacements reads.
#include "Words.h"
#include "relrepair/Support/Text.h"
#include "clang/Tooling/DiagnosticsYaml.h"
#include "llvm/Support/JSON.h"

using namespace llvm;
namespace tooling = clang::tooling;

namespace relrepair {
namespace {

/// A replacement, and the number of its step.
using Piece = std::pair<Replacement, size_t>;

/// Replacements that touch become one, as the reader takes them to conflict.
std::vector<Piece> piecesOf(const Result &Found) {
  std::vector<Piece> All;
  for (auto [Index, Step] : enumerate(Found.Steps))
    for (const Replacement &Part : replacementsOf(Step.Changes))
      All.emplace_back(Part, Index);
  sort(All);
  std::vector<Piece> Joined;
  for (Piece &Next : All) {
    Replacement *Last = Joined.empty() ? nullptr : &Joined.back().first;
    if (!Last || Last->File != Next.first.File ||
        Last->Span.End != Next.first.Span.Begin) {
      Joined.push_back(std::move(Next));
      continue;
    }
    Last->Span.End = Next.first.Span.End;
    Last->Text += Next.first.Text;
  }
  return Joined;
}

/// YAML holds only Unicode, so bytes in another encoding must stay in the file:
/// what lies between them is replaced piece by piece. False if they move.
bool splitAtForeignBytes(StringRef Old, const Replacement &Part,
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
    tooling::Diagnostic &Own = Unit.Diagnostics.emplace_back(
        ("relrepair-" + Step.Changes.front().Kind).str(),
        tooling::Diagnostic::Warning, Found.WorkingFolder);
    Own.Message.Message =
        printable(describeChange(Found, Step.Changes.front()) + ": " +
                  describeGain(Found, Index));
    Own.Message.FilePath = Found.Original[First.File].Path;
    Own.Message.FileOffset = First.Span.Begin;
  }
  for (const auto &[Whole, Step] : piecesOf(Found)) {
    const SourceFile &File = Found.Original[Whole.File];
    std::vector<Replacement> Parts;
    if (!json::isUTF8(File.Path) ||
        !splitAtForeignBytes(Whole.Span.in(File.Text), Whole, Parts))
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

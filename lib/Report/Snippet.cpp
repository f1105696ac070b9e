#include "Snippet.h"
#include "relrepair/Support/Text.h"
#include "relrepair/Versions/Clang.h"
#include "clang/Basic/LangOptions.h"
#include "clang/Basic/SourceManager.h"
#include "clang/Frontend/TextDiagnostic.h"

using namespace clang;

namespace relrepair {

/// A longer stretch of code is shown only in part.
constexpr unsigned MaxSnippetLines = 6;

void writeSnippet(StringRef File, StringRef Text, Range Span, Severity Level,
                  StringRef Message, ArrayRef<Replacement> Fixes,
                  raw_ostream &Out) {
  SourceManagerForFile Environment(File, Text);
  SourceManager &Sources = Environment.get();
  SourceLocation Start = Sources.getLocForStartOfFile(Sources.getMainFileID());
  auto RangeOf = [&](Range Bytes) {
    return CharSourceRange::getCharRange(
        Start.getLocWithOffset(static_cast<int>(Bytes.Begin)),
        Start.getLocWithOffset(static_cast<int>(Bytes.End)));
  };
  std::vector<FixItHint> Hints;
  for (const Replacement &Fix : Fixes)
    Hints.push_back(FixItHint::CreateReplacement(
        RangeOf(Fix.Span),
        printable(StringRef(Fix.Text).trim("\r\n\t "), "\n")));
  versions::DiagnosticSettings Options;
  Options->ShowColors = Out.has_colors();
  Options->ShowFixits = true;
  Options->SnippetLineLimit = MaxSnippetLines;
  LangOptions Language;
  CharSourceRange Shown = RangeOf(Span);
  TextDiagnostic(Out, Language, Options.get())
      .emitDiagnostic(FullSourceLoc(Shown.getBegin(), Sources),
                      Level == Severity::Warning ? DiagnosticsEngine::Warning
                                                 : DiagnosticsEngine::Note,
                      Message, Shown, Hints);
}

} // namespace relrepair

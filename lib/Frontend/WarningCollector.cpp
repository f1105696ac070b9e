#include "WarningCollector.h"
#include "relrepair/Frontend/ClangSession.h"
#include "clang/Basic/SourceManager.h"
#include "clang/Lex/Lexer.h"

using namespace clang;

namespace relrepair {
namespace {

/// The warnings about meaning, as opposed to style or portability.
constexpr const char *FaultWarnings[] = {
    "absolute-value",
    "array-bounds",
    "bitfield-constant-conversion",
    "bool-operation",
    "constant-conversion",
    "dangling",
    "delete-non-virtual-dtor",
    "division-by-zero",
    "empty-body",
    "format",
    "infinite-recursion",
    "literal-conversion",
    "loop-analysis",
    "misleading-indentation",
    "mismatched-new-delete",
    "overloaded-virtual",
    "parentheses",
    "return-type",
    "self-assign",
    "sizeof-array-argument",
    "sizeof-pointer-div",
    "sizeof-pointer-memaccess",
    "string-compare",
    "string-plus-int",
    "tautological-compare",
    "uninitialized",
    "unsequenced",
    "unused-value",
    "xor-used-as-pow",
};
/// The parts of those groups that are about style after all.
constexpr const char *StyleWarnings[] = {"logical-op-parentheses",
                                         "parentheses-equality",
                                         "format-security", "dangling-else"};

} // namespace

WarningCollector::WarningCollector(DiagnosticsEngine &Engine,
                                   const Program &Files)
    : Engine(Engine), Other(*Engine.getClient()), Files(Files) {
  Engine.setClient(this, false);
  Engine.setIgnoreAllWarnings(false);
  Engine.setWarningsAsErrors(false);
  for (const char *Group : FaultWarnings) {
    Engine.setSeverityForGroup(diag::Flavor::WarningOrError, Group,
                               diag::Severity::Warning);
    Engine.setDiagnosticGroupWarningAsError(Group, false);
  }
  for (const char *Group : StyleWarnings)
    Engine.setSeverityForGroup(diag::Flavor::WarningOrError, Group,
                               diag::Severity::Ignored);
}

bool WarningCollector::addWarning(const Diagnostic &Info) {
  if (!Info.hasSourceManager() || Info.getLocation().isInvalid())
    return false;
  const SourceManager &Sources = Info.getSourceManager();
  const SourceLocation Where = Sources.getFileLoc(Info.getLocation());
  const int File = fileIndexOf(Sources, Where, Files);
  if (File < 0)
    return false;
  SmallString<128> Words;
  Info.FormatDiagnostic(Words);
  CodeWarning Added{
      static_cast<unsigned>(File), Sources.getFileOffset(Where),
      (Words + " [-W" +
       Engine.getDiagnosticIDs()->getWarningOptionForDiag(Info.getID()) + "]")
          .str()};
  Warnings.push_back(std::move(Added));
  return true;
}

void WarningCollector::addFixIt(const Diagnostic &Info) {
  std::vector<Replacement> Parts;
  for (const FixItHint &Hint : Info.getFixItHints()) {
    const SourceManager &Sources = Info.getSourceManager();
    const CharSourceRange Removed =
        Lexer::makeFileCharRange(Hint.RemoveRange, Sources, *Language);
    const int File = Removed.isValid()
                         ? fileIndexOf(Sources, Removed.getBegin(), Files)
                         : -1;
    if (File < 0 || Hint.InsertFromRange.isValid())
      return;
    Parts.push_back({static_cast<unsigned>(File),
                     {Sources.getFileOffset(Removed.getBegin()),
                      Sources.getFileOffset(Removed.getEnd())},
                     Hint.CodeToInsert});
  }
  if (!Parts.empty())
    Warnings.back().FixIts.push_back(std::move(Parts));
}

void WarningCollector::addTo(std::vector<CodeWarning> &Known) const {
  for (const CodeWarning &Added : Warnings)
    if (llvm::none_of(Known, [&](const CodeWarning &Earlier) {
          return Earlier.File == Added.File && Earlier.Offset == Added.Offset;
        }))
      Known.push_back(Added);
}

void WarningCollector::HandleDiagnostic(DiagnosticsEngine::Level Level,
                                        const Diagnostic &Info) {
  if (Level != DiagnosticsEngine::Note)
    InWarning = Level == DiagnosticsEngine::Warning && addWarning(Info);
  if (InWarning)
    addFixIt(Info);
  Other.HandleDiagnostic(Level, Info);
}

} // namespace relrepair

// Gathers the warnings that point at faults while a program is parsed.
#ifndef RELREPAIR_LIB_FRONTEND_WARNINGCOLLECTOR_H
#define RELREPAIR_LIB_FRONTEND_WARNINGCOLLECTOR_H

#include "relrepair/Frontend/SyntaxTree.h"
#include "clang/Basic/Diagnostic.h"

namespace relrepair {

/// While it lives, those warnings are on. Everything is also passed on to
/// the engine's own consumer, which the engine must not own.
class WarningCollector : public clang::DiagnosticConsumer {
public:
  WarningCollector(clang::DiagnosticsEngine &Engine, const Program &Files);
  ~WarningCollector() override { Engine.setClient(&Other, false); }

  void BeginSourceFile(const clang::LangOptions &Options,
                       const clang::Preprocessor *Source) override {
    Language = &Options;
    Other.BeginSourceFile(Options, Source);
  }
  void EndSourceFile() override { Other.EndSourceFile(); }
  void HandleDiagnostic(clang::DiagnosticsEngine::Level Level,
                        const clang::Diagnostic &Info) override;

  /// Appends the warnings at the places for which \p Known has none. A header's
  /// come once for each unit, and a template's for each use.
  void addTo(std::vector<CodeWarning> &Known) const;

private:
  bool addWarning(const clang::Diagnostic &Info);
  void addFixIt(const clang::Diagnostic &Info);

  clang::DiagnosticsEngine &Engine;
  clang::DiagnosticConsumer &Other;
  const Program &Files;
  std::vector<CodeWarning> Warnings;
  const clang::LangOptions *Language = nullptr;
  /// The notes that follow belong to the last warning.
  bool InWarning = false;
};

} // namespace relrepair

#endif

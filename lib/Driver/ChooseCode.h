// Decides which files of a project a search may edit, and which of its programs
// the tool builds for that.
#ifndef RELREPAIR_LIB_DRIVER_CHOOSECODE_H
#define RELREPAIR_LIB_DRIVER_CHOOSECODE_H

#include "relrepair/Driver/Driver.h"
#include "relrepair/Oracles/Suite.h"

namespace relrepair {

using Targets = std::vector<const LinkStep *>;

/// The project's files that \p Programs are built from, in the order in which
/// groups of them are tried. Headers that are costly to edit come late. With no
/// \p Programs, those of all units.
llvm::Expected<std::vector<Program>>
groupFiles(const BuildGraph &Graph, const Targets &Programs,
           llvm::ArrayRef<SurveyedTest> Survey,
           const std::string &SourceFolder);

/// The programs of the tests that fail in \p Survey or are \p Kept. None if
/// that is not known.
Targets failingPrograms(const BuildGraph &Graph,
                        llvm::ArrayRef<SurveyedTest> Survey,
                        const std::set<std::string> &Kept);

/// If compiling \p All is costly, marks the tests of \p Survey that can wait
/// for confirmation, and gives the programs of the others. Else gives none.
Targets deferCostlyTests(const BuildGraph &Graph, const Affected &All,
                         const std::set<std::string> &Kept,
                         llvm::MutableArrayRef<SurveyedTest> Survey);

/// Whether \p All is so costly to compile that some tests should wait.
bool isCostly(const Affected &All);

/// What the checks in the tests of \p Programs print when they fail. It is an
/// error if one of \p Names is not defined there.
llvm::Expected<std::vector<std::string>>
failureMessagesOf(const BuildGraph &Graph, const Targets &Programs,
                  const std::string &SourceFolder,
                  llvm::ArrayRef<std::string> Names);

} // namespace relrepair

#endif

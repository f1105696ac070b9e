// The two ways to build a session's program and to find its oracle.
#ifndef RELREPAIR_LIB_DRIVER_SETUP_H
#define RELREPAIR_LIB_DRIVER_SETUP_H

#include "relrepair/Driver/Driver.h"

namespace relrepair {

/// Both fill in the session's tools and oracle, and give the parsed program.
using Parsed = llvm::Expected<std::unique_ptr<SyntaxTree>>;

/// For --spec and --tests: one executable, which the tool links.
Parsed setUpProgram(Session &Into, const Options &Given, const Program &Files,
                    const Deadline &Limit);

struct ParsedProgram {
  std::unique_ptr<Toolchain> Tools;
  std::unique_ptr<SyntaxTree> Tree;
};
/// Loads the reference, or another solution of the task, from \p Path.
llvm::Expected<ParsedProgram> loadOtherProgram(Session &Open, Options Given,
                                               const std::string &Path,
                                               const Deadline &Limit);
/// Fills in Session::Solutions. One that cannot be traced is left out.
void loadSolutions(Session &Open, const Options &Given, const Deadline &Limit);

/// For a project's own suite: its own programs, built again.
Parsed setUpSuite(Session &Into, const Options &Given, const Program &Files,
                  const Deadline &Limit);

/// \p Given with the tests of the project around its files or the working
/// folder.
llvm::Expected<Options> withProjectSuite(Options Given);
/// The command that names \p Files and the suite of \p Given, quoted for a
/// shell.
std::string commandLineFor(const Options &Given, const Program &Files);

/// Gives the session an oracle of inputs and outputs for the program in \p
/// Tree. The reference, if there is one, must have been built.
llvm::Error setUpTests(Session &Into, const Options &Given,
                       const SyntaxTree &Tree, const Deadline &Limit);

} // namespace relrepair

#endif

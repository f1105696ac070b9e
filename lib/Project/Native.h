// Compiles a unit with the project's own compiler and flags.
#ifndef RELREPAIR_LIB_PROJECT_NATIVE_H
#define RELREPAIR_LIB_PROJECT_NATIVE_H

#include "relrepair/Frontend/CompileCommand.h"
#include "relrepair/Support/Deadline.h"

namespace relrepair {

/// Compiles \p Unit as the project does, but to \p Object. \p Variables go into
/// the compiler's environment. Fails with a CompileError if the compiler does.
llvm::Error compileNatively(const CompileCommand &Unit,
                            const std::string &Object,
                            std::vector<std::string> Variables,
                            const Deadline &Limit);

} // namespace relrepair

#endif

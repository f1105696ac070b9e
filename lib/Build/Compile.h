// Compiles one translation unit into an instrumented object or assembly file.
#ifndef RELREPAIR_LIB_BUILD_COMPILE_H
#define RELREPAIR_LIB_BUILD_COMPILE_H

#include "Instrument.h"
#include "relrepair/Frontend/ClangSession.h"

namespace relrepair {

/// Fails with a CompileError if the code is at fault.
llvm::Error compileUnit(ClangSession &Unit, const Program &Files,
                        llvm::StringRef SpecPath,
                        const Instrumentation &Options,
                        llvm::StringRef ObjectPath);

} // namespace relrepair

#endif

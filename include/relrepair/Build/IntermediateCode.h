// LLVM IR as Clang writes it, with source lines, before any pass has run.
#ifndef RELREPAIR_BUILD_INTERMEDIATECODE_H
#define RELREPAIR_BUILD_INTERMEDIATECODE_H

#include "relrepair/Frontend/ClangSession.h"

namespace llvm {
class Instruction;
class LLVMContext;
class LoadInst;
class Module;
} // namespace llvm

namespace relrepair {

llvm::Expected<std::unique_ptr<llvm::Module>>
intermediateCodeOf(ClangSession &Unit, const Program &Files,
                   llvm::LLVMContext &Context);

/// Whether Clang added \p Code to clear a variable that has no initializer.
bool isAutoInit(const llvm::Instruction &Code);

/// Whether the program uses the value of \p Load. Clang also loads a small
/// struct as an integer only to pass it on, and a bit-field's neighbours.
bool isRead(const llvm::LoadInst &Load);

} // namespace relrepair

#endif

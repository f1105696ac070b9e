// What differs between Clang 19 and 22. No other folder tests the version.
#ifndef RELREPAIR_VERSIONS_CLANG_H
#define RELREPAIR_VERSIONS_CLANG_H

#include "clang/Basic/TargetInfo.h"
#include "clang/CodeGen/BackendUtil.h"
#include "clang/Frontend/CompilerInstance.h"
#include "llvm/Support/VirtualFileSystem.h"

#if LLVM_VERSION_MAJOR >= 22
#include "clang/Driver/CreateInvocationFromArgs.h"
#include "clang/Options/Options.h"
#else
#include "clang/Driver/Options.h"
#include "clang/Frontend/Utils.h"
#endif

namespace relrepair::versions {

using DiagnosticsPointer = llvm::IntrusiveRefCntPtr<clang::DiagnosticsEngine>;
using FileSystem = llvm::IntrusiveRefCntPtr<llvm::vfs::FileSystem>;

#if LLVM_VERSION_MAJOR >= 22

namespace options = clang::options;
using clang::getDriverOptTable;

/// Owns diagnostic options. It must outlive whatever receives them from get().
class DiagnosticSettings {
public:
  clang::DiagnosticOptions &get() { return Options; }
  clang::DiagnosticOptions *operator->() { return &Options; }

private:
  clang::DiagnosticOptions Options;
};

inline DiagnosticsPointer forPreamble(const DiagnosticsPointer &Diagnostics) {
  return Diagnostics;
}

inline void checkTarget(clang::DiagnosticsEngine &Diagnostics,
                        clang::TargetOptions Options) {
  llvm::IntrusiveRefCntPtr<clang::TargetInfo> Target =
      clang::TargetInfo::CreateTargetInfo(Diagnostics, Options);
}

inline std::unique_ptr<clang::CompilerInstance>
makeCompiler(std::shared_ptr<clang::CompilerInvocation> Invocation,
             clang::DiagnosticConsumer &Consumer, FileSystem Files) {
  auto Compiler =
      std::make_unique<clang::CompilerInstance>(std::move(Invocation));
  Compiler->setVirtualFileSystem(std::move(Files));
  Compiler->createDiagnostics(&Consumer, false);
  Compiler->createFileManager();
  return Compiler;
}

inline void emit(clang::CompilerInstance &Compiler, llvm::Module &Code,
                 clang::BackendAction Action,
                 std::unique_ptr<llvm::raw_pwrite_stream> Out) {
  clang::emitBackendOutput(Compiler, Compiler.getCodeGenOpts(),
                           Compiler.getTarget().getDataLayoutString(), &Code,
                           Action, &Compiler.getVirtualFileSystem(),
                           std::move(Out));
}

#else

namespace options = clang::driver::options;
using clang::driver::getDriverOptTable;

/// Owns diagnostic options. It must outlive whatever receives them from get().
class DiagnosticSettings {
public:
  clang::DiagnosticOptions *get() { return Options.get(); }
  clang::DiagnosticOptions *operator->() { return Options.get(); }

private:
  llvm::IntrusiveRefCntPtr<clang::DiagnosticOptions> Options =
      new clang::DiagnosticOptions;
};

inline clang::DiagnosticsEngine &
forPreamble(const DiagnosticsPointer &Diagnostics) {
  return *Diagnostics;
}

inline void checkTarget(clang::DiagnosticsEngine &Diagnostics,
                        const clang::TargetOptions &Options) {
  llvm::IntrusiveRefCntPtr<clang::TargetInfo> Target =
      clang::TargetInfo::CreateTargetInfo(
          Diagnostics, std::make_shared<clang::TargetOptions>(Options));
}

inline std::unique_ptr<clang::CompilerInstance>
makeCompiler(std::shared_ptr<clang::CompilerInvocation> Invocation,
             clang::DiagnosticConsumer &Consumer, FileSystem Files) {
  auto Compiler = std::make_unique<clang::CompilerInstance>();
  Compiler->setInvocation(std::move(Invocation));
  Compiler->createDiagnostics(&Consumer, false);
  Compiler->createFileManager(std::move(Files));
  return Compiler;
}

inline void emit(clang::CompilerInstance &Compiler, llvm::Module &Code,
                 clang::BackendAction Action,
                 std::unique_ptr<llvm::raw_pwrite_stream> Out) {
  clang::EmitBackendOutput(
      Compiler.getDiagnostics(), Compiler.getHeaderSearchOpts(),
      Compiler.getCodeGenOpts(), Compiler.getTargetOpts(),
      Compiler.getLangOpts(), Compiler.getTarget().getDataLayoutString(), &Code,
      Action, &Compiler.getVirtualFileSystem(), std::move(Out));
}

#endif

/// Reports to \p Consumer. Both arguments must outlive it.
inline DiagnosticsPointer makeDiagnostics(DiagnosticSettings &Settings,
                                          clang::DiagnosticConsumer &Consumer) {
  return llvm::makeIntrusiveRefCnt<clang::DiagnosticsEngine>(
      new clang::DiagnosticIDs, Settings.get(), &Consumer, false);
}

} // namespace relrepair::versions

#endif

#include "Compile.h"
#include "clang/Basic/TargetInfo.h"
#include "clang/CodeGen/BackendUtil.h"
#include "clang/CodeGen/CodeGenAction.h"
#include "clang/Frontend/CompilerInstance.h"
#include "llvm/IR/LLVMContext.h"
#include "llvm/IR/Module.h"
#include "llvm/Support/TargetSelect.h"

namespace relrepair {

llvm::Error compileUnit(ClangSession &Unit, const Program &Files,
                        llvm::StringRef SpecPath, const Instrumentation &How,
                        llvm::StringRef ObjectPath) {
  llvm::InitializeNativeTarget();
  llvm::InitializeNativeTargetAsmPrinter();
  llvm::InitializeNativeTargetAsmParser();
  llvm::SmallString<0> Object;
  llvm::Error Problem = Unit.run(Files, [&](clang::CompilerInstance &Compiler) {
    clang::CodeGenOptions &Options = Compiler.getCodeGenOpts();
    Options.setDebugInfo(llvm::codegenoptions::LocTrackingOnly);
    Options.DebugColumnInfo = false;
    Options.DiscardValueNames = false;
    Options.VerifyModule = false;
    Options.ClearASTBeforeBackend = false;
    // Passes, AddressSanitizer's among them, run after the instrumentation.
    Options.DisableLLVMPasses = true;
    llvm::LLVMContext Context;
    clang::EmitLLVMOnlyAction Action(&Context);
    if (!Compiler.ExecuteAction(Action) ||
        Compiler.getDiagnostics().hasErrorOccurred())
      return;
    std::unique_ptr<llvm::Module> Code = Action.takeModule();
    if (!Code)
      return;
    PlaceFinder Places(Files, SpecPath);
    instrument(*Code, Places, How);
    Options.DisableLLVMPasses = false;
    Options.setDebugInfo(llvm::codegenoptions::NoDebugInfo);
    Context.setDiscardValueNames(true);
    // Without a handler, an error in inline assembly would end the process.
    Context.setDiagnosticHandlerCallBack(
        [](const llvm::DiagnosticInfo *, void *) {});
    clang::EmitBackendOutput(
        Compiler.getDiagnostics(), Compiler.getHeaderSearchOpts(), Options,
        Compiler.getTargetOpts(), Compiler.getLangOpts(),
        Compiler.getTarget().getDataLayoutString(), Code.get(),
        clang::Backend_EmitObj, &Compiler.getVirtualFileSystem(),
        std::make_unique<llvm::raw_svector_ostream>(Object));
  });
  if (Problem)
    return Problem;
  return llvm::writeToOutput(ObjectPath, [&](llvm::raw_ostream &Stream) {
    Stream << Object;
    return llvm::Error::success();
  });
}

} // namespace relrepair

#include "Compile.h"
#include "relrepair/Support/Files.h"
#include "relrepair/Versions/Clang.h"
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
  bool IsAssembly = How.Makes == Product::ProjectAssembly;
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
    versions::emit(Compiler, *Code,
                   IsAssembly ? clang::Backend_EmitAssembly
                              : clang::Backend_EmitObj,
                   std::make_unique<llvm::raw_svector_ostream>(Object));
    // The project links without the runtimes, which are loaded at run time.
    for (const llvm::GlobalValue &Next : Code->global_values())
      if (llvm::StringRef Name = Next.getName();
          IsAssembly && Next.isDeclaration() && !Next.use_empty() &&
          (Name.starts_with("__rr_") || Name.starts_with("__asan_")))
        Object += ("\t.weak " + Name + "\n").str();
  });
  if (Problem)
    return Problem;
  // A file that is there is whole, even if this process is stopped.
  return replaceFile(ObjectPath, Object);
}

} // namespace relrepair

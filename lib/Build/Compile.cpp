#include "Compile.h"
#include "relrepair/Build/IntermediateCode.h"
#include "relrepair/Support/Files.h"
#include "relrepair/Versions/Clang.h"
#include "clang/CodeGen/CodeGenAction.h"
#include "clang/Frontend/CompilerInstance.h"
#include "llvm/IR/LLVMContext.h"
#include "llvm/IR/Module.h"
#include "llvm/Support/TargetSelect.h"

namespace relrepair {

/// Gives null if the unit has an error.
static std::unique_ptr<llvm::Module>
generateCode(clang::CompilerInstance &Compiler, llvm::LLVMContext &Context) {
  clang::CodeGenOptions &CodeGen = Compiler.getCodeGenOpts();
  CodeGen.setDebugInfo(llvm::codegenoptions::LocTrackingOnly);
  CodeGen.DebugColumnInfo = false;
  CodeGen.DiscardValueNames = false;
  CodeGen.VerifyModule = false;
  CodeGen.ClearASTBeforeBackend = false;
  // Passes, AddressSanitizer's among them, run after the instrumentation.
  CodeGen.DisableLLVMPasses = true;
  clang::EmitLLVMOnlyAction Action(&Context);
  if (!Compiler.ExecuteAction(Action) ||
      Compiler.getDiagnostics().hasErrorOccurred())
    return nullptr;
  return Action.takeModule();
}

llvm::Expected<std::unique_ptr<llvm::Module>>
intermediateCodeOf(ClangSession &Unit, const Program &Files,
                   llvm::LLVMContext &Context) {
  std::unique_ptr<llvm::Module> Code;
  if (llvm::Error Problem =
          Unit.run(Files, [&](clang::CompilerInstance &Compiler) {
            // The machine that runs the builds rounds a product before it adds.
            Compiler.getLangOpts().setDefaultFPContractMode(
                clang::LangOptions::FPM_Off);
            Code = generateCode(Compiler, Context);
          }))
    return Problem;
  if (!Code)
    return llvm::createStringError("Clang has generated no code");
  return Code;
}

llvm::Error compileUnit(ClangSession &Unit, const Program &Files,
                        llvm::StringRef SpecPath,
                        const Instrumentation &Options,
                        llvm::StringRef ObjectPath) {
  llvm::InitializeNativeTarget();
  llvm::InitializeNativeTargetAsmPrinter();
  llvm::InitializeNativeTargetAsmParser();
  bool IsAssembly = Options.Makes == Product::ProjectAssembly;
  llvm::SmallString<0> Object;
  llvm::Error Problem = Unit.run(Files, [&](clang::CompilerInstance &Compiler) {
    llvm::LLVMContext Context;
    std::unique_ptr<llvm::Module> Code = generateCode(Compiler, Context);
    clang::CodeGenOptions &CodeGen = Compiler.getCodeGenOpts();
    if (!Code)
      return;
    PlaceFinder Places(Files, SpecPath);
    instrument(*Code, Places, Options);
    CodeGen.DisableLLVMPasses = false;
    CodeGen.setDebugInfo(llvm::codegenoptions::NoDebugInfo);
    Context.setDiscardValueNames(true);
    // Without a handler, an error in inline assembly would end the process.
    Context.setDiagnosticHandlerCallBack(
        [](const llvm::DiagnosticInfo *, void *) {});
    versions::emit(Compiler, *Code,
                   IsAssembly ? clang::Backend_EmitAssembly
                              : clang::Backend_EmitObj,
                   std::make_unique<llvm::raw_svector_ostream>(Object));
    // The project links without the runtimes, which are loaded at run time, so
    // their symbols have to be weak.
    for (const llvm::GlobalValue &Global : Code->global_values())
      if (llvm::StringRef Name = Global.getName();
          IsAssembly && Global.isDeclaration() && !Global.use_empty() &&
          (Name.starts_with("__rr_") || Name.starts_with("__asan_")))
        Object += ("\t.weak " + Name + "\n").str();
  });
  if (Problem)
    return Problem;
  // The file appears in one step, so a stopped process leaves no partial one.
  return replaceFile(ObjectPath, Object);
}

} // namespace relrepair

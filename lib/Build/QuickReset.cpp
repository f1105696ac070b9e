// Finds the programs that a worker can reset without a system call.
#include "Instrument.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/Instructions.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace relrepair {
namespace {

/// Calls that open a file are not listed, as they get the run a fork anyway.
constexpr StringLiteral SlowlyResetCalls[] = {
    // These reach a stream by its descriptor.
    "read", "readv", "pread", "write", "writev", "dprintf", "vdprintf", "lseek",
    "fstat", "fdopen", "syscall", "dlsym",
    // These ask for a position, or change a buffer.
    "fseek", "fseeko", "ftell", "ftello", "fgetpos", "fsetpos", "rewind",
    "setbuf", "setvbuf", "setbuffer", "setlinebuf", "fpurge", "fpending",
    "fwide",
    // These change the signal mask or the floating-point modes.
    "sigprocmask", "pthread_sigmask", "sigblock", "sigsetmask", "sighold",
    "setcontext", "swapcontext", "fesetround", "fesetenv", "fesetmode",
    "feenableexcept", "fetestexcept"};

/// Wide streams have buffers of their own, and so have iostreams that are not
/// tied to stdio.
constexpr StringLiteral SlowlyResetNameParts[] = {
    "wscanf",          "wprintf", "getw", "putw",    "wcin", "wcout",
    "sync_with_stdio", "seek",    "tell", "filebuf", "mxcsr"};

bool needsSlowReset(StringRef Name) {
  if (any_of(SlowlyResetNameParts,
             [&](StringRef Part) { return Name.contains(Part); }))
    return true;
  Name = Name.ltrim('_');
  Name.consume_back("_chk");
  Name.consume_back("64");
  return is_contained(SlowlyResetCalls, Name);
}

} // namespace

bool allowsQuickReset(const Module &Code) {
  for (const Function &Defined : Code)
    for (const Instruction &Step : instructions(Defined))
      if (const auto *Call = dyn_cast<CallBase>(&Step);
          Call && Call->isInlineAsm())
        return false;
  return Code.getModuleInlineAsm().find("syscall") == std::string::npos &&
         none_of(Code.global_values(), [](const GlobalValue &Named) {
           return Named.isDeclaration() && needsSlowReset(Named.getName());
         });
}

} // namespace relrepair

#include "Embedded.h"

#define EMBED(Name, Path)                                                      \
  asm(".pushsection .rodata\n.balign 16\n" #Name "Begin:\n.incbin \"" Path     \
      "\"\n" #Name "End:\n.popsection");                                       \
  extern "C" const char Name##Begin[], Name##End[];

EMBED(RelrepairSpec, SPEC_HEADER)
EMBED(RelrepairRuntime, RUNTIME_ARCHIVE)
EMBED(RelrepairHeap, HEAP_ARCHIVE)
EMBED(RelrepairPreload, PRELOAD_LIBRARY)
EMBED(RelrepairNative, NATIVE_ARCHIVE)
EMBED(RelrepairLauncher, LAUNCHER)

namespace relrepair::embedded {

static llvm::StringRef between(const char *Begin, const char *End) {
  return {Begin, static_cast<size_t>(End - Begin)};
}

llvm::StringRef specHeader() {
  return between(RelrepairSpecBegin, RelrepairSpecEnd);
}

llvm::StringRef runtimeArchive() {
  return between(RelrepairRuntimeBegin, RelrepairRuntimeEnd);
}

llvm::StringRef preloadLibrary() {
  return between(RelrepairPreloadBegin, RelrepairPreloadEnd);
}

llvm::StringRef nativeArchive() {
  return between(RelrepairNativeBegin, RelrepairNativeEnd);
}

llvm::StringRef launcher() {
  return between(RelrepairLauncherBegin, RelrepairLauncherEnd);
}

llvm::StringRef heapArchive() {
  return between(RelrepairHeapBegin, RelrepairHeapEnd);
}

} // namespace relrepair::embedded

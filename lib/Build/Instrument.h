// Rewrites a freshly generated module to run under the runtime.
#ifndef RELREPAIR_LIB_BUILD_INSTRUMENT_H
#define RELREPAIR_LIB_BUILD_INSTRUMENT_H

#include "relrepair/Frontend/CompileCommand.h"
#include "relrepair/Patch/Source.h"
#include "relrepair/Runtime/Protocol.h"
#include "llvm/ADT/DenseMap.h"

namespace llvm {
class DIFile;
class Function;
class Instruction;
class Module;
} // namespace llvm

namespace relrepair {

/// Finds the user's line behind an instruction.
class PlaceFinder {
public:
  PlaceFinder(const Program &Files, llvm::StringRef SpecPath)
      : Files(Files), SpecPath(SpecPath) {}
  protocol::Place placeOf(const llvm::Instruction &At, protocol::Fault Kind);
  /// Whether the user wrote \p Code in a named file or in the spec.
  bool isUsers(const llvm::Function &Code);

private:
  unsigned indexOf(const llvm::DIFile *File);

  const Program &Files;
  llvm::StringRef SpecPath;
  llvm::DenseMap<const llvm::DIFile *, unsigned> Indices;
};

/// What instrument() must know about a unit and the program it goes into.
struct Instrumentation {
  unsigned SiteCount = 0;
  /// Exactly one unit of a program defines the schema's tables.
  bool DefinesTables = false;
  /// Nothing outside this unit calls into it, so its names can be hidden from
  /// the C library and the runtime, with which they may clash.
  bool StandsAlone = false;
  /// Keep the current line for AddressSanitizer's reports.
  bool TracksLines = false;
  /// Other objects have constructors too, so the linker must order them all.
  bool UsesProjectObjects = false;
  Product Makes = Product::Worker;
};

/// Counts steps, reports undefined behaviour by line, and hands a worker's
/// `main` and static constructors to the runtime. In a project, marks the named
/// files' functions instead. Needs line locations and value names.
void instrument(llvm::Module &Code, PlaceFinder &Places,
                const Instrumentation &Options);

/// Whether \p Code reaches stdin and stdout only through stdio's buffers, and
/// leaves the signal mask and the floating-point modes alone.
bool allowsQuickReset(const llvm::Module &Code);

/// Poisons the locals that -ftrivial-auto-var-init=zero has cleared, and
/// reports the reads of poison. If \p LimitsPoison, poisons only the start of a
/// huge array.
void checkUninitialized(llvm::Function &Code, PlaceFinder &Places,
                        bool LimitsPoison);

} // namespace relrepair

#endif

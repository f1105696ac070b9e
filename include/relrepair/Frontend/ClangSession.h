// Runs Clang in this process on text held in memory.
#ifndef RELREPAIR_FRONTEND_CLANGSESSION_H
#define RELREPAIR_FRONTEND_CLANGSESSION_H

#include "relrepair/Frontend/CompileCommand.h"
#include "relrepair/Patch/Source.h"
#include "relrepair/Support/Cache.h"
#include "llvm/ADT/STLFunctionalExtras.h"
#include <memory>

namespace clang {
class CompilerInstance;
class SourceLocation;
class SourceManager;
} // namespace clang

namespace relrepair {

/// The user's code, or an edit of it, does not compile or link.
class CompileError : public llvm::ErrorInfo<CompileError> {
public:
  static char ID;

  struct Location {
    unsigned File;
    unsigned Offset;
  };

  /// The errors, as the compiler would print them.
  std::string Messages;
  /// Where the errors and their notes point, within the program's files.
  std::vector<Location> Locations;

  void log(llvm::raw_ostream &Stream) const override;
  std::error_code convertToErrorCode() const override;
};

/// The path of the Clang driver that goes with the linked libraries.
const char *clangDriverPath();

/// The index of the file among \p Files that holds \p Location, or -1. The
/// location must not be inside a macro.
int fileIndexOf(const clang::SourceManager &Sources,
                clang::SourceLocation Location, const Program &Files);

/// How a session avoids parsing the leading #includes for each compile. Each
/// value also allows what those before it do.
enum class HeaderReuse : uint8_t {
  None,
  /// Takes them from the cache.
  IfCached,
  /// Compiles them for the cache.
  Precompile,
  /// Where other directives stand among them, compiles all for this session.
  Always,
};

/// One translation unit with one set of flags, compiled many times.
class ClangSession {
public:
  struct Setup {
    std::vector<std::string> Flags;
    /// Headers that exist only in memory.
    std::vector<SourceFile> Headers;
    HeaderReuse Reuse = HeaderReuse::None;
    Cache Kept = {};
    /// A folder for temporary files, which precompiling needs.
    std::string Scratch = {};
  };

  static llvm::Expected<std::unique_ptr<ClangSession>>
  create(const CompileCommand &Unit, const Program &Files,
         const Setup &Options);
  virtual ~ClangSession() = default;

  /// Hands \p Action a compiler that sees \p Files in place of those on disk.
  /// Fails with a CompileError.
  virtual llvm::Error
  run(const Program &Files,
      llvm::function_ref<void(clang::CompilerInstance &)> Action) = 0;
};

} // namespace relrepair

#endif

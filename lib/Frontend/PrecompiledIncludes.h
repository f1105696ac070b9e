// The #include lines at the top of a file, compiled once for all the files that
// start with the same lines.
#ifndef RELREPAIR_LIB_FRONTEND_PRECOMPILEDINCLUDES_H
#define RELREPAIR_LIB_FRONTEND_PRECOMPILEDINCLUDES_H

#include "relrepair/Frontend/ClangSession.h"
#include "relrepair/Versions/Clang.h"

namespace relrepair {

class PrecompiledIncludes {
public:
  /// Finds the #include lines of \p Main that only comments precede.
  explicit PrecompiledIncludes(const SourceFile &Main);

  /// The size of the text up to the end of those lines; zero if there are none.
  size_t extent() const { return Prefix.size(); }

  /// Takes the headers from the cache if no file that they depend on has
  /// changed, or else compiles them if \p Options allow. Gives false if it does
  /// neither, or if they include one of \p Files.
  bool load(const clang::CompilerInvocation &Invocation,
            const versions::FileSystem &Disk, const Program &Files,
            const ClangSession::Setup &Options);

  /// Unless an edit has changed those lines, blanks them in \p Text, and makes
  /// \p Invocation read the compiled headers from \p View in their place.
  void apply(std::string &Text, clang::CompilerInvocation &Invocation,
             versions::FileSystem &View) const;

private:
  std::string Prefix;
  /// The same, with blanks for the #include lines.
  std::string BlankedPrefix;
  /// A header of just those lines.
  SourceFile Header;
  std::unique_ptr<llvm::MemoryBuffer> Storage;
  /// Lies in Storage.
  llvm::StringRef Compiled;
};

} // namespace relrepair

#endif

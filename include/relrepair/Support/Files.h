// Whole files and trees of them.
#ifndef RELREPAIR_SUPPORT_FILES_H
#define RELREPAIR_SUPPORT_FILES_H

#include "llvm/Support/Error.h"
#include <string>
#include <vector>

namespace relrepair {

/// The errors name the file.
llvm::Expected<std::string> readWholeFile(const llvm::Twine &Path);
llvm::Error writeWholeFile(const llvm::Twine &Path, llvm::StringRef Contents);

/// As UTF-8, without the marks that editors put on it.
llvm::Expected<std::string> readTextFile(const llvm::Twine &Path);

/// The same for what may be a pipe, and may not exceed \p MaxBytes. The errors
/// call it "it".
llvm::Expected<std::string> readTextStream(const std::string &Path,
                                           size_t MaxBytes);

/// Readers see the old file or the new one, whenever this process is killed.
llvm::Error replaceFile(const llvm::Twine &Path, llvm::StringRef Contents);

/// The names in \p Folder, sorted; none if it cannot be read.
std::vector<std::string> namesIn(const std::string &Folder);

/// Follows no link, and is not stopped by missing permissions.
void removeTree(const std::string &Path);
void emptyFolder(const std::string &Folder);

/// \p Path, taken from \p Folder, with the links and dots in its folders
/// resolved as far as they exist. Its last part may remain a link.
std::string resolvePath(llvm::StringRef Path, llvm::StringRef Folder = ".");

/// Whether \p Path is \p Folder or lies in it. Both are resolved.
bool isWithin(llvm::StringRef Path, llvm::StringRef Folder);

/// The innermost folder that holds both. They are resolved.
std::string commonFolder(std::string Folder, llvm::StringRef Path);

/// Splits at blanks, and takes quotes and backslashes as a shell does.
std::vector<std::string> splitWords(llvm::StringRef Text);

/// What follows the # of a line for the preprocessor; "" for any other line.
inline llvm::StringRef directiveIn(llvm::StringRef Line) {
  Line = Line.ltrim();
  return Line.consume_front("#") ? Line.ltrim() : "";
}

/// \p Text with each \p Old replaced by \p New.
std::string replaceAll(llvm::StringRef Text, llvm::StringRef Old,
                       llvm::StringRef New);

} // namespace relrepair

#endif

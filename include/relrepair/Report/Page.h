// The frame of the tool's HTML pages. They run no script and load nothing.
#ifndef RELREPAIR_REPORT_PAGE_H
#define RELREPAIR_REPORT_PAGE_H

#include "llvm/ADT/StringRef.h"
#include <string>

namespace relrepair {

/// All that comes before the page's contents. \p Title is plain text.
std::string pageStart(llvm::StringRef Title);
constexpr char PageEnd[] = "</main></body></html>\n";

} // namespace relrepair

#endif

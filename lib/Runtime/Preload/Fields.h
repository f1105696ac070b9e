// A command as the tool has written it, and its results as the tool reads them.
#ifndef RELREPAIR_LIB_RUNTIME_PRELOAD_FIELDS_H
#define RELREPAIR_LIB_RUNTIME_PRELOAD_FIELDS_H

#include "relrepair/Runtime/Protocol.h"
#include <cstring>

namespace relrepair::runtime {

inline const char *nextField(const char *Field) {
  return Field + strlen(Field) + 1;
}

/// An argv, on the heap, for the command whose fields start at \p Fields.
char **wordsOf(const char *Fields, int &Count);

/// The command's InputField, or null.
const char *inputFieldOf(const char *Fields);
/// Makes stdin an empty file in memory.
void openEmptyInput();
/// Puts the text of an input \p Field into that file.
void writeInput(const char *Field);

/// Adds the steps and the sites' \p Hits to a reply that has its output.
void completeReply(protocol::Channel &Shared, const protocol::Request &Asked,
                   protocol::Reply &Answer, const char *Hits);

} // namespace relrepair::runtime

#endif

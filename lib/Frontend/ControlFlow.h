// Says where control can go, judged from the shape of the code alone.
#ifndef RELREPAIR_LIB_FRONTEND_CONTROLFLOW_H
#define RELREPAIR_LIB_FRONTEND_CONTROLFLOW_H

#include "relrepair/Frontend/SyntaxTree.h"

namespace relrepair {

/// Whether control may go on to the code after \p Statement. Every condition
/// that is not a constant is taken to go both ways.
bool canComplete(const Node &Statement);

} // namespace relrepair

#endif

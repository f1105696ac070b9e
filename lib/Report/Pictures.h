// The page's pictures, as SVG that its style sheet colours.
#ifndef RELREPAIR_LIB_REPORT_PICTURES_H
#define RELREPAIR_LIB_REPORT_PICTURES_H

#include "Graph.h"

namespace relrepair {

/// Fails if Graphviz cannot be run. Graphviz sees only the sizes of the nodes,
/// and none of the user's text.
llvm::Expected<std::string> drawGraph(const Graph &Drawn, unsigned States);

/// One cell for each state, of the style class that \p ClassOf gives.
std::string drawStates(const Result &Found,
                       llvm::function_ref<std::string(StateId)> ClassOf);

} // namespace relrepair

#endif

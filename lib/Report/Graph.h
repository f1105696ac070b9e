// The programs of a result as a graph. Edges lead to more-correct programs.
#ifndef RELREPAIR_LIB_REPORT_GRAPH_H
#define RELREPAIR_LIB_REPORT_GRAPH_H

#include "relrepair/Report/Result.h"

namespace relrepair {

struct Graph {
  struct Node {
    std::string Name;
    /// The text of its tooltip.
    std::string Detail;
    /// The number of states that it passes.
    unsigned Competent = 0;
    /// Whether it is on the path of the steps, or is the base of a comparison.
    bool Chosen = false;
  };
  struct Edge {
    unsigned From;
    unsigned To;
    bool Chosen = false;
  };

  std::vector<Node> Nodes;
  std::vector<Edge> Edges;
};

/// Every program that the result knows, or the Hasse diagram of its versions.
Graph graphOf(const Result &Found);

/// As graphOf(), but small enough to read. In a large graph, programs off the
/// chosen path share a node if they are equally deep and about equally correct.
Graph overviewOf(const Result &Found);

} // namespace relrepair

#endif

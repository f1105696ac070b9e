// The programs of a result as a graph, in which edges lead to more-correct
// ones.
#ifndef RELREPAIR_LIB_REPORT_GRAPH_H
#define RELREPAIR_LIB_REPORT_GRAPH_H

#include "relrepair/Report/Result.h"

namespace relrepair {

struct Graph {
  struct Node {
    std::string Name;
    std::string Detail;
    unsigned Competent = 0;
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

/// As graphOf(), but small enough to read. Where it must be, programs off the
/// chosen path that are as deep and about as correct share a node.
Graph overviewOf(const Result &Found);

} // namespace relrepair

#endif

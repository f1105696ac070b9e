#include "Graph.h"
#include "Words.h"
#include "relrepair/Support/Text.h"
#include "llvm/ADT/StringExtras.h"
#include <set>

using namespace llvm;

namespace relrepair {
namespace {

/// A graph with more nodes than this, in all or in one row, is condensed.
constexpr size_t MaxNodes = 40;
constexpr size_t MaxNodesInRow = 16;
/// A condensed graph has about this many groups in a row, and each group keeps
/// this many of the edges that lead to it.
constexpr size_t GroupsPerRow = 8;
constexpr size_t MaxParents = 2;

Graph hasseOf(const Result &Found) {
  Graph Diagram;
  for (const std::vector<unsigned> &Equals : Found.Diagram.Nodes) {
    std::vector<StringRef> Names;
    Names.reserve(Equals.size());
    for (unsigned Index : Equals)
      Names.push_back(Found.Versions[Index].Name);
    Diagram.Nodes.push_back({join(Names, ", "), join(Names, "\n"),
                             Found.Versions[Equals[0]].Competent.count(),
                             is_contained(Equals, 0)});
  }
  for (auto [Lower, Upper] : Found.Diagram.Edges)
    Diagram.Edges.push_back({Lower, Upper});
  return Diagram;
}

/// The length of the longest path to each node. Every edge gains states, so
/// sorting the edges by the count at their start is a topological order.
std::vector<unsigned> depthsOf(Graph Whole) {
  sort(Whole.Edges, [&](const Graph::Edge &Left, const Graph::Edge &Right) {
    return Whole.Nodes[Left.From].Competent < Whole.Nodes[Right.From].Competent;
  });
  std::vector<unsigned> Depths(Whole.Nodes.size());
  for (const Graph::Edge &Edge : Whole.Edges)
    Depths[Edge.To] = std::max(Depths[Edge.To], Depths[Edge.From] + 1);
  return Depths;
}

} // namespace

Graph graphOf(const Result &Found) {
  if (Found.Is == Outcome::Compared)
    return hasseOf(Found);
  Graph Whole;
  for (auto [Index, Reached] : enumerate(Found.Graph)) {
    size_t Step = find(Found.Path, Index) - Found.Path.begin();
    Graph::Node Node{Reached.Id, "", Reached.Competent,
                     Step < Found.Path.size()};
    for (const Change &Edit : Reached.Changes)
      Node.Detail += locationOf(Found, Edit.Replacements.front()) + ": " +
                     describeChange(Found, Edit) + "\n";
    if (Node.Name.empty() && Node.Chosen)
      Node.Name = Step == 0 ? "original" : "step " + utostr(Step);
    else if (Node.Name.empty())
      Node.Name = counted(Reached.Changes.size(), "edit");
    Whole.Nodes.push_back(std::move(Node));
    for (unsigned To : Reached.MoreCorrect)
      Whole.Edges.push_back(
          {static_cast<unsigned>(Index), To,
           Step + 1 < Found.Path.size() && Found.Path[Step + 1] == To});
  }
  return Whole;
}

Graph overviewOf(const Result &Found) {
  Graph Whole = graphOf(Found);
  std::vector<unsigned> Depths = depthsOf(Whole);
  std::map<unsigned, std::vector<unsigned>> Rows;
  for (auto [Index, Depth] : enumerate(Depths))
    Rows[Depth].push_back(Index);
  if (Found.Is == Outcome::Compared ||
      (Whole.Nodes.size() <= MaxNodes && all_of(Rows, [](const auto &Row) {
         return Row.second.size() <= MaxNodesInRow;
       })))
    return Whole;

  Graph Condensed;
  std::vector<unsigned> Groups(Whole.Nodes.size());
  for (auto &[Depth, Row] : Rows) {
    stable_sort(Row, [&](unsigned Left, unsigned Right) {
      return std::pair(Whole.Nodes[Left].Chosen, Whole.Nodes[Left].Competent) >
             std::pair(Whole.Nodes[Right].Chosen, Whole.Nodes[Right].Competent);
    });
    const size_t GroupSize = divideCeil(Row.size(), GroupsPerRow);
    size_t Members = 0;
    for (unsigned Index : Row) {
      const Graph::Node &Node = Whole.Nodes[Index];
      Graph::Node *LastGroup = Members > 0 ? &Condensed.Nodes.back() : nullptr;
      if (!LastGroup || LastGroup->Chosen ||
          (LastGroup->Competent != Node.Competent &&
           (Members >= GroupSize || LastGroup->Competent == Found.States))) {
        Condensed.Nodes.push_back(Node);
        Members = 1;
      } else {
        LastGroup->Name = counted(++Members, "program");
        LastGroup->Detail = "The best of them passes " +
                            utostr(LastGroup->Competent) + ", the worst " +
                            utostr(Node.Competent) + ".";
      }
      Groups[Index] = Condensed.Nodes.size() - 1;
    }
  }
  // Prefer the edges of the chosen path, then those from the best parents.
  stable_sort(
      Whole.Edges, [&](const Graph::Edge &Left, const Graph::Edge &Right) {
        return std::pair(Left.Chosen, Whole.Nodes[Left.From].Competent) >
               std::pair(Right.Chosen, Whole.Nodes[Right.From].Competent);
      });
  std::map<unsigned, std::set<unsigned>> Parents;
  for (auto [From, To, Chosen] : Whole.Edges)
    if (std::set<unsigned> &Kept = Parents[Groups[To]];
        Kept.size() < MaxParents && Kept.insert(Groups[From]).second)
      Condensed.Edges.push_back({Groups[From], Groups[To], Chosen});
  return Condensed;
}

} // namespace relrepair

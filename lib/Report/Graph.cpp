#include "Graph.h"
#include "Words.h"
#include "relrepair/Support/Text.h"
#include "llvm/ADT/StringExtras.h"
#include <set>

using namespace llvm;

namespace relrepair {
namespace {

constexpr size_t MaxNodes = 40;
constexpr size_t MaxPerRow = 8;

Graph hasseOf(const Result &Found) {
  Graph Made;
  for (const std::vector<unsigned> &Equals : Found.Diagram.Nodes) {
    std::vector<StringRef> Names;
    Names.reserve(Equals.size());
    for (unsigned Index : Equals)
      Names.push_back(Found.Versions[Index].Name);
    Made.Nodes.push_back({join(Names, ", "), join(Names, "\n"),
                          Found.Versions[Equals[0]].Competent.count(),
                          is_contained(Equals, 0)});
  }
  for (auto [Lower, Upper] : Found.Diagram.Edges)
    Made.Edges.push_back({Lower, Upper});
  return Made;
}

/// The length of the longest way to each node. Edges only ever gain states.
std::vector<unsigned> depthsOf(Graph Whole) {
  sort(Whole.Edges, [&](const Graph::Edge &Left, const Graph::Edge &Right) {
    return Whole.Nodes[Left.From].Competent < Whole.Nodes[Right.From].Competent;
  });
  std::vector<unsigned> Depths(Whole.Nodes.size());
  for (const Graph::Edge &Next : Whole.Edges)
    Depths[Next.To] = std::max(Depths[Next.To], Depths[Next.From] + 1);
  return Depths;
}

} // namespace

Graph graphOf(const Result &Found) {
  if (Found.Is == Outcome::Compared)
    return hasseOf(Found);
  Graph Made;
  for (auto [Index, Next] : enumerate(Found.Graph)) {
    size_t Step = find(Found.Path, Index) - Found.Path.begin();
    Graph::Node Own{Next.Id, "", Next.Competent, Step < Found.Path.size()};
    for (const Change &Edit : Next.Changes)
      Own.Detail += locationOf(Found, Edit.Replacements.front()) + ": " +
                    describeChange(Found, Edit) + "\n";
    if (Own.Name.empty() && Own.Chosen)
      Own.Name = Step == 0 ? "original" : "step " + utostr(Step);
    else if (Own.Name.empty())
      Own.Name = counted(Next.Changes.size(), "edit");
    Made.Nodes.push_back(std::move(Own));
    for (unsigned To : Next.MoreCorrect)
      Made.Edges.push_back(
          {static_cast<unsigned>(Index), To,
           Step + 1 < Found.Path.size() && Found.Path[Step + 1] == To});
  }
  return Made;
}

Graph overviewOf(const Result &Found) {
  Graph Whole = graphOf(Found);
  std::vector<unsigned> Depths = depthsOf(Whole);
  std::map<unsigned, std::vector<unsigned>> Rows;
  for (auto [Index, Depth] : enumerate(Depths))
    Rows[Depth].push_back(Index);
  if (Found.Is == Outcome::Compared ||
      (Whole.Nodes.size() <= MaxNodes && all_of(Rows, [](const auto &Row) {
         return Row.second.size() <= 2 * MaxPerRow;
       })))
    return Whole;

  Graph Made;
  std::vector<unsigned> Groups(Whole.Nodes.size());
  for (auto &[Depth, Row] : Rows) {
    stable_sort(Row, [&](unsigned Left, unsigned Right) {
      return std::pair(Whole.Nodes[Left].Chosen, Whole.Nodes[Left].Competent) >
             std::pair(Whole.Nodes[Right].Chosen, Whole.Nodes[Right].Competent);
    });
    const size_t Share = divideCeil(Row.size(), MaxPerRow);
    size_t Members = 0;
    for (unsigned Index : Row) {
      const Graph::Node &Own = Whole.Nodes[Index];
      Graph::Node *Open = Members > 0 ? &Made.Nodes.back() : nullptr;
      if (!Open || Open->Chosen ||
          (Open->Competent != Own.Competent &&
           (Members >= Share || Open->Competent == Found.States))) {
        Made.Nodes.push_back(Own);
        Members = 1;
      } else {
        Open->Name = counted(++Members, "program");
        Open->Detail = "The best of them passes " + utostr(Open->Competent) +
                       ", the worst " + utostr(Own.Competent) + ".";
      }
      Groups[Index] = Made.Nodes.size() - 1;
    }
  }
  // Each node keeps its edges from the path and from its two best parents.
  stable_sort(
      Whole.Edges, [&](const Graph::Edge &Left, const Graph::Edge &Right) {
        return std::pair(Left.Chosen, Whole.Nodes[Left.From].Competent) >
               std::pair(Right.Chosen, Whole.Nodes[Right.From].Competent);
      });
  std::map<unsigned, std::set<unsigned>> Parents;
  for (auto [From, To, Chosen] : Whole.Edges)
    if (std::set<unsigned> &Own = Parents[Groups[To]];
        Own.size() < 2 && Own.insert(Groups[From]).second)
      Made.Edges.push_back({Groups[From], Groups[To], Chosen});
  return Made;
}

} // namespace relrepair

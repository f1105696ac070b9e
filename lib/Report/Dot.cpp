// Writes the graph of programs in Graphviz's language.
#include "Graph.h"
#include "relrepair/Support/Files.h"
#include "relrepair/Support/Text.h"

using namespace llvm;

namespace relrepair {
namespace {

/// Longer labels and tooltips are cut off.
constexpr size_t MaxLabelBytes = 2000;

/// Quotes \p Text for Graphviz, which reads both backslash escapes and HTML
/// entities in a label.
std::string dotString(StringRef Text) {
  std::string Safe =
      printable(Text.rtrim('\n').take_front(MaxLabelBytes), "\n");
  for (auto [Old, New] : {std::pair("\\", "\\\\"), std::pair("\"", "\\\""),
                          std::pair("\n", "\\n"), std::pair("&", "&amp;")})
    Safe = replaceAll(Safe, Old, New);
  return '"' + Safe + '"';
}

} // namespace

void writeDot(const Result &Found, raw_ostream &Out) {
  constexpr StringLiteral ChosenStyle = ", penwidth=2.5, color=\"#1a63c9\"";
  Graph Drawn = graphOf(Found);
  Out << "digraph programs {\n  rankdir=BT;\n  node [shape=box, "
         "style=rounded];\n";
  for (auto [Index, Node] : enumerate(Drawn.Nodes))
    Out << "  n" << Index << " [label="
        << dotString((Node.Name + "\n" + Twine(Node.Competent) + " of " +
                      Twine(Found.States))
                         .str())
        << ", tooltip=" << dotString(Node.Detail)
        << (Node.Chosen ? ChosenStyle : "")
        << (Node.Competent == Found.States ? ", peripheries=2" : "") << "];\n";
  for (const Graph::Edge &Edge : Drawn.Edges)
    Out << "  n" << Edge.From << " -> n" << Edge.To << " [arrowsize=0.7"
        << (Edge.Chosen ? ChosenStyle : "") << "];\n";
  Out << "}\n";
}

} // namespace relrepair

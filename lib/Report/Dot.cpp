// The graph of programs in Graphviz's language.
#include "Graph.h"
#include "relrepair/Support/Files.h"
#include "relrepair/Support/Text.h"

using namespace llvm;

namespace relrepair {
namespace {

/// Graphviz reads both escapes and entities in a label.
std::string dotString(StringRef Text) {
  std::string Safe = printable(Text.rtrim('\n').take_front(2000), "\n");
  for (auto [Old, New] : {std::pair("\\", "\\\\"), std::pair("\"", "\\\""),
                          std::pair("\n", "\\n"), std::pair("&", "&amp;")})
    Safe = replaceAll(Safe, Old, New);
  return '"' + Safe + '"';
}

} // namespace

void writeDot(const Result &Found, raw_ostream &Out) {
  constexpr StringLiteral Marked = ", penwidth=2.5, color=\"#1a63c9\"";
  Graph Drawn = graphOf(Found);
  Out << "digraph programs {\n  rankdir=BT;\n  node [shape=box, "
         "style=rounded];\n";
  for (auto [Index, Next] : enumerate(Drawn.Nodes))
    Out << "  n" << Index << " [label="
        << dotString((Next.Name + "\n" + Twine(Next.Competent) + " of " +
                      Twine(Found.States))
                         .str())
        << ", tooltip=" << dotString(Next.Detail) << (Next.Chosen ? Marked : "")
        << (Next.Competent == Found.States ? ", peripheries=2" : "") << "];\n";
  for (const Graph::Edge &Next : Drawn.Edges)
    Out << "  n" << Next.From << " -> n" << Next.To << " [arrowsize=0.7"
        << (Next.Chosen ? Marked : "") << "];\n";
  Out << "}\n";
}

} // namespace relrepair

#include "Pictures.h"
#include "relrepair/Support/Process.h"
#include "relrepair/Support/Scratch.h"
#include "relrepair/Support/Text.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"
#include <cmath>

using namespace llvm;

namespace relrepair {
namespace {

/// Graphviz measures in inches, and the page in pixels.
constexpr double PixelsPerInch = 72;
/// The sizes of a node and of the space around the graph, in pixels.
constexpr double LetterWidth = 7.3;
constexpr double NodePadding = 14;
constexpr double NodeHeight = 38;
constexpr double Margin = 4;
/// Longer names of nodes are cut off.
constexpr size_t MaxLabel = 40;
/// Graphviz keeps heavy edges straight; the others weigh 1.
constexpr unsigned ChosenEdgeWeight = 20;
/// The graph shrinks with the page down to this scale, and then scrolls.
constexpr double SmallestScale = 0.62;
/// Graphviz is stopped after this long.
constexpr double LayoutSeconds = 10;
/// Up to this many states, each has an outlined cell with a tooltip. Beyond it,
/// neighbouring cells of one colour are merged.
constexpr size_t MaxSeparateCells = 2000;
/// The map of states widens by this many columns at a time, so that a large one
/// is about four times as wide as it is high.
constexpr unsigned MinColumns = 50;

std::string labelOf(const Graph::Node &Node) {
  return Node.Name.size() > MaxLabel ? Node.Name.substr(0, MaxLabel) + "..."
                                     : Node.Name;
}

/// Has Graphviz place the nodes and edges, and returns its plain format.
Expected<std::string> layOut(const Graph &Drawn, unsigned States) {
  std::string Text =
      "digraph{rankdir=BT;nodesep=0.14;ranksep=0.7;splines=polyline;nslimit=20;"
      "node[shape=box,fixedsize=true,label=\"\"];"
      "edge[arrowhead=none,tailport=n,headport=s];\n";
  for (auto [Index, Node] : enumerate(Drawn.Nodes)) {
    size_t Letters =
        std::max(printable(labelOf(Node)).size(),
                 utostr(Node.Competent).size() + utostr(States).size() + 1);
    Text += formatv("{0}[width={1:F3},height={2:F3}];\n", Index,
                    (LetterWidth * static_cast<double>(Letters) + NodePadding) /
                        PixelsPerInch,
                    NodeHeight / PixelsPerInch);
  }
  for (const Graph::Edge &Edge : Drawn.Edges)
    Text += formatv("{0}->{1}[weight={2}];\n", Edge.From, Edge.To,
                    Edge.Chosen ? ChosenEdgeWeight : 1);
  auto Temporary = Scratch::create();
  if (!Temporary)
    return Temporary.takeError();
  std::string Path = (*Temporary)->newPath("graph.dot");
  if (Error Problem = writeWholeFile(Path, Text + "}\n"))
    return Problem;
  return outputOf({{"dot", "-Tplain", Path}}, Deadline(LayoutSeconds));
}

/// Parses a line of Graphviz's plain format. A word that is no number gives 0.
std::vector<double> numbersOf(StringRef Line) {
  std::vector<double> Numbers;
  for (StringRef Word : split(Line, ' '))
    if (!to_float(Word, Numbers.emplace_back()))
      Numbers.back() = 0;
  return Numbers;
}

} // namespace

Expected<std::string> drawGraph(const Graph &Drawn, unsigned States) {
  Expected<std::string> Layout = layOut(Drawn, States);
  if (!Layout)
    return Layout;
  double Width = 0;
  double Height = 0;
  std::string Edges;
  std::string Nodes;
  std::string Text = replaceAll(*Layout, "\\\n", "");
  for (StringRef Line : split(Text, '\n')) {
    std::vector<double> Field = numbersOf(Line);
    auto X = [&](size_t Index) {
      return PixelsPerInch * Field[Index] + Margin;
    };
    auto Y = [&](size_t Index) {
      return Height - PixelsPerInch * Field[Index] - Margin;
    };
    if (Line.starts_with("graph ")) {
      Width = PixelsPerInch * Field[2] + 2 * Margin;
      Height = PixelsPerInch * Field[3] + 2 * Margin;
    } else if (Line.starts_with("node ")) {
      const Graph::Node &Node = Drawn.Nodes[static_cast<size_t>(Field[1])];
      Nodes += formatv(
          "<g class='node{0}{1}' transform='translate({2:F1} "
          "{3:F1})'><title>{4}"
          "</title><rect x='{5:F1}' y='-19' width='{6:F1}' height='38' rx='6'/>"
          "<text y='-3'>{7}</text><text y='12' "
          "class='count'>{8}/{9}</text></g>\n",
          Node.Chosen ? " chosen" : "",
          Node.Competent == States ? " correct" : "", X(2), Y(3),
          escapeHtml(Node.Detail), -PixelsPerInch * Field[4] / 2,
          PixelsPerInch * Field[4], escapeHtml(labelOf(Node)), Node.Competent,
          States);
    } else if (Line.starts_with("edge ")) {
      bool Chosen = any_of(Drawn.Edges, [&](const Graph::Edge &Edge) {
        return Edge.Chosen && Edge.From == Field[1] && Edge.To == Field[2];
      });
      Edges +=
          Chosen ? "<path class='edge chosen' d='M" : "<path class='edge' d='M";
      for (size_t Point = 0; Point < static_cast<size_t>(Field[3]); ++Point)
        Edges += formatv("{0}{1:F1} {2:F1}", Point == 1 ? "C" : " ",
                         X(4 + 2 * Point), Y(5 + 2 * Point));
      Edges += "'/>\n";
    }
  }
  return formatv(
             "<svg class='graph' role='img' aria-label='The graph of programs' "
             "viewBox='0 0 {0:F0} {1:F0}' style='max-width:{0:F0}px;"
             "min-width:{2:F0}px'>\n{3}{4}</svg>",
             Width, Height, SmallestScale * Width, Edges, Nodes)
      .str();
}

std::string drawStates(const Result &Found,
                       function_ref<std::string(StateId)> ClassOf) {
  const unsigned Columns =
      MinColumns * std::max(1U, static_cast<unsigned>(
                                    2 * std::sqrt(Found.States) / MinColumns));
  const bool SeparateCells = Found.States <= MaxSeparateCells;
  std::string Text = formatv(
      "<svg class='states{0}' role='img' aria-label='The map of states' "
      "viewBox='0 0 {1} {2}'>",
      SeparateCells ? " apart" : "", Columns,
      divideCeil(Found.States, Columns));
  for (StateId First = 0, End = 0; First < Found.States; First = End) {
    std::string Class = ClassOf(First);
    End = First + 1;
    while (!SeparateCells && End < Found.States && End % Columns != 0 &&
           ClassOf(End) == Class)
      ++End;
    Text += formatv("<rect class='{0}' x='{1}' y='{2}' width='{3}' height='1'>",
                    Class, First % Columns, First / Columns, End - First);
    if (SeparateCells && First < Found.StateNames.size())
      Text += "<title>" + escapeHtml(Found.StateNames[First]) + "</title>";
    Text += "</rect>";
  }
  return Text + "</svg>\n";
}

} // namespace relrepair

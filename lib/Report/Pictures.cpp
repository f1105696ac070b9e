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

/// Graphviz measures in inches.
constexpr double Scale = 72;
constexpr double LetterWidth = 7.3;
constexpr double NodeHeight = 38;
constexpr size_t MaxLabel = 40;
constexpr double LayoutSeconds = 10;
constexpr size_t MaxNamedCells = 2000;

std::string labelOf(const Graph::Node &Own) {
  return Own.Name.size() > MaxLabel ? Own.Name.substr(0, MaxLabel) + "..."
                                    : Own.Name;
}

Expected<std::string> layOut(const Graph &Drawn, unsigned States) {
  std::string Text =
      "digraph{rankdir=BT;nodesep=0.14;ranksep=0.7;splines=polyline;nslimit=20;"
      "node[shape=box,fixedsize=true,label=\"\"];"
      "edge[arrowhead=none,tailport=n,headport=s];\n";
  for (auto [Index, Next] : enumerate(Drawn.Nodes)) {
    size_t Letters =
        std::max(printable(labelOf(Next)).size(),
                 utostr(Next.Competent).size() + utostr(States).size() + 1);
    Text += formatv("{0}[width={1:F3},height={2:F3}];\n", Index,
                    (LetterWidth * static_cast<double>(Letters) + 14) / Scale,
                    NodeHeight / Scale);
  }
  for (const Graph::Edge &Next : Drawn.Edges)
    Text += formatv("{0}->{1}[weight={2}];\n", Next.From, Next.To,
                    Next.Chosen ? 20 : 1);
  auto Temporary = Scratch::create();
  if (!Temporary)
    return Temporary.takeError();
  std::string Path = (*Temporary)->newPath("graph.dot");
  if (Error Problem = writeWholeFile(Path, Text + "}\n"))
    return Problem;
  return outputOf({{"dot", "-Tplain", Path}}, Deadline(LayoutSeconds));
}

/// A line of Graphviz's plain format; words that are no numbers give zero.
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
    auto X = [&](size_t Index) { return Scale * Field[Index] + 4; };
    auto Y = [&](size_t Index) { return Height - Scale * Field[Index] - 4; };
    if (Line.starts_with("graph ")) {
      Width = Scale * Field[2] + 8;
      Height = Scale * Field[3] + 8;
    } else if (Line.starts_with("node ")) {
      const Graph::Node &Own = Drawn.Nodes[static_cast<size_t>(Field[1])];
      Nodes += formatv(
          "<g class='node{0}{1}' transform='translate({2:F1} "
          "{3:F1})'><title>{4}"
          "</title><rect x='{5:F1}' y='-19' width='{6:F1}' height='38' rx='6'/>"
          "<text y='-3'>{7}</text><text y='12' "
          "class='count'>{8}/{9}</text></g>\n",
          Own.Chosen ? " chosen" : "",
          Own.Competent == States ? " correct" : "", X(2), Y(3),
          escapeHtml(Own.Detail), -Scale * Field[4] / 2, Scale * Field[4],
          escapeHtml(labelOf(Own)), Own.Competent, States);
    } else if (Line.starts_with("edge ")) {
      bool Chosen = any_of(Drawn.Edges, [&](const Graph::Edge &Own) {
        return Own.Chosen && Own.From == Field[1] && Own.To == Field[2];
      });
      Edges +=
          Chosen ? "<path class='edge chosen' d='M" : "<path class='edge' d='M";
      for (size_t Point = 0; Point < static_cast<size_t>(Field[3]); ++Point)
        Edges += formatv("{0}{1:F1} {2:F1}", Point == 1 ? "C" : " ",
                         X(4 + 2 * Point), Y(5 + 2 * Point));
      Edges += "'/>\n";
    }
  }
  // It shrinks with the page, but not so far that it cannot be read.
  return formatv(
             "<svg class='graph' role='img' aria-label='The graph of programs' "
             "viewBox='0 0 {0:F0} {1:F0}' style='max-width:{0:F0}px;"
             "min-width:{2:F0}px'>\n{3}{4}</svg>",
             Width, Height, 0.62 * Width, Edges, Nodes)
      .str();
}

std::string drawStates(const Result &Found,
                       function_ref<std::string(StateId)> ClassOf) {
  const unsigned Columns =
      std::max(50U, 50 * static_cast<unsigned>(std::sqrt(Found.States) / 25));
  const bool Apart = Found.States <= MaxNamedCells;
  std::string Text = formatv(
      "<svg class='states{0}' role='img' aria-label='The map of states' "
      "viewBox='0 0 {1} {2}'>",
      Apart ? " apart" : "", Columns, divideCeil(Found.States, Columns));
  for (StateId First = 0, End = 0; First < Found.States; First = End) {
    std::string Class = ClassOf(First);
    End = First + 1;
    while (!Apart && End < Found.States && End % Columns != 0 &&
           ClassOf(End) == Class)
      ++End;
    Text += formatv("<rect class='{0}' x='{1}' y='{2}' width='{3}' height='1'>",
                    Class, First % Columns, First / Columns, End - First);
    if (Apart && First < Found.StateNames.size())
      Text += "<title>" + escapeHtml(Found.StateNames[First]) + "</title>";
    Text += "</rect>";
  }
  return Text + "</svg>\n";
}

} // namespace relrepair

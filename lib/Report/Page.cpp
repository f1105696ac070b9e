#include "relrepair/Report/Page.h"
#include "relrepair/Support/Text.h"

namespace relrepair {
namespace {

constexpr char Style[] = R"css(
:root { color-scheme: light dark; --page: #fff; --ink: #1c2026; --faint: #59636e;
  --line: #d1d9e0; --panel: #f6f8fa; --accent: #1a63c9; --good: #1a7f37;
  --bad: #cf222e; --warn: #9a6700; --kept: #b4bec9; --failing: #f3b3b3;
  --added: #dafbe1; --removed: #ffebe9; --heat: 255 150 0 }
@media (prefers-color-scheme: dark) { :root { --page: #0d1117; --ink: #e6edf3;
  --faint: #9ba5b0; --line: #3d444d; --panel: #151b23; --accent: #58a6ff;
  --good: #3fb950; --bad: #ff7b72; --warn: #d29922; --kept: #4a535e;
  --failing: #7d2b2b; --added: #12351f; --removed: #42181b; --heat: 200 110 0 } }
body { margin: 0; background: var(--page); color: var(--ink);
  font: 15px/1.5 system-ui, sans-serif; overflow-wrap: anywhere }
main { max-width: 1100px; margin: auto; padding: 16px 24px 48px }
h1 { font-size: 24px; margin: 8px 0 } h3 { font-size: 16px; margin: 0 0 8px }
h2 { font-size: 19px; margin: 28px 0 8px; border-bottom: 1px solid var(--line) }
p { margin: 6px 0 } a { color: var(--accent) } .faint { color: var(--faint) }
pre, code, .graph text { font: 12px/1.5 ui-monospace, "DejaVu Sans Mono", monospace }
pre { margin: 8px 0; padding: 8px 0; background: var(--panel); overflow: auto;
  border-radius: 6px; max-height: 520px; tab-size: 4 }
pre > span { display: block; padding: 0 10px; width: max-content;
  min-width: calc(100% - 20px); min-height: 1.5em }
pre.output { padding: 8px 10px; max-height: 200px; margin-top: 2px }
pre i { display: inline-block; width: 6ch; font-style: normal; color: var(--faint);
  user-select: none }
.added { background: var(--added) } .removed { background: var(--removed) }
.edited { box-shadow: inset 4px 0 var(--accent) }
.badge { font-size: 14px; padding: 2px 10px; border-radius: 12px; white-space: nowrap;
  vertical-align: middle; border: 1.5px solid; color: var(--bad) }
td .badge { font-size: 12px; padding: 0 8px }
.repaired, .already-correct, .strictly-more-correct { color: var(--good) }
.improved, .incomparable { color: var(--warn) }
.compared, .as-correct, .pending { color: var(--accent) }
.chip { background: var(--panel); border: 1px solid var(--line); padding: 1px 6px;
  border-radius: 4px; display: inline-block }
.warning { border-left: 4px solid var(--warn); padding-left: 10px }
.card { border: 1px solid var(--line); border-radius: 8px; padding: 12px 14px;
  margin: 12px 0 }
.pair { display: grid; grid-template-columns: 1fr 1fr; gap: 12px }
.pair > div { min-width: 0 }
.bar { display: flex; height: 14px; border-radius: 4px; overflow: hidden; gap: 1px }
.bar span { min-width: 3px; background: var(--paint) }
.key { margin-right: 16px; white-space: nowrap; font-size: 13px }
.key::before { content: ""; display: inline-block; width: 11px; height: 11px;
  margin-right: 5px; border-radius: 2px; background: var(--paint) }
.kept { --paint: var(--kept) } .failing { --paint: var(--failing) }
.lost { --paint: var(--bad) } .s0 { --paint: #2f7fe0 } .s1 { --paint: #1fa37c }
.s2 { --paint: #e0a11b } .s3 { --paint: #9a66d8 } .s4 { --paint: #22b4d1 }
.s5 { --paint: #8fae1f }
.states { width: 100%; display: block; margin: 8px 0; shape-rendering: crispEdges }
.states rect { fill: var(--paint) }
.apart rect { stroke: var(--page); stroke-width: .12 }
.scroll { overflow: auto } .graph { display: block; margin: 8px auto }
.edge { fill: none; stroke: var(--faint); opacity: .55 }
.edge.chosen { stroke: var(--accent); stroke-width: 3; opacity: 1 }
.node rect { fill: var(--panel); stroke: var(--line) }
.node text { fill: var(--ink); text-anchor: middle } .node .count { fill: var(--faint) }
.correct rect { fill: var(--added); stroke: var(--good) }
.node.chosen rect { stroke: var(--accent); stroke-width: 2.5 }
table { border-collapse: collapse; width: 100% }
th, td { text-align: left; padding: 4px 10px 4px 0; vertical-align: top;
  border-bottom: 1px solid var(--line) }
th, .whole { white-space: nowrap } .lines { white-space: pre-line }
summary { cursor: pointer; color: var(--accent) }
)css";

} // namespace

std::string pageStart(llvm::StringRef Title) {
  return "<!DOCTYPE html>\n<html lang='en'><head><meta charset='utf-8'>\n"
         "<meta http-equiv='Content-Security-Policy' content=\"default-src "
         "'none'; style-src 'unsafe-inline'\">\n"
         "<meta name='viewport' content='width=device-width'>\n<title>" +
         escapeHtml(Title) + "</title>\n<style>" + Style +
         "</style></head><body><main>\n";
}

} // namespace relrepair

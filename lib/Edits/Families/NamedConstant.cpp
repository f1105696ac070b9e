// named-constant: another value for a #define, an enumerator or a constant.
#include "../Syntax.h"
#include "../Values.h"
#include "../Visitors.h"
#include "llvm/ADT/StringExtras.h"

namespace relrepair::edits {
namespace {

bool isWordAt(llvm::StringRef Text, size_t Begin, size_t End) {
  return (Begin == 0 || !isWordLetter(Text[Begin - 1])) &&
         (End == Text.size() || !isWordLetter(Text[End]));
}

const Node *innermostAround(const SyntaxTree &Tree, unsigned File, Range Span) {
  const Node *Innermost = nullptr;
  for (const Node &At : Tree.Nodes)
    if (At.File == File && At.Span.contains(Span))
      Innermost = &At;
  return Innermost;
}

/// Stand-ins that put \p Text at every use of \p Macro. Null if some use cannot
/// hold one, as in a constant expression.
StandIns atUses(const MacroDefinition &Macro, const std::string &Text,
                const SyntaxTree &Tree) {
  // This misses uses outside the file, as in a spec. The plain build that
  // confirms a patch catches any difference.
  std::vector<StandIn> Uses;
  llvm::StringRef Source = Tree.textOf(Macro.File);
  for (size_t Found = Source.find(Macro.Name, Macro.Body.End);
       Found != llvm::StringRef::npos;
       Found = Source.find(Macro.Name, Found + 1)) {
    Range Span{static_cast<unsigned>(Found),
               static_cast<unsigned>(Found + Macro.Name.size())};
    llvm::StringRef Line = Source.take_front(Found).rsplit('\n').second.ltrim();
    const Node *Use = innermostAround(Tree, Macro.File, Span);
    bool InComment = Line.contains("//") || Line.count("/*") > Line.count("*/");
    if (!isWordAt(Source, Span.Begin, Span.End) || InComment ||
        (Use && Use->is(NodeKind::String)))
      continue;
    if (!Use || !Use->isExpression() || Use->Frozen || Line.starts_with("#"))
      return nullptr;
    Uses.push_back({Use, Placement::Within, Span, Text});
  }
  if (Uses.empty() || Tree.Files.size() > 1)
    return nullptr;
  return std::make_shared<std::vector<StandIn>>(std::move(Uses));
}

void changeMacro(const MacroDefinition &Macro, Proposer &Out) {
  const SyntaxTree &Tree = Out.tree();
  llvm::StringRef Body = Macro.Body.in(Tree.textOf(Macro.File));
  if (Tree.textOf(Macro.File).count(Macro.Name) < 2 && Tree.Files.size() == 1)
    return;
  auto Propose = [&](const std::string &Text, const FeatureVector &Features,
                     const StandIns &Code) -> Edit & {
    Edit &Proposed = Out.propose(
        nullptr, Replacement{Macro.File, Macro.Body, Text}, Features);
    Proposed.Code = Code;
    return Proposed;
  };
  int Value = 0;
  if (!Body.getAsInteger(0, Value)) {
    StandIns Code = atUses(Macro, "((int)" + argument(0) + ")", Tree);
    std::vector<Constant> Values = valuesLike(Value, {});
    // Without a stand-in, each value costs a build.
    for (const Constant &New : llvm::ArrayRef(Values).take_front(
             Code ? Values.size() : limits::MaxFrozenMacroValues))
      if (Code || New.Value > 1)
        Propose(New.Text, New.Features.with(Feature::InNamedConstant), Code)
            .Arguments[0] = New.Value;
    return;
  }
  size_t Operator = Body.find_last_of("+-*/");
  if (Operator == llvm::StringRef::npos || Operator == 0 ||
      Body.find_first_not_of("0123456789+-*/ \t") != llvm::StringRef::npos)
    return;
  std::string Shortened = Body.take_front(Operator).rtrim().str();
  Propose(Shortened, Feature::MacroLastTermDropped,
          atUses(Macro, Shortened, Tree));
  std::string Enclosed = ("(" + Body + ")").str();
  Propose(Enclosed, Feature::MacroParenthesized, atUses(Macro, Enclosed, Tree));
}

} // namespace

void namedConstant(const Node &At, Proposer &Out) {
  if (isLiteral(At) && definesConstant(At))
    proposeValues(At, Feature::InNamedConstant, Out);
}

void macroConstants(Proposer &Out) {
  for (const MacroDefinition &Macro : Out.tree().Macros)
    changeMacro(Macro, Out);
}

} // namespace relrepair::edits

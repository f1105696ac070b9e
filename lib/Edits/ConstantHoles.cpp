#include "relrepair/Edits/ConstantHoles.h"
#include "Syntax.h"
#include "Values.h"
#include "llvm/Support/MathExtras.h"

namespace relrepair {
namespace {

using namespace edits;

int64_t highestOf(const Type &Integer) {
  return llvm::maxIntN(std::min<int64_t>(
      static_cast<int64_t>(Integer.Bits) + (Integer.Signed ? 0 : 1), 64));
}

bool isOpenLiteral(const Node &At) {
  return (At.is(NodeKind::Integer) || At.is(NodeKind::Character)) &&
         At.ValueType->Class != TypeClass::Bool && !isInExtent(At) &&
         At.Part != Role::CaseValue && At.Part != Role::Width &&
         !(At.Function && At.Function->Token == "main");
}

void addClauses(const Node &Test, const Scope &InScope,
                std::vector<OpenEdit> &Found) {
  for (const Operand &Compared :
       InScope.numbers(Point::before(Test), limits::MaxSolvedOperands)) {
    const Type &Kind = *Compared.ValueType;
    if (Kind.Class != TypeClass::Integer)
      continue;
    for (llvm::StringRef Joint : {"&&", "||"})
      for (llvm::StringRef Relation : {"<", ">", Joint == "&&" ? "!=" : "=="})
        Found.push_back({Test.File, Test.Span,
                         (operandText(Test, precedenceOf(Joint)) + " " + Joint +
                          " " + Compared.Text + " " + Relation + " ")
                             .str(),
                         "", Kind.Spelling, Kind.Signed ? -highestOf(Kind) : 0,
                         highestOf(Kind)});
  }
}

} // namespace

Replacement OpenEdit::withUnknown(llvm::StringRef Unknown) const {
  return {File, Span,
          (Before + "((" + TypeName + ")" + Unknown + ")" + After).str()};
}

Change OpenEdit::with(int64_t Value) const {
  std::string Literal = Notation.starts_with_insensitive("0x")
                            ? "0x" + llvm::utohexstr(Value)
                            : llvm::itostr(Value);
  Literal += Notation.substr(Notation.rtrim("uUlL").size());
  if (Notation.starts_with("'"))
    Literal = characterLiteral(static_cast<char>(Value));
  return {"solved-constant",
          {{File, Span, Before + Literal + After}},
          FeatureVector(Feature::ConstantSolved)
              .with(Feature::SolvedConstantInNewClause, !Before.empty())};
}

std::vector<OpenEdit> openEditsIn(const SyntaxTree &Tree) {
  std::vector<OpenEdit> Found;
  for (const MacroDefinition &Macro : Tree.Macros)
    if (const llvm::StringRef Body = Macro.Body.in(Tree.textOf(Macro.File));
        llvm::isDigit(Body.front()) && llvm::all_of(Body, llvm::isAlnum))
      Found.push_back({Macro.File, Macro.Body, "", "",
                       Body.contains_insensitive('u') ? "unsigned" : "int", 0,
                       INT32_MAX, Body});
  for (const Node &At : Tree.Nodes)
    if (isOpenLiteral(At))
      Found.push_back({At.File, At.Span, "", "", At.ValueType->Spelling,
                       At.is(NodeKind::Character) ? ' ' : 0,
                       At.is(NodeKind::Character) ? LastPrintable
                                                  : highestOf(*At.ValueType),
                       At.Text});
  const Scope InScope(Tree);
  for (const Node &At : Tree.Nodes)
    if (At.Part == Role::Condition && At.Function && !At.Frozen &&
        At.Parent->is(NodeKind::If))
      addClauses(At, InScope, Found);
  return Found;
}

} // namespace relrepair

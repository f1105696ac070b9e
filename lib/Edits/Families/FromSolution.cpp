// from-solution: a test, a value or a statement of a correct program, written
// with the edited program's own variables.
#include "../Layout.h"
#include "../Syntax.h"
#include "../Visitors.h"
#include "llvm/ADT/StringSet.h"
#include <cmath>

using llvm::StringRef;

namespace relrepair::edits {
namespace {

struct Piece {
  const Node *Source;
  std::string Text;
  FeatureVector Features;
};

bool fitsProgram(const Node &Part, const SyntaxTree &Edited) {
  if (Part.is(NodeKind::Declaration) || Part.is(NodeKind::Label) ||
      Part.isLoop() || !Part.HiddenNames.empty() ||
      (Part.is(NodeKind::Macro) && !Part.Value) ||
      Part.is(NodeKind::OtherStatement) || Part.is(NodeKind::Member))
    return Part.is(NodeKind::Member) && Part.Named->FromLibrary;
  if (!Part.is(NodeKind::Name) || Part.Named->Declaration)
    return true;
  // A library's name is known to be declared only if the program uses it too.
  return llvm::any_of(Edited.Nodes,
                      [&](const Node &Used) { return Used.Text == Part.Text; });
}

/// \p Code in the terms of the program at a place with \p Variables. The match
/// of rank \p Rank is used where there is one.
std::optional<std::string> translated(const Node &Code, const Solution &From,
                                      llvm::ArrayRef<Operand> Variables,
                                      size_t Rank) {
  std::vector<Replacement> Parts;
  const bool HasGap = anyNode(Code, [&](const Node &Part) {
    if (Part.is(NodeKind::Macro))
      Parts.push_back({0, Part.Span, std::to_string(Part.Value.value_or(0))});
    if (!Part.is(NodeKind::Name) || !Part.Named->Declaration)
      return false;
    const auto Matched = From.Matches.find(Part.Named->Name);
    if (Matched == From.Matches.end())
      return true;
    std::vector<const Operand *> Visible;
    for (const std::string &Name : Matched->second)
      if (const Operand *Found =
              std::ranges::find(Variables, Name, &Operand::Text);
          Found != Variables.end() && (Found->Assignable || !isWritten(Part)) &&
          Found->ValueType->isReal() == Part.ValueType->isReal())
        Visible.push_back(Found);
    if (!Visible.empty())
      Parts.push_back(
          {0, Part.Span, Visible[std::min(Rank, Visible.size() - 1)]->Text});
    return Visible.empty();
  });
  if (HasGap)
    return std::nullopt;
  return replaceIn(From.Tree->textOf(Code.File), Code.Span, Parts);
}

/// \p Text on one line. It must hold no comment.
std::string flattened(StringRef Text) {
  llvm::SmallVector<StringRef> Lines;
  llvm::SplitString(Text, Lines, "\r\n");
  for (StringRef &Line : Lines)
    Line = Line.trim();
  return llvm::join(Lines, " ");
}

/// The pieces that \p Wanted accepts, the most like \p At first.
std::vector<Piece> piecesFor(const Node &At,
                             llvm::function_ref<bool(const Node &)> Wanted,
                             const Proposer &Out) {
  const std::vector<Operand> Variables = Out.scope().variables(
      At.isStatement() ? Point::after(At) : Point::before(At));
  const auto Present = namesIn(At.Text);
  std::vector<Piece> Found;
  llvm::StringSet<> Seen;
  for (const Solution &From : Out.solutions())
    for (const Node &Code : From.Tree->Nodes) {
      if (!Code.Function || !Wanted(Code) || Code.Text.contains("//") ||
          Code.Text.contains("/*") || Code.Text.contains('#') ||
          flattened(Code.Text).size() > (Code.isStatement()
                                             ? limits::MaxTakenStatement
                                             : limits::MaxTakenExpression) ||
          anyNode(Code, [&](const Node &Part) {
            return !fitsProgram(Part, Out.tree());
          }))
        continue;
      for (size_t Rank = 0; Rank < limits::MaxMatches; ++Rank) {
        const std::string Text =
            flattened(translated(Code, From, Variables, Rank).value_or(""));
        if (Text.empty() || !Seen.insert(Text).second)
          continue;
        const auto New = llvm::count_if(namesIn(Text), [&](StringRef Name) {
          return !llvm::is_contained(Present, Name);
        });
        Found.push_back({&Code, Text,
                         FeatureVector(Feature::TakenFromSolution)
                             .with(Feature::NamesTaken,
                                   std::log2(1 + static_cast<double>(New)))
                             .with(Feature::UsesSecondMatch, Rank > 0)});
      }
    }
  std::ranges::stable_sort(
      Found, {}, [](const Piece &Item) { return Item.Features.cost(); });
  Found.resize(std::min(Found.size(), limits::MaxTakenPieces));
  return Found;
}

bool isWholeTest(const Node &Code) {
  return Code.isExpression() && isTested(Code) &&
         !Code.is(NodeKind::Parentheses) && Code.ValueType->isIntegral();
}

/// A number that is stored, returned or printed.
bool isResult(const Node &Code) {
  return isReadNumber(Code) &&
         (Code.Part == Role::Initializer || Code.Parent->is(NodeKind::Return) ||
          (Code.Part == Role::Right && Code.Parent->isAssignment()) ||
          isOutput(*Code.Parent)) &&
         !(Code.Parent->is(NodeKind::Return) && Code.Function->Token == "main");
}

void takeTests(const Node &At, Proposer &Out) {
  for (const Piece &Test : piecesFor(At, isWholeTest, Out)) {
    const int Inner = precedenceOf(*Test.Source);
    Out.replace(At, fitted(Test.Text, Inner, At), Test.Features);
    if (At.Part != Role::Condition)
      continue;
    for (StringRef Operator : {"&&", "||"}) {
      const int Outer = precedenceOf(Operator);
      Out.replace(At,
                  Out.binary(operandText(At, Outer), Operator,
                             Inner < Outer ? "(" + Test.Text + ")" : Test.Text),
                  Test.Features.with(Feature::TakenCodeIsAdded));
    }
  }
}

void takeStatements(const Node &At, Proposer &Out) {
  auto IsSmall = [&](const Node &Code) {
    return (Code.is(NodeKind::ExpressionStatement) || Code.is(NodeKind::If)) &&
           !Code.Text.contains("scanf") &&
           !anyNode(Code, [&](const Node &Part) {
             return Part.is(NodeKind::Return)
                        ? Part.Function->ValueType->Spelling !=
                              At.Function->ValueType->Spelling
                        : isJump(Part) && !loopAround(At);
           });
  };
  for (const Piece &Statement : piecesFor(At, IsSmall, Out)) {
    if (At.is(NodeKind::ExpressionStatement) &&
        Statement.Source->is(NodeKind::ExpressionStatement) &&
        At.Text.take_while(isWordLetter) ==
            StringRef(Statement.Text).take_while(isWordLetter))
      Out.replace(At, Statement.Text, Statement.Features);
    for (Gap Where : gapsOf(At))
      proposeInsertion(Where, Statement.Text,
                       Statement.Features.with(Feature::TakenCodeIsAdded), Out);
  }
}

} // namespace

void fromSolution(const Node &At, Proposer &Out) {
  if (Out.solutions().empty() || !At.Function || At.Frozen)
    return;
  if (isWholeTest(At))
    takeTests(At, Out);
  else if (isResult(At))
    for (const Piece &Value : piecesFor(At, isResult, Out))
      Out.replace(At, fitted(Value.Text, precedenceOf(*Value.Source), At),
                  Value.Features);
  else if (At.isStatement() && !gapsOf(At).empty())
    takeStatements(At, Out);
}

} // namespace relrepair::edits

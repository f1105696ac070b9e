#include "Surroundings.h"
#include "Layout.h"
#include "Limits.h"
#include "Syntax.h"

namespace relrepair::edits {
namespace {

std::string squeezed(const llvm::Twine &Text) {
  std::string Result = Text.str();
  std::erase_if(Result, llvm::isSpace);
  return Result;
}

bool isShortOperation(const Node &Code) {
  return Code.isExpression() && !Code.Children.empty() &&
         !Code.is(NodeKind::Parentheses) &&
         Code.Text.size() <= limits::MaxComparedOperation;
}

/// \p Text without blanks and the arguments of calls, and with one sign for
/// every hexadecimal number.
std::string shapeOf(llvm::StringRef Text) {
  std::string Shape;
  unsigned Depth = 0;
  for (; !Text.empty(); Text = Text.substr(1)) {
    const char Letter = Text.front();
    const bool FollowsWord = !Shape.empty() && isWordLetter(Shape.back());
    if (Depth > 0 || (Letter == '(' && FollowsWord)) {
      Depth +=
          static_cast<int>(Letter == '(') - static_cast<int>(Letter == ')');
    } else if (Text.starts_with("0x") && !FollowsWord) {
      Text = Text.substr(Text.take_while(isWordLetter).size() - 1);
      Shape += '#';
    } else if (!llvm::isSpace(Letter)) {
      Shape += Letter;
    }
  }
  return Shape;
}

/// The text of \p Whole, which holds \p Part, with that applied.
std::string textWith(const Node &Whole, const Replacement &Part) {
  return (Whole.Text.take_front(Part.Span.Begin - Whole.Span.Begin) +
          Part.Text + Whole.Text.take_back(Whole.Span.End - Part.Span.End))
      .str();
}

const Node *innermostAround(const Node *Scope, const Replacement &Part) {
  for (const Node *Child : Scope->Children)
    if (Child->File == Part.File && Child->Span.contains(Part.Span))
      return innermostAround(Child, Part);
  return Scope;
}

/// Which part of which statement the expression \p Inner is in.
FeatureVector placeOf(const Node &Inner) {
  const Node *Whole = &Inner;
  FeatureVector Features;
  for (; Whole->Parent && Whole->Parent->isExpression(); Whole = Whole->Parent)
    if (Features.entries().empty() && Whole->Parent->is(NodeKind::Subscript) &&
        Whole != Whole->Parent->Children[0])
      Features = Feature::InIndex;
  if (!Whole->Parent)
    return Features;
  const llvm::StringRef Callee =
      Whole->is(NodeKind::Call) ? calleeName(*Whole) : "";
  if (Whole->Part == Role::Condition)
    return Features.with(Whole->Parent->isLoop() ? Feature::InLoopCondition
                                                 : Feature::InBranchCondition);
  if (Whole->Part == Role::Start || Whole->Parent->Part == Role::Start)
    return Features.with(Feature::InLoopStart);
  if (Whole->Part == Role::Advance)
    return Features.with(Feature::InLoopAdvance);
  if (Whole->Part == Role::Initializer)
    return Features.with(Feature::InInitializer);
  if (Callee.contains("scanf") || (Whole->Overloaded && Whole->Token == ">>"))
    return Features.with(Feature::InInput);
  return Features.with(Feature::InOutput, isOutput(*Whole));
}

/// The plain assignment that is all of \p Statement, or null.
const Node *assignmentOf(const Node *Statement) {
  const Node *Whole = Statement ? expressionOf(*Statement) : nullptr;
  return Whole && Whole->isBinary({"="}) ? Whole : nullptr;
}

/// Whether \p Part gives two assignments in a row one target, and the second
/// does not read it.
bool overwritesNeighbour(const Node &Edited, const Replacement &Part) {
  const Node *Statement = statementAround(Edited);
  const Node *Changed = assignmentOf(Statement);
  if (!Changed || !Changed->Children[0]->Span.contains(Part.Span))
    return false;
  const std::string Target = squeezed(textWith(*Changed->Children[0], Part));
  return llvm::any_of(std::array{-1, 1}, [&](int Distance) {
    const Node *Other = assignmentOf(sibling(*Statement, Distance));
    return Other && isPure(*Other->Children[0]) &&
           squeezed(Other->Children[0]->Text) == Target &&
           !anyNode(
               *(Distance > 0 ? Other : Changed)->Children[1],
               [&](const Node &Read) { return squeezed(Read.Text) == Target; });
  });
}

/// Whether \p Part takes the last mention of a for loop's counter out of the
/// loop's condition.
bool dropsCounter(const Node &Edited, const Replacement &Part) {
  const Node *Test = &Edited;
  while (Test->Parent && Test->Parent->isExpression())
    Test = Test->Parent;
  const Node *Advance = Test->Part == Role::Condition
                            ? Test->Parent->child(Role::Advance)
                            : nullptr;
  if (!Advance || !Test->Span.contains(Part.Span))
    return false;
  auto MentionsCounter = [&](llvm::StringRef Text) {
    return anyNode(*Advance, [&](const Node &Name) {
      return Name.is(NodeKind::Name) && isWritten(Name) &&
             llvm::is_contained(namesIn(Text), Name.Text);
    });
  };
  return MentionsCounter(Test->Text) && !MentionsCounter(textWith(*Test, Part));
}

} // namespace

Surroundings::Surroundings(const SyntaxTree &Tree) {
  for (const Node &Code : Tree.Nodes) {
    if (isShortOperation(Code))
      ++Operations[squeezed(Code.Text)];
    if (Code.isComparison())
      ++Comparisons[shapeOf(Code.Text)];
  }
}

/// Whether \p Part turns a comparison of a unique shape into a common one.
bool Surroundings::mendsAnomaly(const Node &Edited,
                                const Replacement &Part) const {
  const Node *Test = Edited.isComparison() ? &Edited : Edited.Parent;
  if (!Test || !Test->isComparison() || !Test->Span.contains(Part.Span) ||
      Comparisons.lookup(shapeOf(Test->Text)) > 1 ||
      shapeOf(Test->Text) == squeezed(Test->Text))
    return false;
  return Comparisons.lookup(shapeOf(textWith(*Test, Part))) >=
         limits::MinCommonShape;
}

FeatureVector Surroundings::featuresOf(const Node &Scope,
                                       const Replacement &Part) const {
  const Node *Edited = innermostAround(&Scope, Part);
  if (!Edited->isExpression())
    return FeatureVector().with(Feature::StatementInLoop,
                                loopAround(*Edited) != nullptr);
  FeatureVector Features =
      placeOf(*Edited)
          .with(Feature::MendsAnomaly, mendsAnomaly(*Edited, Part))
          .with(Feature::OverwritesNeighbour,
                overwritesNeighbour(*Edited, Part))
          .with(Feature::LoopIgnoresCounter, dropsCounter(*Edited, Part));
  if (Edited->Children.empty() && Edited->Parent)
    Edited = userOf(*Edited);
  if (!Edited || !isShortOperation(*Edited) ||
      !Edited->Span.contains(Part.Span))
    return Features;
  const std::string After = squeezed(textWith(*Edited, Part));
  // What is left after dropping a part was written there already.
  const bool IsNew = !Part.Text.empty() &&
                     !llvm::StringRef(squeezed(Edited->Text)).contains(After);
  return Features
      .add(Feature::OldFormRecurs,
           Operations.lookup(squeezed(Edited->Text)) > 1)
      .add(Feature::NewFormRecurs, IsNew && Operations.contains(After));
}

} // namespace relrepair::edits

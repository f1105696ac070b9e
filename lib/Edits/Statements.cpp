// Synthesis of statements.
#include "Exits.h"
#include "Syntax.h"
#include "Synthesis.h"

namespace relrepair::edits {
namespace {

void proposeChoice(Gap Where, const std::string &Text,
                   const FeatureVector &Features, const StandIns &Code,
                   decltype(Edit::Arguments) Arguments, Proposer &Out) {
  Edit &Proposed =
      Out.propose(Where.Anchor, insertion(Where, Text, Out), Features);
  Proposed.Code = Code;
  Proposed.Arguments = Arguments;
  Proposed.Mistake = mistake("", Text);
}

void proposeAssignments(Gap Where, llvm::ArrayRef<Operand> SameType,
                        const FeatureVector &Features, Proposer &Out) {
  std::vector<Operand> Targets = SameType;
  llvm::erase_if(
      Targets, [](const Operand &Candidate) { return !Candidate.Assignable; });
  if (Targets.empty())
    return;
  const Type &ValueType = *SameType.front().ValueType;
  std::vector<std::string> Sources = textsOf(SameType);
  Sources.push_back("(int)" + argument(2));
  std::vector<std::string> Stores;
  std::vector<std::string> Increments;
  for (const Operand &Target : Targets) {
    Stores.push_back(Target.Text + "=__rr_value;");
    Increments.push_back(Target.Text + "+=(int)" + argument(1) + ";");
  }
  StandIns Store = Where.code("{" + ValueType.Spelling +
                              " __rr_value=" + pickExpression(Sources, 1) +
                              ";" + pickStatement(Stores, 0) + "}");
  StandIns Increment = Where.code(pickStatement(Increments, 0));
  // The last of the Sources is the constant in the third argument.
  const int64_t ConstantIndex = std::ssize(SameType);
  for (int64_t Index = 0; Index < std::ssize(Targets); ++Index) {
    const Operand &Target = Targets[Index];
    FeatureVector Base = Features + Target.Features;
    auto Assigned = [&](llvm::StringRef Value) {
      return Out.binary(Target.Text, "=", Value) + ";";
    };
    proposeChoice(Where, Assigned(Out.number(0, ValueType)), Base, Store,
                  {Index, ConstantIndex, 0}, Out);
    proposeChoice(Where, Assigned(Out.number(1, ValueType)),
                  Base.with(Feature::AssignsOne), Store,
                  {Index, ConstantIndex, 1}, Out);
    for (int64_t Source = 0; Source < ConstantIndex; ++Source)
      if (SameType[Source].Text != Target.Text)
        proposeChoice(Where, Assigned(SameType[Source].Text),
                      Base.with(Feature::AssignsOperand) +
                          SameType[Source].Features,
                      Store, {Index, Source}, Out);
    if (ValueType.Class == TypeClass::Bool)
      continue;
    proposeChoice(Where, Assigned("-1"), Base.with(Feature::AssignsMinusOne),
                  Store, {Index, ConstantIndex, -1}, Out);
    proposeChoice(Where, Target.Text + "++;", Base.with(Feature::Increments),
                  Increment, {Index, 1}, Out);
    proposeChoice(Where, Target.Text + "--;", Base.with(Feature::Decrements),
                  Increment, {Index, -1}, Out);
  }
}

/// Proposes each of \p Choices, which share one stand-in.
void proposeChoices(Gap Where, llvm::ArrayRef<Ingredient> Choices,
                    const FeatureVector &Features, Proposer &Out) {
  if (Choices.empty())
    return;
  std::vector<std::string> Texts;
  for (const Ingredient &Choice : Choices)
    Texts.push_back(Choice.Donor ? unindented(*Choice.Donor, Choice.Text, Out)
                                 : Choice.Text);
  StandIns Code = Where.code(pickStatement(Texts, 0));
  for (int Index = 0; Index < std::ssize(Texts); ++Index)
    proposeChoice(Where, Texts[Index], Features + Choices[Index].Features, Code,
                  {Index}, Out);
}

std::vector<Ingredient> pointerAssignments(Point At, const Proposer &Out) {
  const std::vector<Operand> Pointers =
      Out.scope().pointers(At, limits::MaxPointerOperands);
  std::vector<Ingredient> Choices;
  for (const Operand &Target : Pointers) {
    if (!Target.Assignable)
      continue;
    auto Add = [&](const std::string &Text, const FeatureVector &Features) {
      Choices.push_back({nullptr, Text + ";", Target.Features + Features});
    };
    Add(Out.binary(Target.Text, "=", Out.style().Null), {});
    if (Target.ValueType->Element->isNumber()) {
      Add(Target.Text + "++", Feature::Increments);
      Add(Target.Text + "--", Feature::Decrements);
    }
    for (const Operand &Source : Pointers)
      if (&Source != &Target && Source.ValueType == Target.ValueType)
        Add(Out.binary(Target.Text, "=", Source.Text),
            Source.Features.with(Feature::AssignsOperand));
  }
  return Choices;
}

void proposeCopies(Gap Where, const FeatureVector &Features, Proposer &Out) {
  std::vector<const Node *> Nearby;
  forEachNode(*Where.Anchor->Function, [&](const Node &Part) {
    bool IsSmallIf = Part.is(NodeKind::If) &&
                     Part.Text.size() < limits::CopiedIfLength &&
                     isSelfContained(Part) && !anyNode(Part, isJump);
    if ((Part.is(NodeKind::ExpressionStatement) || IsSmallIf) &&
        Part.Function == Where.Anchor->Function &&
        Part.Text.size() < limits::CopiedStatementLength &&
        Out.scope().fits(Part, Where.point()))
      Nearby.push_back(&Part);
  });
  auto Distance = [&](const Node *Other) {
    return std::abs(int64_t{Other->Span.Begin} - Where.point().Offset);
  };
  llvm::stable_sort(Nearby, [&](const Node *Left, const Node *Right) {
    return Distance(Left) < Distance(Right);
  });
  std::vector<std::string> Texts;
  for (const Node *Original : Nearby)
    if (std::string Text = unindented(*Original, Out);
        Texts.size() < limits::MaxCopies && !llvm::is_contained(Texts, Text))
      Texts.push_back(Text);
  if (Texts.empty())
    return;
  StandIns Code = Where.code(pickStatement(Texts, 0));
  for (int Index = 0; Index < std::ssize(Texts); ++Index)
    proposeChoice(Where, Texts[Index],
                  Features.with(Feature::CopiesStatement)
                      .with(Feature::NearerStatements, Index),
                  Code, {Index}, Out);
}

} // namespace

std::vector<std::string> textsOf(llvm::ArrayRef<Operand> Operands) {
  std::vector<std::string> Texts;
  for (const Operand &Candidate : Operands)
    Texts.push_back(Candidate.Text);
  return Texts;
}

std::vector<std::vector<Operand>>
groupByType(llvm::ArrayRef<Operand> Operands) {
  std::vector<std::vector<Operand>> Groups;
  for (const Operand &Candidate : Operands) {
    auto Group =
        llvm::find_if(Groups, [&](const std::vector<Operand> &Members) {
          return Members.front().ValueType == Candidate.ValueType;
        });
    if (Group == Groups.end())
      Groups.push_back({Candidate});
    else
      Group->push_back(Candidate);
  }
  return Groups;
}

void fillWithStatements(Gap Where, const FeatureVector &Features,
                        Proposer &Out) {
  for (const auto &Group : groupByType(
           Out.scope().numbers(Where.point(), limits::MaxStatementOperands)))
    proposeAssignments(Where, Group, Features, Out);
  proposeChoices(Where, pointerAssignments(Where.point(), Out), Features, Out);
  proposeCopies(Where, Features, Out);
}

void fillWithSiblingCode(Gap Where, Tier Wanted, Proposer &Out) {
  const bool IsBefore = Where.Placed == Gap::Side::Before;
  const Node *Other = sibling(*Where.Anchor, IsBefore ? -1 : 1);
  std::vector<Ingredient> Choices = Out.ingredients().statements(
      Where.point(), IsBefore ? Other : Where.Anchor,
      IsBefore ? Where.Anchor : Other);
  llvm::erase_if(Choices, [&](const Ingredient &Choice) {
    const bool IsLikely =
        Choice.Features.amountOf(Feature::HasSameNeighbour) > 0;
    // The family insert-statement makes the plain copies within a function.
    const bool IsCopy = Choice.Donor->Function == Where.Anchor->Function &&
                        Choice.Text == Choice.Donor->Text &&
                        !anyNode(*Choice.Donor, leaves);
    return IsLikely != (Wanted == Tier::Likely) || (IsCopy && !IsLikely);
  });
  proposeChoices(
      Where, Choices,
      FeatureVector(Feature::SiblingStatementInserted)
          .with(Feature::InsertionNeedsBraces, isBareBody(*Where.Anchor)),
      Out);
}

std::vector<std::string> jumpsAt(Gap Where, const Proposer &Out) {
  std::vector<std::string> Jumps;
  if (loopAround(*Where.Anchor))
    Jumps = {"break;", "continue;"};
  else if (const Node *Owner = Where.Anchor->Parent->Parent;
           Owner && Owner->is(NodeKind::Switch))
    Jumps = {"break;"};
  const Node &Function = *Where.Anchor->Function;
  if (Function.ValueType->Class == TypeClass::Void) {
    Jumps.emplace_back("return;");
    return Jumps;
  }
  if (Function.ValueType->isNumber())
    Jumps.push_back("return " + Out.number(0, *Function.ValueType) + ";");
  size_t Limit =
      Function.Token == "main" ? 0 : Jumps.size() + limits::MaxCopiedReturns;
  forEachNode(Function, [&](const Node &Part) {
    if (Part.is(NodeKind::Return) && Part.Function == &Function &&
        Jumps.size() < Limit && !llvm::is_contained(Jumps, Part.Text) &&
        Out.scope().fits(Part, Where.point()))
      Jumps.push_back(Part.Text.str());
  });
  return Jumps;
}

} // namespace relrepair::edits

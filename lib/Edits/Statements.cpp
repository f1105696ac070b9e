// Synthesis of statements.
#include "Syntax.h"
#include "Synthesis.h"

namespace relrepair::edits {
namespace {

constexpr size_t MaxCopies = 14;

void add(Gap Where, const std::string &Text, double Cost, const StandIns &Code,
         decltype(Edit::Arguments) With, Proposer &Out) {
  Edit &Made = Out.propose(Where.Next, insertion(Where, Text, Out), Cost);
  Made.Code = Code;
  Made.Arguments = With;
  Made.Mistake = mistake("", Text);
}

void assign(Gap Where, llvm::ArrayRef<Operand> SameType, double Cost,
            Proposer &Out) {
  std::vector<Operand> Targets = SameType;
  llvm::erase_if(Targets, [](const Operand &Next) { return !Next.Assignable; });
  if (Targets.empty())
    return;
  const Type &Own = *SameType.front().ValueType;
  std::vector<std::string> Sources = textsOf(SameType);
  Sources.push_back("(int)" + argument(2));
  std::vector<std::string> Stores;
  std::vector<std::string> Counts;
  for (const Operand &Target : Targets) {
    Stores.push_back(Target.Text + "=__rr_value;");
    Counts.push_back(Target.Text + "+=(int)" + argument(1) + ";");
  }
  StandIns Store = Where.code("{" + Own.Spelling +
                              " __rr_value=" + pickExpression(Sources, 1) +
                              ";" + pickStatement(Stores, 0) + "}");
  StandIns Count = Where.code(pickStatement(Counts, 0));
  const int64_t Last = std::ssize(SameType);
  for (int64_t Index = 0; Index < std::ssize(Targets); ++Index) {
    const Operand &Target = Targets[Index];
    double Base = Cost + Target.Cost;
    auto Assigned = [&](llvm::StringRef Value) {
      return Out.binary(Target.Text, "=", Value) + ";";
    };
    add(Where, Assigned("0"), Base, Store, {Index, Last, 0}, Out);
    add(Where, Assigned("1"), Base + 0.4, Store, {Index, Last, 1}, Out);
    for (int64_t Source = 0; Source < Last; ++Source)
      if (SameType[Source].Text != Target.Text)
        add(Where, Assigned(SameType[Source].Text),
            Base + 1 + SameType[Source].Cost, Store, {Index, Source}, Out);
    if (Own.Class == TypeClass::Bool)
      continue;
    add(Where, Assigned("-1"), Base + 1.5, Store, {Index, Last, -1}, Out);
    add(Where, Target.Text + "++;", Base + 0.6, Count, {Index, 1}, Out);
    add(Where, Target.Text + "--;", Base + 0.9, Count, {Index, -1}, Out);
  }
}

void copyNearby(Gap Where, double Cost, Proposer &Out) {
  std::vector<const Node *> Nearby;
  forEachNode(*Where.Next->Function, [&](const Node &Part) {
    bool IsSmallIf = Part.is(NodeKind::If) && Part.Text.size() < 80 &&
                     isSelfContained(Part) && !anyNode(Part, isJump);
    if ((Part.is(NodeKind::ExpressionStatement) || IsSmallIf) &&
        Part.Function == Where.Next->Function && Part.Text.size() < 200 &&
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
        Texts.size() < MaxCopies && !llvm::is_contained(Texts, Text))
      Texts.push_back(Text);
  if (Texts.empty())
    return;
  StandIns Code = Where.code(pickStatement(Texts, 0));
  for (int Index = 0; Index < std::ssize(Texts); ++Index)
    add(Where, Texts[Index], Cost + 0.3 + 0.08 * Index, Code, {Index}, Out);
}

} // namespace

std::vector<std::string> textsOf(llvm::ArrayRef<Operand> Operands) {
  std::vector<std::string> Texts;
  for (const Operand &Next : Operands)
    Texts.push_back(Next.Text);
  return Texts;
}

std::vector<std::vector<Operand>>
groupByType(llvm::ArrayRef<Operand> Operands) {
  std::vector<std::vector<Operand>> Groups;
  for (const Operand &Next : Operands) {
    auto Group =
        llvm::find_if(Groups, [&](const std::vector<Operand> &Members) {
          return Members.front().ValueType == Next.ValueType;
        });
    if (Group == Groups.end())
      Groups.push_back({Next});
    else
      Group->push_back(Next);
  }
  return Groups;
}

void fillWithStatements(Gap Where, double Cost, Proposer &Out) {
  for (const auto &Group : groupByType(Out.scope().numbers(Where.point(), 12)))
    assign(Where, Group, Cost, Out);
  copyNearby(Where, Cost, Out);
}

std::vector<std::string> jumpsAt(Gap Where, const Proposer &Out) {
  std::vector<std::string> Jumps;
  if (loopAround(*Where.Next))
    Jumps = {"break;", "continue;"};
  else if (const Node *Owner = Where.Next->Parent->Parent;
           Owner && Owner->is(NodeKind::Switch))
    Jumps = {"break;"};
  const Node &Function = *Where.Next->Function;
  if (Function.ValueType->Class == TypeClass::Void) {
    Jumps.emplace_back("return;");
    return Jumps;
  }
  if (Function.ValueType->isNumber())
    Jumps.emplace_back("return 0;");
  size_t Limit = Function.Token == "main" ? 0 : Jumps.size() + 3;
  forEachNode(Function, [&](const Node &Part) {
    if (Part.is(NodeKind::Return) && Part.Function == &Function &&
        Jumps.size() < Limit && !llvm::is_contained(Jumps, Part.Text) &&
        Out.scope().fits(Part, Where.point()))
      Jumps.push_back(Part.Text.str());
  });
  return Jumps;
}

} // namespace relrepair::edits

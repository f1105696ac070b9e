#include "Exits.h"
#include "Syntax.h"

namespace relrepair::edits {
namespace {

/// The bodies of the function's ifs that return, throw or go to a label.
std::vector<const Node *> earlyExitsFor(Gap Where, const Proposer &Out) {
  const Node &Function = *Where.Anchor->Function;
  std::vector<const Node *> Bodies;
  forEachNode(Function, [&](const Node &Part) {
    const bool IsLast = Part.is(NodeKind::Return) &&
                        Part.Parent->Parent == &Function &&
                        Part.Text.size() <= limits::MaxOperandLength;
    if (Part.isStatement() && (Part.Part == Role::Then || IsLast) &&
        Part.Function == &Function && leaves(Part) &&
        Part.Text.size() < limits::PortedIfLength && !Part.Text.contains('#') &&
        !anyNode(Part,
                 [](const Node &Inner) {
                   return Inner.is(NodeKind::Break) ||
                          Inner.is(NodeKind::Continue) ||
                          Inner.is(NodeKind::Declaration);
                 }) &&
        Out.scope().fits(Part, Where.point()))
      Bodies.push_back(&Part);
  });
  std::ranges::stable_sort(Bodies, {}, [&](const Node *Body) {
    return std::abs(int64_t{Body->Span.Begin} - Where.point().Offset);
  });
  return Bodies;
}

/// The values that a function of that type usually gives up with.
std::vector<std::string> plainResults(const Node &Function,
                                      const Proposer &Out) {
  const Type &Result = *Function.ValueType;
  if (Result.Class == TypeClass::Pointer)
    return {Out.style().Null.str()};
  if (!Result.isNumber())
    return {};
  std::vector<std::string> Values{Out.number(0, Result)};
  if (Result.Class == TypeClass::Bool || isRecursive(Function))
    Values.push_back(Out.number(1, Result));
  if (Result.Class == TypeClass::Integer && Result.Signed &&
      Function.Token != "main")
    Values.emplace_back("-1");
  return Values;
}

} // namespace

std::string Exit::guard(llvm::StringRef Condition, const Proposer &Out) const {
  return withBody(Out.ifHead(Condition), Statements, Out);
}

std::string Exit::code(llvm::StringRef Condition) const {
  return ("if(" + Condition + "){" + llvm::join(Statements, "") + "}").str();
}

bool leaves(const Node &Statement) {
  if (Statement.is(NodeKind::Block))
    return !Statement.Children.empty() && leaves(*Statement.Children.back());
  if (const Node *Whole = expressionOf(Statement))
    return Whole->is(NodeKind::Throw) ||
           llvm::is_contained({"exit", "abort"}, calleeName(*Whole));
  return isJump(Statement) || (Statement.is(NodeKind::OtherStatement) &&
                               Statement.Text.starts_with("goto "));
}

bool isRecursive(const Node &Function) {
  return Function.Named &&
         llvm::any_of(Function.Named->Uses, [&](const Node *Use) {
           return Use->Function == &Function && Use->Part == Role::Callee;
         });
}

std::vector<Exit> exitsAt(Gap Where, const Proposer &Out) {
  const Node &Function = *Where.Anchor->Function;
  std::vector<Exit> Exits;
  auto Add = [&](std::vector<std::string> Statements) {
    if (std::ranges::find(Exits, Statements, &Exit::Statements) == Exits.end())
      Exits.push_back(
          {std::move(Statements),
           FeatureVector().with(Feature::LikelierExits,
                                static_cast<double>(Exits.size()))});
  };
  if (loopAround(*Where.Anchor)) {
    Add({"continue;"});
    Add({"break;"});
  }
  const size_t Limit = Exits.size() + limits::MaxCopiedExits;
  for (const Node *Body : earlyExitsFor(Where, Out)) {
    std::vector<std::string> Statements;
    for (const Node *Statement : Body->is(NodeKind::Block)
                                     ? llvm::ArrayRef(Body->Children)
                                     : llvm::ArrayRef(Body))
      Statements.push_back(unindented(*Statement, Out));
    if (Exits.size() < Limit)
      Add(std::move(Statements));
  }
  if (Function.ValueType->Class == TypeClass::Void)
    Add({"return;"});
  for (const std::string &Value : plainResults(Function, Out))
    Add({"return " + Value + ";"});
  return Exits;
}

} // namespace relrepair::edits

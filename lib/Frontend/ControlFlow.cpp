#include "ControlFlow.h"
#include "Effects.h"
#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace relrepair {
namespace {

/// Whether \p Outer holds a node that passes \p Test and is not inside a nested
/// node that passes \p Hides.
bool holds(const Node &Outer, function_ref<bool(const Node &)> Test,
           function_ref<bool(const Node &)> Hides) {
  return any_of(Outer.Children, [&](const Node *Child) {
    return Test(*Child) || (!Hides(*Child) && holds(*Child, Test, Hides));
  });
}

bool isSwitch(const Node &Code) { return Code.is(NodeKind::Switch); }

bool isLeftByBreak(const Node &LoopOrSwitch) {
  return holds(
      LoopOrSwitch, [](const Node &Code) { return Code.is(NodeKind::Break); },
      [](const Node &Code) { return Code.isLoop() || isSwitch(Code); });
}

bool hasDefault(const Node &Switch) {
  auto IsDefault = [](const Node &Code) {
    return Code.is(NodeKind::Label) && Code.Text.starts_with("default");
  };
  return holds(Switch, IsDefault, isSwitch);
}

bool loopCanComplete(const Node &Loop) {
  if (isLeftByBreak(Loop))
    return true;
  const Node *Condition = Loop.child(Role::Condition);
  // Children with no role are a range, or a variable that is the condition.
  if (!Condition)
    return Loop.child(Role::None) != nullptr;
  if (Condition->withoutParentheses().Value.value_or(0) != 0)
    return false;
  const Node *Body = Loop.child(Role::Body);
  return !Loop.is(NodeKind::Do) || !Body || canComplete(*Body) ||
         holds(
             Loop, [](const Node &Code) { return Code.is(NodeKind::Continue); },
             [](const Node &Code) { return Code.isLoop(); });
}

bool neverReturns(const Node &Expression) {
  if (Expression.is(NodeKind::Throw))
    return true;
  if (Expression.is(NodeKind::Macro))
    return is_contained({"assert(0)", "assert(false)"}, Expression.Text);
  const Symbol *Callee = calleeOf(Expression);
  return Callee &&
         is_contained({"exit", "_exit", "_Exit", "quick_exit", "abort",
                       "terminate", "longjmp", "__builtin_unreachable"},
                      Callee->Name);
}

} // namespace

bool canComplete(const Node &Statement) {
  auto PartCompletes = [&](Role Part) {
    const Node *Child = Statement.child(Part);
    return !Child || canComplete(*Child);
  };
  switch (Statement.Kind) {
  case NodeKind::Return:
  case NodeKind::Break:
  case NodeKind::Continue:
    return false;
  case NodeKind::Block: {
    bool Reachable = true;
    for (const Node *Item : Statement.Children)
      if (Reachable || Item->is(NodeKind::Label))
        Reachable = canComplete(*Item);
    return Reachable;
  }
  case NodeKind::If:
    return PartCompletes(Role::Then) || PartCompletes(Role::Else);
  case NodeKind::Label:
    return PartCompletes(Role::Item);
  case NodeKind::Switch:
    return !hasDefault(Statement) || isLeftByBreak(Statement) ||
           PartCompletes(Role::Body);
  case NodeKind::ExpressionStatement:
    return Statement.Children.empty() || !neverReturns(*Statement.Children[0]);
  case NodeKind::OtherStatement:
    // The children of a try statement are its block and its handlers.
    if (Statement.Text.starts_with("try"))
      return any_of(Statement.Children,
                    [](const Node *Child) { return canComplete(*Child); });
    return !Statement.Text.starts_with("goto");
  default:
    return !Statement.isLoop() || loopCanComplete(Statement);
  }
}

} // namespace relrepair

#include "Scope.h"
#include "Syntax.h"
#include "llvm/ADT/STLExtras.h"
#include <cmath>

namespace relrepair::edits {
namespace {

constexpr double FarAway = 1.5;
/// What is defined and then never used was probably forgotten somewhere.
constexpr double Forgotten = 0.1;

template <typename Item, typename Projection>
void keepCheapest(std::vector<Item> &Items, size_t Limit, Projection Key) {
  llvm::stable_sort(Items, [](const Item &Left, const Item &Right) {
    return Left.Cost < Right.Cost;
  });
  std::vector<Item> Kept;
  for (Item &Next : Items) {
    auto Same = [&](const Item &Other) { return Other.*Key == Next.*Key; };
    if (Kept.size() < Limit && llvm::none_of(Kept, Same))
      Kept.push_back(std::move(Next));
  }
  Items = std::move(Kept);
}

bool isVariable(const Symbol &Candidate) {
  return Candidate.Kind != SymbolKind::Function && !Candidate.Name.empty();
}

} // namespace

Scope::Scope(const SyntaxTree &Tree) : Tree(Tree) {
  for (const SourceFile &File : Tree.Files)
    Lines.emplace_back(File.Text);
  for (const Symbol &Next : Tree.Symbols)
    ByName.emplace(Next.Name, &Next);
  for (const Node &Next : Tree.Nodes)
    if (isLiteral(Next) && Next.Value &&
        std::abs(*Next.Value / 2) < INT32_MAX / 2 && Next.ValueType->Signed &&
        Next.ValueType->Bits <= 32)
      Literals.push_back(&Next);
}

bool Scope::isDeclaredAt(const Symbol &Wanted, Point At) const {
  const Node *Function = At.Near->Function;
  const Node *Declared = Wanted.Declaration;
  // Most symbols of a large file are the locals of other functions.
  if (Declared && Declared->Function && Wanted.Kind != SymbolKind::Field &&
      Wanted.Kind != SymbolKind::Function &&
      (Declared->Span.End > At.Offset ||
       Declared->Function->Span.End < At.Offset) &&
      Declared->File == At.Near->File)
    return false;
  // Fields, captures and names from other scopes count once they are in use.
  bool UsedHere = llvm::any_of(Wanted.Uses, [&](const Node *Use) {
    return Use->Function == Function && Use->is(NodeKind::Name) &&
           Use->Text == Wanted.Name;
  });
  if (!Declared || Wanted.Kind == SymbolKind::Field)
    return UsedHere;
  if (Declared->File != At.Near->File)
    return UsedHere;
  if (Wanted.Kind == SymbolKind::Function)
    return UsedHere || (!Tree.IsCxx && Declared->Span.Begin < At.Offset);
  if (Declared->Span.End > At.Offset)
    return false;
  if (!Declared->Function)
    return UsedHere || !Tree.IsCxx ||
           (Function && Function->Named &&
            Function->Named->Family == Wanted.Family);
  const Node *Owner = Declared->Parent->Parent;
  return Owner && Owner != At.Near && At.Near->isInside(*Owner) &&
         (Declared->Function == Function || UsedHere);
}

bool Scope::isVisible(const Symbol &Wanted, Point At) const {
  if (!isDeclaredAt(Wanted, At))
    return false;
  auto Depth = [](const Symbol &Named) {
    const Node *Declared = Named.Declaration;
    return Declared && Declared->Function ? Declared->Span.Begin : 0;
  };
  auto [First, Last] = ByName.equal_range(Wanted.Name);
  return std::none_of(First, Last, [&](const auto &Namesake) {
    return Depth(*Namesake.second) > Depth(Wanted) &&
           isDeclaredAt(*Namesake.second, At);
  });
}

bool Scope::fits(const Node &Code, Point At) const {
  return !anyNode(Code, [&](const Node &Part) {
    if (!Part.is(NodeKind::Name))
      return false;
    const Node *Declared = Part.Named->Declaration;
    // A local that a macro declares, such as a loop's counter, is trusted only
    // in the loop where it is used.
    if (!Declared && Part.Named->Kind == SymbolKind::Local) {
      const Node *Loop = loopAround(Part);
      return !Loop || !(Loop->isInside(Code) ||
                        (At.Near != Loop && At.Near->isInside(*Loop)));
    }
    // What a header declares may be unknown in another file, or a member.
    if (!Declared)
      return (Part.File != At.Near->File ||
              Part.Named->Kind == SymbolKind::Field) &&
             !isDeclaredAt(*Part.Named, At);
    return !Declared->isInside(Code) && !isVisible(*Part.Named, At);
  });
}

double Scope::distanceCost(const Node &Other, Point At) const {
  if (Other.Function != At.Near->Function || Other.File != At.Near->File)
    return FarAway;
  const LineTable &Table = Lines[Other.File];
  double Distance = std::abs(static_cast<double>(Table.line(Other.Span.Begin)) -
                             Table.line(At.Offset));
  return std::min(1.2, 0.25 * std::log2(1 + Distance));
}

double Scope::nearestUse(const Symbol &Used, Point At) const {
  if (llvm::all_of(Used.Uses, [](const Node *Use) {
        return isWritten(*Use) && !userOf(*Use)->isUnary({"++", "--"});
      }))
    return Forgotten;
  double Cost = FarAway;
  if (Used.Declaration)
    Cost = std::min(Cost, distanceCost(*Used.Declaration, At) + 0.2);
  for (const Node *Use : Used.Uses)
    Cost = std::min(Cost, distanceCost(*Use, At));
  return Cost;
}

std::vector<Operand> Scope::variables(Point At) const {
  std::vector<Operand> Found;
  for (const Symbol &Next : Tree.Symbols)
    if (isVariable(Next) &&
        (Next.Declaration || Next.Kind == SymbolKind::Field) &&
        isVisible(Next, At))
      Found.push_back({Next.Name, Next.ValueType, nearestUse(Next, At),
                       !Next.ReadOnly, true});
  keepCheapest(Found, 40, &Operand::Text);
  return Found;
}

std::vector<Operand> Scope::numbers(Point At, size_t Limit) const {
  std::vector<Operand> Found = variables(At);
  llvm::erase_if(Found, [](const Operand &Next) {
    return !Next.ValueType->isNumber() || Next.ValueType->Bits > 64;
  });
  if (const Node *Function = At.Near->Function)
    forEachNode(*Function, [&](const Node &Part) {
      bool IsAccess = Part.is(NodeKind::Subscript) ||
                      Part.is(NodeKind::Member) || Part.is(NodeKind::Call);
      if (!IsAccess || !Part.ValueType->isNumber() ||
          Part.ValueType->Bits > 64 || Part.Text.size() > 30 ||
          Part.Text.contains('\n') || !isPure(Part) || isDiscarded(Part) ||
          !fits(Part, At))
        return;
      Found.push_back({Part.Text.str(), Part.ValueType,
                       distanceCost(Part, At) + 0.2, isWritten(Part), false});
    });
  // Helpers without arguments that other functions call.
  for (const Symbol &Next : Tree.Symbols) {
    if (Next.Kind != SymbolKind::Function || Next.Uses.empty() ||
        !Next.Declaration || !At.Near->Function ||
        &Next == At.Near->Function->Named || Next.Uses[0]->Part != Role::Callee)
      continue;
    const Node &Call = *Next.Uses[0]->Parent;
    if (Call.Children.size() == 1 && Next.Uses[0]->is(NodeKind::Name) &&
        Call.ValueType->isNumber() && Call.ValueType->Bits <= 64 &&
        !isTested(Call) && !isDiscarded(Call) && isVisible(Next, At))
      Found.push_back(
          {Call.Text.str(), Call.ValueType, FarAway - 0.3, false, false});
  }
  keepCheapest(Found, Limit, &Operand::Text);
  return Found;
}

std::vector<Constant> Scope::constants(Point At, size_t Limit) const {
  std::vector<Constant> Found;
  for (const Node *Literal : Literals) {
    // A macro may be undefined at an earlier place, or take arguments.
    auto IsDefined = [&](const MacroDefinition &Macro) {
      return Macro.Name == Literal->Text && Macro.Body.End < At.Offset;
    };
    if (Literal->is(NodeKind::Macro) && llvm::none_of(Tree.Macros, IsDefined))
      continue;
    Found.push_back({Literal->Text.str(), Literal->Value.value_or(0),
                     Literal->is(NodeKind::Character),
                     distanceCost(*Literal, At)});
  }
  for (const MacroDefinition &Macro : Tree.Macros) {
    auto IsUse = [&](const Node *Literal) {
      return Literal->Text == Macro.Name;
    };
    int Value = 0;
    if (Macro.File == At.Near->File && Macro.Body.End < At.Offset &&
        !Macro.Body.in(Tree.textOf(Macro.File)).getAsInteger(0, Value) &&
        llvm::none_of(Literals, IsUse))
      Found.push_back({Macro.Name.str(), Value, false, Forgotten});
  }
  keepCheapest(Found, Limit, &Constant::Value);
  return Found;
}

} // namespace relrepair::edits

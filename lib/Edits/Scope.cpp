#include "Scope.h"
#include "Limits.h"
#include "Syntax.h"
#include "llvm/ADT/STLExtras.h"
#include <cmath>
#include <set>

namespace relrepair::edits {
namespace {

/// The features of an operand that is mentioned \p Lines away, or only in other
/// functions if there is no such distance.
FeatureVector distanceFeatures(std::optional<unsigned> Lines) {
  if (!Lines)
    return Feature::OnlyInOtherFunctions;
  return FeatureVector().with(
      Feature::LineDistance,
      std::min(limits::MaxLineDistance, std::log2(1.0 + *Lines)));
}

/// Sorts \p Items by cost, and keeps the first \p Limit that differ in \p Key.
template <typename Item, typename Projection>
void keepCheapest(std::vector<Item> &Items, size_t Limit, Projection Key) {
  llvm::stable_sort(Items, [](const Item &Left, const Item &Right) {
    return Left.Features.cost() < Right.Features.cost();
  });
  std::vector<Item> Kept;
  for (Item &Candidate : Items) {
    auto Same = [&](const Item &Other) { return Other.*Key == Candidate.*Key; };
    if (Kept.size() < Limit && llvm::none_of(Kept, Same))
      Kept.push_back(std::move(Candidate));
  }
  Items = std::move(Kept);
}

bool isVariable(const Symbol &Candidate) {
  return Candidate.Kind != SymbolKind::Function && !Candidate.Name.empty();
}

/// A field is const in a const method, and so is a copy in a lambda.
bool isAssignable(const Symbol &Variable, Point At) {
  const Symbol *Method = At.Near->Function ? At.Near->Function->Named : nullptr;
  if (Variable.Kind == SymbolKind::Field && Method && Method->Callable.IsConst)
    return false;
  return !Variable.ReadOnly &&
         llvm::none_of(Variable.Uses, [&](const Node *Use) {
           return Use->IsConst && Use->Function == At.Near->Function &&
                  Use->is(NodeKind::Name);
         });
}

} // namespace

bool isAccessible(const Symbol &Wanted, const Node &At) {
  return Wanted.IsPublic ||
         (At.Function && At.Function->Named &&
          At.Function->Named->Owner == Wanted.Owner) ||
         llvm::any_of(Wanted.Uses, [&](const Node *Use) {
           return Use->Function == At.Function;
         });
}

Scope::Scope(const SyntaxTree &Tree) : Tree(Tree) {
  for (const SourceFile &File : Tree.Files)
    Lines.emplace_back(File.Text);
  for (const Symbol &Named : Tree.Symbols)
    ByName.emplace(Named.Name, &Named);
  for (const Node &At : Tree.Nodes)
    if (isLiteral(At) && At.Value && std::abs(*At.Value / 2) < INT32_MAX / 2 &&
        At.ValueType->Signed && At.ValueType->Bits <= 32)
      Literals.push_back(&At);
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
  // A field, a capture or a name from another scope is known to be visible only
  // if this function already uses it.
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
  // The variable of a range loop is unknown in its own range.
  if (const Node *Body = Owner && Owner->is(NodeKind::For) &&
                                 Declared->Parent->Part != Role::Start
                             ? Owner->child(Role::Body)
                             : nullptr;
      Body && At.Offset < Body->Span.Begin)
    return false;
  return Owner && Owner != At.Near && At.Near->isInside(*Owner) &&
         (Declared->Function == Function || UsedHere);
}

bool Scope::isVisible(const Symbol &Wanted, Point At) const {
  if (!isDeclaredAt(Wanted, At))
    return false;
  // Of two visible locals with one name, the later one hides the earlier.
  auto DeclaredOffset = [](const Symbol &Named) {
    const Node *Declared = Named.Declaration;
    return Declared && Declared->Function ? Declared->Span.Begin : 0;
  };
  auto [First, Last] = ByName.equal_range(Wanted.Name);
  return std::none_of(First, Last, [&](const auto &Namesake) {
    return DeclaredOffset(*Namesake.second) > DeclaredOffset(Wanted) &&
           isDeclaredAt(*Namesake.second, At);
  });
}

bool Scope::fits(const Node &Code, Point At) const {
  return !anyNode(Code, [&](const Node &Part) {
    if (Part.HidesJump && Part.Function != At.Near->Function)
      return true;
    for (const Symbol *Hidden : Part.HiddenNames)
      if (const Node *Declared = Hidden->Declaration;
          Declared && Declared->Function && !Declared->isInside(Code) &&
          !isVisible(*Hidden, At))
        return true;
    if (Part.is(NodeKind::Member))
      return !isAccessible(*Part.Named, *At.Near);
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

bool Scope::hasOperator(const Node &Operation, llvm::StringRef Token) const {
  if (!Operation.Overloaded || Operation.FromLibrary)
    return true;
  const Type *Left = Operation.Children[0]->ValueType;
  auto IsDeclared = [&](llvm::StringRef Wanted) {
    auto [First, Last] = ByName.equal_range(("operator" + Wanted).str());
    return std::any_of(First, Last, [&](const auto &Entry) {
      const Symbol &Function = *Entry.second;
      llvm::ArrayRef<Parameter> Parameters = Function.Callable.Parameters;
      return Parameters.size() == (Function.Callable.HasThis ? 1 : 2) &&
             Left == (Function.Callable.HasThis ? Function.Owner
                                                : Parameters[0].ValueType);
    });
  };
  // An operator that is not declared has been rewritten from <=> or ==.
  return IsDeclared(Token) ||
         (Operation.isComparison() && Left->Class == TypeClass::Record &&
          (IsDeclared("<=>") || !IsDeclared(Operation.Token)));
}

std::optional<unsigned> Scope::linesBetween(const Node &Mention,
                                            Point At) const {
  if (Mention.Function != At.Near->Function || Mention.File != At.Near->File)
    return std::nullopt;
  const LineTable &Table = Lines[Mention.File];
  unsigned From = Table.line(Mention.Span.Begin);
  unsigned To = Table.line(At.Offset);
  return std::max(From, To) - std::min(From, To);
}

FeatureVector Scope::nearness(const Symbol &Used, Point At) const {
  if (llvm::all_of(Used.Uses, [](const Node *Use) {
        return isWritten(*Use) && !userOf(*Use)->isUnary({"++", "--"});
      }))
    return Feature::NeverRead;
  std::optional<unsigned> ToNearestUse;
  for (const Node *Use : Used.Uses)
    if (std::optional<unsigned> ToUse = linesBetween(*Use, At))
      ToNearestUse = std::min(*ToUse, ToNearestUse.value_or(*ToUse));
  FeatureVector ByUse = distanceFeatures(ToNearestUse);
  if (!Used.Declaration)
    return ByUse;
  FeatureVector ByDeclaration =
      distanceFeatures(linesBetween(*Used.Declaration, At))
          .with(Feature::NearestMentionIsDeclaration);
  return ByDeclaration.cost() < ByUse.cost() ? ByDeclaration : ByUse;
}

std::vector<Operand> Scope::variables(Point At) const {
  std::vector<Operand> Found;
  for (const Symbol &Variable : Tree.Symbols)
    if (isVariable(Variable) &&
        (Variable.Declaration || Variable.Kind == SymbolKind::Field) &&
        isVisible(Variable, At))
      Found.push_back({Variable.Name, Variable.ValueType,
                       nearness(Variable, At), isAssignable(Variable, At),
                       true});
  keepCheapest(Found, limits::MaxVariables, &Operand::Text);
  return Found;
}

/// Adds the members of `*this`, and of the nearest records among \p Variables.
void Scope::addMembers(llvm::ArrayRef<Operand> Variables, Point At,
                       std::vector<Operand> &Found) const {
  const Symbol *Method = At.Near->Function ? At.Near->Function->Named : nullptr;
  auto Add = [&](const Type &Record, const std::string &Prefix, bool IsConst,
                 const FeatureVector &Features) {
    for (const Member &Part : Record.Members)
      if ((Part.IsPublic || (Method && Method->Owner == &Record)) &&
          !(Prefix.empty() && Part.Text == Method->Name + "()") &&
          std::ranges::find(Variables, Prefix + Part.Text, &Operand::Text) ==
              Variables.end())
        Found.push_back({Prefix + Part.Text, Part.ValueType,
                         Features.with(Feature::UnusedMember),
                         Part.Assignable && !IsConst, false});
  };
  if (Method && Method->Callable.HasThis)
    Add(*Method->Owner, "", Method->Callable.IsConst, {});
  size_t Records = 0;
  for (const Operand &Variable : Variables) {
    const Type &Held = *Variable.ValueType;
    const bool Points = Held.Class == TypeClass::Pointer;
    const Type &Record = Points ? *Held.Element : Held;
    if (!Record.Members.empty() && ++Records <= limits::MaxOpenedRecords)
      Add(Record, Variable.Text + (Points ? "->" : "."),
          Points ? Held.ElementIsConst : !Variable.Assignable,
          Variable.Features.with(Feature::CompoundOperand));
  }
}

std::vector<Operand> Scope::operands(Point At, size_t Limit,
                                     bool (*Accepts)(const Type &)) const {
  const std::vector<Operand> Variables = variables(At);
  std::vector<Operand> Found = Variables;
  if (const Node *Function = At.Near->Function)
    forEachNode(*Function, [&](const Node &Part) {
      bool IsAccess = Part.is(NodeKind::Subscript) ||
                      Part.is(NodeKind::Member) || Part.is(NodeKind::Call) ||
                      (Part.isUnary({"*"}) && !Part.Overloaded);
      if (!IsAccess || !Accepts(*Part.ValueType) ||
          Part.Text.size() > limits::MaxOperandLength ||
          Part.Text.contains('\n') || !isPure(Part) || isDiscarded(Part) ||
          !fits(Part, At))
        return;
      const bool IsField = Part.is(NodeKind::Member) && !Part.IsConst &&
                           !anyNode(Part, [](const Node &Inner) {
                             return Inner.is(NodeKind::Call);
                           });
      // A following ++ would bind tighter than the * of a dereference.
      Found.push_back(
          {Part.Text.str(), Part.ValueType,
           distanceFeatures(linesBetween(Part, At))
               .with(Feature::CompoundOperand),
           !Part.is(NodeKind::Unary) && (IsField || isWritten(Part)), false});
    });
  addMembers(Variables, At, Found);
  // Calls of the program's functions that take no arguments.
  for (const Symbol &Helper : Tree.Symbols) {
    if (Helper.Kind != SymbolKind::Function || Helper.Uses.empty() ||
        !Helper.Declaration || !At.Near->Function ||
        &Helper == At.Near->Function->Named ||
        Helper.Uses[0]->Part != Role::Callee)
      continue;
    const Node &Call = *Helper.Uses[0]->Parent;
    if (Call.Children.size() == 1 && Helper.Uses[0]->is(NodeKind::Name) &&
        Call.ValueType->isNumber() && !isTested(Call) && !isDiscarded(Call) &&
        isVisible(Helper, At))
      Found.push_back({Call.Text.str(), Call.ValueType,
                       Feature::HelperCallOperand, false, false});
  }
  llvm::erase_if(Found, [&](const Operand &Candidate) {
    return !Accepts(*Candidate.ValueType);
  });
  keepCheapest(Found, Limit, &Operand::Text);
  return Found;
}

std::vector<Operand> Scope::numbers(Point At, size_t Limit) const {
  return operands(At, Limit, [](const Type &Held) {
    return Held.isNumber() && Held.Bits <= 64;
  });
}

std::vector<Operand> Scope::pointers(Point At, size_t Limit) const {
  return operands(At, Limit, [](const Type &Held) {
    return Held.Class == TypeClass::Pointer;
  });
}

std::vector<Constant> Scope::enumerators(const Type &Enumeration, Point At,
                                         size_t Limit) const {
  std::vector<Constant> Found;
  for (const Symbol &Named : Tree.Symbols)
    if (Named.Kind == SymbolKind::Enumerator && Named.Owner == &Enumeration)
      for (const Node *Use : Named.Uses)
        // In another class or namespace, the name may need a qualifier.
        if (Use->Value && Use->File == At.Near->File && Use->Function &&
            Use->is(NodeKind::Name) &&
            (!Tree.IsCxx || haveSameScope(*Use->Function, *At.Near->Function)))
          Found.push_back({Use->Text.str(), *Use->Value, false,
                           distanceFeatures(linesBetween(*Use, At))});
  keepCheapest(Found, Limit, &Constant::Value);
  return Found;
}

std::vector<Constant> Scope::constants(Point At, size_t Limit) const {
  std::vector<Constant> Found;
  // All that other functions write are as far, and tables hold thousands. Of
  // so many values, enough are left beside this function's.
  const size_t MaxFarValues = 2 * Limit;
  std::set<int64_t> FarValues;
  for (const Node *Literal : Literals) {
    const bool IsFar = Literal->Function != At.Near->Function ||
                       (!Literal->Function &&
                        std::abs(int64_t{Literal->Span.Begin} - At.Offset) >
                            limits::NearbyBytes);
    if (IsFar && FarValues.size() == MaxFarValues)
      continue;
    // A macro may be undefined earlier or in another file, or take arguments.
    auto IsDefined = [&](const MacroDefinition &Macro) {
      return Macro.Name == Literal->Text &&
             (Macro.File == At.Near->File ? Macro.Body.End < At.Offset
                                          : Literal->File == At.Near->File);
    };
    if ((Literal->is(NodeKind::Macro) &&
         llvm::none_of(Tree.Macros, IsDefined)) ||
        (IsFar && !FarValues.insert(Literal->Value.value_or(0)).second))
      continue;
    Found.push_back({Literal->Text.str(), Literal->Value.value_or(0),
                     Literal->is(NodeKind::Character),
                     distanceFeatures(linesBetween(*Literal, At))});
  }
  for (const MacroDefinition &Macro : Tree.Macros) {
    auto IsUse = [&](const Node *Literal) {
      return Literal->Text == Macro.Name;
    };
    int Value = 0;
    if (Macro.File == At.Near->File && Macro.Body.End < At.Offset &&
        !Macro.Body.in(Tree.textOf(Macro.File)).getAsInteger(0, Value) &&
        llvm::none_of(Literals, IsUse))
      Found.push_back({Macro.Name.str(), Value, false, Feature::NeverRead});
  }
  keepCheapest(Found, Limit, &Constant::Value);
  return Found;
}

} // namespace relrepair::edits

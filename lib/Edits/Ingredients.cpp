#include "Ingredients.h"
#include "Layout.h"
#include "Syntax.h"
#include "llvm/ADT/StringSet.h"

using llvm::StringRef;

namespace relrepair::edits {
namespace {

bool isPlainText(StringRef Text) {
  return !Text.contains('#') && !Text.contains("//") && !Text.contains("/*");
}

bool isDonorStatement(const Node &Code) {
  if (Code.is(NodeKind::ExpressionStatement))
    return Code.Text.size() < limits::CopiedStatementLength;
  return Code.is(NodeKind::If) && isItem(Code) && !Code.child(Role::Else) &&
         Code.Text.size() < limits::PortedIfLength && isSelfContained(Code);
}

bool isDonorTest(const Node &Code) {
  return (Code.isComparison() || Code.is(NodeKind::Call) ||
          Code.is(NodeKind::Macro)) &&
         isTested(Code) && Code.ValueType->isIntegral() &&
         Code.Text.size() < limits::MaxComparedOperation &&
         !Code.Text.contains('\n') &&
         !anyNode(
             Code,
             [](const Node &Part) {
               return Part.isAssignment() || Part.isUnary({"++", "--"});
             });
}

/// Whether the jumps in \p Code have a target at \p At.
bool jumpsFit(const Node &Code, Point At) {
  const Node &Function = *At.Near->Function;
  return !anyNode(Code, [&](const Node &Part) {
    if (Part.is(NodeKind::Return))
      return Code.Function->ValueType != Function.ValueType ||
             (Code.Function != &Function && !Function.Named);
    if (Part.is(NodeKind::Break) || Part.is(NodeKind::Continue))
      return !loopAround(*At.Near);
    return Code.Function != &Function &&
           (Part.HidesJump || Part.is(NodeKind::OtherStatement) ||
            Part.ValueType->Class == TypeClass::Dependent);
  });
}

/// The text of \p Code with \p Name for each use of \p Old.
std::string renamed(const Node &Code, const Symbol &Old, StringRef Name,
                    const SyntaxTree &Tree) {
  std::vector<Replacement> Parts;
  for (const Node *Use : Old.Uses)
    if (Use->isInside(Code))
      Parts.push_back({Code.File, Use->Span, Name.str()});
  return replaceIn(Tree.textOf(Code.File), Code.Span, Parts);
}

/// Sorts by cost, and drops the texts that are repeated.
void keepLikeliest(std::vector<Ingredient> &Found, size_t Limit) {
  std::ranges::stable_sort(
      Found, {}, [](const Ingredient &Item) { return Item.Features.cost(); });
  llvm::StringSet<> Seen;
  llvm::erase_if(Found, [&](const Ingredient &Item) {
    return Seen.size() == Limit || !Seen.insert(Item.Text).second;
  });
}

/// Short statements, such as `i++;` or `return 0;`, are alike by chance.
bool areAlike(const Node *First, const Node *Second) {
  return First && Second && First != Second && First->Text == Second->Text &&
         !isJump(*First) && First->Text.size() >= limits::MinTellingStatement;
}

} // namespace

Ingredients::Donor Ingredients::describe(const Node &Code) {
  Donor Found{&Code, {}, {}, namesIn(Code.Text)};
  auto Note = [&](const Symbol *Used) {
    const bool IsLocal =
        Used->Kind == SymbolKind::Local || Used->Kind == SymbolKind::Parameter;
    auto &List = IsLocal ? Found.Locals : Found.Others;
    // A local with no declaration in the tree is one that a macro declares.
    if (!llvm::is_contained(List, Used) &&
        !(IsLocal && (!Used->Declaration || Used->Declaration->isInside(Code))))
      List.push_back(Used);
  };
  forEachNode(Code, [&](const Node &Part) {
    llvm::for_each(Part.HiddenNames, Note);
    if (Part.is(NodeKind::Name))
      Note(Part.Named);
    Found.UsesThis |=
        Part.Text == "this" ||
        (Part.is(NodeKind::Name) && (Part.Named->Kind == SymbolKind::Field ||
                                     Part.Named->Callable.HasThis));
  });
  return Found;
}

Ingredients::Ingredients(const SyntaxTree &Tree, const Scope &InScope)
    : Tree(Tree), InScope(InScope) {
  for (const Node &Code : Tree.Nodes)
    if (Code.Function && !Code.IsRepeat &&
        (isDonorStatement(Code) || isDonorTest(Code)) && isPlainText(Code.Text))
      (Code.isStatement() ? Statements : Tests).push_back(describe(Code));
}

/// Checks all but the donor's local variables.
bool Ingredients::suitsFunction(const Donor &From, Point At) const {
  const Node &Code = *From.Code;
  const Node &Target = *At.Near->Function;
  if (!jumpsFit(Code, At))
    return false;
  if (Code.Function == &Target)
    return true;
  if (!Target.Named || !Code.Function->Named ||
      (Tree.IsCxx && !haveSameScope(*Code.Function, Target)))
    return false;
  const Signature &Here = Target.Named->Callable;
  if (From.UsesThis &&
      (!Here.HasThis ||
       (Here.IsConst && !Code.Function->Named->Callable.IsConst)))
    return false;
  auto IsLater = [&](unsigned File, unsigned Offset) {
    return File == Target.File && Offset > At.Offset;
  };
  for (const Symbol *Used : From.Others)
    if (Used == Target.Named ||
        (Used->Declaration && !(Used->Owner && Tree.IsCxx) &&
         IsLater(Used->Declaration->File, Used->Declaration->Span.Begin)))
      return false;
  if (Code.Span.Begin < At.Offset)
    return true;
  // A record may be only declared here, and defined further down.
  auto IsDefinedLater = [&](const Node &Part) {
    if (Part.is(NodeKind::Sizeof))
      return Part.Measured && Part.Measured->Class == TypeClass::Record;
    const Node *Declared =
        Part.is(NodeKind::Member) ? Part.Named->Declaration : nullptr;
    return Declared && Part.Named->Owner != Target.Named->Owner &&
           IsLater(Declared->File, Declared->Span.Begin);
  };
  if (anyNode(Code, IsDefinedLater))
    return false;
  for (const MacroDefinition &Macro :
       llvm::concat<const MacroDefinition>(Tree.Macros, Tree.FunctionMacros))
    if (IsLater(Macro.File, Macro.Body.Begin) &&
        llvm::is_contained(From.Names, Macro.Name))
      return false;
  return true;
}

/// A variable of the donor stands for the one of its name and type. If a single
/// one has no such match, the nearest of its type take its place.
void Ingredients::port(const Donor &From, Point At,
                       llvm::ArrayRef<Operand> Variables,
                       llvm::ArrayRef<StringRef> Nearby,
                       std::vector<Ingredient> &Found) const {
  const Node &Code = *From.Code;
  if (Code.File != At.Near->File || At.Near->isInside(Code))
    return;
  auto StandsFor = [&](const Operand &Variable, const Symbol &Used) {
    return Variable.ValueType == Used.ValueType &&
           (Variable.Assignable || Used.ReadOnly);
  };
  const Symbol *Unmatched = nullptr;
  for (const Symbol *Used : From.Locals)
    if (llvm::none_of(Variables, [&](const Operand &Variable) {
          return Variable.Text == Used->Name && StandsFor(Variable, *Used);
        })) {
      if (Unmatched || Used->ValueType->isNumber() ||
          !llvm::is_contained(From.Names, Used->Name))
        return;
      Unmatched = Used;
    }
  auto IsNearby = [&](StringRef Name) {
    return llvm::is_contained(Nearby, Name);
  };
  std::vector<StringRef> NewNames;
  for (const Operand &Variable : Variables)
    if (Unmatched && StandsFor(Variable, *Unmatched) && IsNearby(Variable.Text))
      NewNames.emplace_back(Variable.Text);
  if ((Unmatched && NewNames.empty()) || !suitsFunction(From, At))
    return;
  const auto Shared = static_cast<double>(llvm::count_if(From.Names, IsNearby));
  const FeatureVector Features =
      FeatureVector()
          .with(Feature::UnsharedNames,
                1 - Shared / static_cast<double>(From.Names.size() + 1))
          .with(Feature::FromOtherFunction, Code.Function != At.Near->Function);
  if (!Unmatched) {
    Found.push_back({&Code, Code.Text.str(), Features});
    return;
  }
  // A macro's body or a sizeof would keep the old name.
  if (anyNode(Code, [&](const Node &Part) {
        return llvm::is_contained(Part.HiddenNames, Unmatched);
      }))
    return;
  for (StringRef Name :
       llvm::ArrayRef(NewNames).take_front(limits::MaxRenamings))
    Found.push_back({&Code, renamed(Code, *Unmatched, Name, Tree),
                     Features.with(Feature::VariableRenamed)});
}

/// The names in the few lines around \p At.
static llvm::SmallVector<StringRef> namesNear(Point At,
                                              const SyntaxTree &Tree) {
  const Range Function = At.Near->Function->Span;
  return namesIn(
      Tree.textOf(At.Near->File)
          .slice(std::max(Function.Begin + limits::NearbyBytes, At.Offset) -
                     limits::NearbyBytes,
                 std::min(Function.End, At.Offset + limits::NearbyBytes)));
}

std::vector<Ingredient> Ingredients::statements(Point At, const Node *Before,
                                                const Node *After) const {
  const std::vector<Operand> Variables = InScope.variables(At);
  const auto Nearby = namesNear(At, Tree);
  std::vector<Ingredient> Found;
  for (const Donor &From : Statements)
    port(From, At, Variables, Nearby, Found);
  llvm::erase_if(Found, [&](const Ingredient &Item) {
    return (Before && Before->Text == Item.Text) ||
           (After && After->Text == Item.Text);
  });
  for (Ingredient &Item : Found)
    Item.Features.add(Feature::HasSameNeighbour,
                      areAlike(sibling(*Item.Donor, -1), Before) ||
                          areAlike(sibling(*Item.Donor, 1), After));
  keepLikeliest(Found, limits::MaxPortedStatements);
  return Found;
}

std::vector<Ingredient> Ingredients::tests(Point At) const {
  const std::vector<Operand> Variables = InScope.variables(At);
  const auto Nearby = namesNear(At, Tree);
  std::vector<Ingredient> Found;
  for (const Donor &From : Tests)
    if (From.Code->Function != At.Near->Function)
      port(From, At, Variables, Nearby, Found);
  keepLikeliest(Found, limits::MaxPortedTests);
  return Found;
}

} // namespace relrepair::edits

#include "Effects.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include <tuple>

using namespace llvm;

namespace relrepair {
namespace {

constexpr char Input[] = "the input";
constexpr char Output[] = "the output";

/// Effects are followed through at least this many nested calls.
constexpr unsigned MaxCallDepth = 8;

/// The state that the library function \p Name advances; empty if it has none.
StringRef libraryStateOf(StringRef Name) {
  Name.consume_back("_unlocked");
  if (is_contained({"scanf", "fscanf", "getchar", "getc", "fgetc", "gets",
                    "fgets", "getline", "fread", "read", "ungetc"},
                   Name))
    return Input;
  if (is_contained({"printf", "fprintf", "putchar", "putc", "fputc", "puts",
                    "fputs", "fwrite", "write"},
                   Name))
    return Output;
  if (is_contained({"rand", "srand", "random", "drand48", "lrand48"}, Name))
    return "the random number generator";
  return Name == "strtok" ? "the position of strtok" : "";
}

/// Whether the library function \p Name writes through its first argument.
bool changesFirstArgument(StringRef Name) {
  return is_contained({"strcpy", "strncpy", "strcat", "strncat", "sprintf",
                       "snprintf", "memcpy", "memmove", "memset", "qsort"},
                      Name);
}

/// Whether a library's method of this name changes its object.
bool changesItsObject(StringRef Name) {
  return Name.starts_with("push") || Name.starts_with("pop") ||
         Name.starts_with("emplace") ||
         is_contained({"insert", "erase", "clear", "resize", "append", "assign",
                       "swap", "reset", "release"},
                      Name);
}

void addLibraryState(StringRef Name, Effects &Found) {
  Found.insert(
      {.Name = Name, .IsLibraryState = true, .Writes = true, .InCall = true});
}

/// The state that using \p Stream advances; empty if it is not a C++ stream.
StringRef streamStateOf(const Node &Stream) {
  StringRef Type = Stream.ValueType->Spelling;
  if (Type.contains("istream") || Type.contains("ifstream"))
    return Input;
  return Type.contains("ostream") || Type.contains("ofstream") ? Output : "";
}

/// Records that a called function reads or changes the object \p Argument, or
/// what \p Argument points to if the access is \p Indirect.
void addThrough(const Node &Argument, bool Indirect, bool Writes,
                Effects &Found) {
  const Node *Target = &Argument.withoutParentheses();
  if (Indirect && Target->isUnary({"&"})) {
    Target = Target->child(Role::Operand);
    Indirect = false;
  }
  std::optional<Access> Reached = accessTo(*Target);
  if (!Reached)
    return;
  Reached->Indirect |= Indirect;
  Reached->Part = "";
  Reached->Writes = Writes;
  Reached->InCall = true;
  Found.insert(*Reached);
}

void addWrite(const Node &Target, Effects &Found) {
  if (std::optional<Access> Written = accessTo(Target)) {
    Written->Writes = true;
    Found.insert(*Written);
  }
}

/// The text of the declaration of \p Variable before its first name.
StringRef specifiersOf(const Symbol &Variable) {
  const Node *Declarator = Variable.Declaration;
  if (!Declarator || !Declarator->Parent)
    return "";
  const Node &Whole = *Declarator->Parent;
  return Whole.Text.take_front(Whole.Children[0]->Span.Begin -
                               Whole.Span.Begin);
}

SmallVector<const Node *> argumentsOf(const Node &Call) {
  return to_vector(make_filter_range(Call.Children, [](const Node *Child) {
    return Child->Part == Role::Argument;
  }));
}

/// The object in `object.method()` or `pointer->method()`, or null.
const Node *objectOf(const Node &Call) {
  const Node &Callee = Call.child(Role::Callee)->withoutParentheses();
  return Callee.is(NodeKind::Member) ? Callee.child(Role::Operand) : nullptr;
}

} // namespace

bool Access::conflictsWith(const Access &Other) const {
  return (Writes || Other.Writes) && Name == Other.Name &&
         Variable == Other.Variable && Indirect == Other.Indirect &&
         (Part.empty() || Other.Part.empty() || Part == Other.Part);
}

bool Access::operator<(const Access &Other) const {
  auto Key = [](const Access &Of) {
    return std::tie(Of.Name, Of.Part, Of.IsLibraryState, Of.Indirect, Of.Writes,
                    Of.InCall, Of.Variable);
  };
  return Key(*this) < Key(Other);
}

std::optional<Access> accessTo(const Node &Target) {
  const Node &Code = Target.withoutParentheses();
  if (Code.is(NodeKind::Name)) {
    const Symbol &Named = *Code.Named;
    if (Named.Kind == SymbolKind::Function ||
        Named.Kind == SymbolKind::Enumerator)
      return std::nullopt;
    return Access{Named.Name,
                  Named.Kind == SymbolKind::Global ? nullptr : &Named};
  }
  const Node *Base = nullptr;
  if (Code.is(NodeKind::Subscript))
    Base = Code.child(Role::Left);
  else if (Code.isUnary({"*"}) ||
           (Code.is(NodeKind::Member) && Code.Named->Kind == SymbolKind::Field))
    Base = Code.child(Role::Operand);
  std::optional<Access> Found = Base ? accessTo(*Base) : std::nullopt;
  if (Found) {
    Found->Indirect |= Base->ValueType->isAddress();
    Found->Part = Code.Text;
  }
  return Found;
}

const Symbol *calleeOf(const Node &Call) {
  if (!Call.is(NodeKind::Call))
    return nullptr;
  const Symbol *Named = Call.child(Role::Callee)->withoutParentheses().Named;
  return Named && Named->Kind == SymbolKind::Function ? Named : nullptr;
}

bool outlivesItsCall(const Symbol &Variable) {
  SmallVector<StringRef> Words;
  SplitString(specifiersOf(Variable), Words);
  return Variable.Kind == SymbolKind::Local &&
         (is_contained(Words, "static") || is_contained(Words, "extern"));
}

bool isReference(const Symbol &Variable) {
  return specifiersOf(Variable).contains('&');
}

EffectAnalysis::EffectAnalysis(const SyntaxTree &Tree) {
  for (const Node &Code : Tree.Nodes)
    if (Code.is(NodeKind::Function) && Code.Named && Code.child(Role::Body))
      Definitions[Code.Named->QualifiedName].push_back(&Code);
  // Each round carries effects one call further, until nothing changes.
  bool Changed = true;
  for (unsigned Round = 0; Changed && Round < MaxCallDepth; ++Round) {
    Changed = false;
    for (const Node &Code : Tree.Nodes)
      if (Code.is(NodeKind::Function)) {
        Effects &Summary = Summaries[&Code];
        const size_t Before = Summary.size();
        Summary.merge(compute(Code));
        Changed |= Summary.size() != Before;
      }
    Known.clear();
  }
}

const Effects &EffectAnalysis::effectsOf(const Node &Code) {
  if (auto Entry = Known.find(&Code); Entry != Known.end())
    return Entry->second;
  Effects Found = compute(Code);
  return Known[&Code] = std::move(Found);
}

Effects EffectAnalysis::addressEffectsOf(const Node &Target) {
  const Node &Code = Target.withoutParentheses();
  if (!accessTo(Code))
    return effectsOf(Code);
  Effects Found;
  for (const Node *Child : Code.Children) {
    bool IsAggregate = Child->ValueType->Class == TypeClass::Record ||
                       Child->ValueType->Class == TypeClass::Array;
    Found.merge(IsAggregate ? addressEffectsOf(*Child)
                            : Effects(effectsOf(*Child)));
  }
  return Found;
}

Effects EffectAnalysis::compute(const Node &Code) {
  if (Code.isUnary({"&"}))
    return addressEffectsOf(*Code.child(Role::Operand));
  if (std::optional<Access> Read = accessTo(Code)) {
    Effects Found = addressEffectsOf(Code);
    Found.insert(*Read);
    return Found;
  }
  Effects Found;
  // The body of a lambda does not run where it is written.
  for (const Node *Child : Code.Children)
    if (!Child->is(NodeKind::Function))
      Found.merge(Effects(effectsOf(*Child)));
  if (Code.isAssignment() || Code.isUnary({"++", "--"}))
    addWrite(*Code.Children[0], Found);
  if (Code.Overloaded && Code.isBinary({"<<", ">>"}))
    if (StringRef State = streamStateOf(Code); !State.empty()) {
      addLibraryState(State, Found);
      if (Code.Token == ">>")
        addThrough(*Code.child(Role::Right), false, true, Found);
    }
  addCall(Code, Found);
  return Found;
}

void EffectAnalysis::addCall(const Node &Call, Effects &Found) {
  const Symbol *Callee = calleeOf(Call);
  if (!Callee)
    return;
  if (auto Entry = Definitions.find(Callee->QualifiedName);
      Entry != Definitions.end()) {
    // The symbols differ only when the definition is in another unit.
    bool IsExact = any_of(Entry->second, [&](const Node *Definition) {
      return Definition->Named == Callee;
    });
    for (const Node *Definition : Entry->second)
      if (!IsExact || Definition->Named == Callee)
        addUserCall(Call, *Definition, Found);
    return;
  }
  if (const Node *Object = objectOf(Call)) {
    if (StringRef State = streamStateOf(*Object); !State.empty())
      addLibraryState(State, Found);
    else if (changesItsObject(Callee->Name))
      addThrough(*Object, Object->ValueType->isAddress(), true, Found);
    return;
  }
  const StringRef State = libraryStateOf(Callee->Name);
  if (!State.empty())
    addLibraryState(State, Found);
  const SmallVector<const Node *> Arguments = argumentsOf(Call);
  for (auto [Position, Argument] : enumerate(Arguments))
    if (Argument->ValueType->isAddress())
      addThrough(*Argument, true,
                 State == Input ||
                     (Position == 0 && changesFirstArgument(Callee->Name)),
                 Found);
}

/// Translates what the function \p Definition does into the caller's terms.
void EffectAnalysis::addUserCall(const Node &Call, const Node &Definition,
                                 Effects &Found) {
  SmallVector<const Symbol *> Parameters;
  for (const Node *Child : Definition.Children)
    if (Child->is(NodeKind::Declaration))
      Parameters.push_back(Child->Children.empty() ? nullptr
                                                   : Child->Children[0]->Named);
  const SmallVector<const Node *> Arguments = argumentsOf(Call);
  const Node *Object = objectOf(Call);
  for (Access Inner : Summaries[&Definition]) {
    const Symbol *Variable = Inner.Variable;
    if (Variable && Variable->Kind == SymbolKind::Parameter) {
      size_t Position = find(Parameters, Variable) - Parameters.begin();
      if (Position < Arguments.size() &&
          (Inner.Indirect || isReference(*Variable)))
        addThrough(*Arguments[Position], Inner.Indirect, Inner.Writes, Found);
    } else if (Variable && Variable->Kind == SymbolKind::Field && Object &&
               accessTo(*Object)) {
      addThrough(*Object, Object->ValueType->isAddress(), Inner.Writes, Found);
    } else if (!Variable || Variable->Kind == SymbolKind::Field ||
               outlivesItsCall(*Variable)) {
      Inner.Part = "";
      Inner.InCall = true;
      Found.insert(Inner);
    }
  }
}

} // namespace relrepair

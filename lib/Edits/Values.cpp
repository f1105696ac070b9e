#include "Values.h"
#include "Extremes.h"
#include "Syntax.h"
#include "Tables.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"

using llvm::StringRef;

namespace relrepair::edits {
namespace {

bool fitsInt(int64_t Value) {
  return -INT32_MAX <= Value && Value <= INT32_MAX;
}

/// Adds \p New, or keeps the cheaper of the two if its value is there already.
void addValue(std::vector<Constant> &Values, Constant New) {
  auto Same = llvm::find_if(
      Values, [&](const Constant &Old) { return Old.Value == New.Value; });
  if (Same == Values.end())
    Values.push_back(std::move(New));
  else if (New.Features.cost() < Same->Features.cost())
    *Same = std::move(New);
}

std::vector<Constant> charactersLike(int64_t Value,
                                     llvm::ArrayRef<Constant> Known) {
  std::vector<Constant> Values;
  auto Add = [&](int64_t Letter, const FeatureVector &Features) {
    if (Letter != Value && 0 <= Letter && Letter <= LastPrintable)
      addValue(Values, {characterLiteral(static_cast<char>(Letter)), Letter,
                        true, Features});
  };
  for (const Constant &Other : Known)
    if (Other.IsCharacter)
      Add(Other.Value, Other.Features.with(Feature::CharacterFromProgram));
  if (llvm::isAlpha(static_cast<char>(Value)))
    Add(Value ^ ('a' - 'A'), Feature::LetterCaseFlipped);
  for (char Common : {'\0', '\n', ' ', '0', '9', 'a', 'z', 'A', 'Z'})
    Add(Common, Feature::CharacterIsCommon);
  for (int Letter = ' '; Letter <= LastPrintable; ++Letter)
    Add(Letter, std::abs(Letter - Value) == 1 ? Feature::CharacterIsAdjacent
                                              : Feature::CharacterIsArbitrary);
  return Values;
}

void proposeReals(const Node &Literal, const FeatureVector &Context,
                  Proposer &Out) {
  StringRef Digits = Literal.Text.rtrim("fFlL");
  double Value = 0;
  if (Digits.getAsDouble(Value))
    return;
  auto Propose = [&](double New, const FeatureVector &Features) {
    std::string Text;
    llvm::raw_string_ostream(Text) << llvm::format("%.12g", New);
    if (Text.find_first_of(".e") == std::string::npos)
      Text += ".0";
    Text += Literal.Text.substr(Digits.size());
    if (New != Value)
      Out.replace(Literal, Text, Features + Context).Mistake =
          mistake(Literal.Text, Text);
  };
  for (double New : {Value + 1, Value - 1})
    Propose(New, Feature::RealOffByOne);
  for (double New : {0.0, 1.0, 0.5})
    Propose(New, Feature::RealIsCommon);
  for (double Factor : {10.0, 0.1, 2.0, 0.5, 1e-3})
    Propose(Value * Factor, Feature::RealScaled);
}

/// \p New in the base and with the suffix of \p Old.
std::string spelledLike(StringRef Old, const Constant &New) {
  if (New.IsCharacter || !llvm::isDigit(New.Text.back()) ||
      !llvm::isDigit(Old.front()))
    return New.Text;
  StringRef Suffix = Old.substr(Old.rtrim("uUlL").size());
  if (Old.starts_with_insensitive("0x") && New.Value >= 0)
    return ("0x" + llvm::utohexstr(New.Value, Old.lower() == Old) + Suffix)
        .str();
  return (llvm::Twine(New.Value) + Suffix).str();
}

} // namespace

std::string characterLiteral(char Letter) {
  constexpr StringRef Special("\0\n\t\r\\'", 6);
  if (size_t Index = Special.find(Letter); Index != StringRef::npos)
    return {'\'', '\\', "0ntr\\'"[Index], '\''};
  if (llvm::isPrint(Letter))
    return {'\'', Letter, '\''};
  return "'\\x" + llvm::utohexstr(static_cast<unsigned char>(Letter)) + "'";
}

std::vector<Constant> valuesLike(int64_t Value,
                                 llvm::ArrayRef<Constant> Known) {
  std::vector<Constant> Values;
  auto Add = [&](__int128_t New, const FeatureVector &Features) {
    if (New != Value && New == static_cast<int64_t>(New) &&
        (!fitsInt(Value) || fitsInt(static_cast<int64_t>(New))))
      addValue(Values, {std::to_string(static_cast<int64_t>(New)),
                        static_cast<int64_t>(New), false, Features});
  };
  __int128_t Wide = Value;
  Add(Wide + 1, Feature::ValueOffByOne);
  Add(Wide - 1, Feature::ValueOffByOne);
  Add(0, Feature::ValueIsZero);
  Add(1, Feature::ValueIsOne);
  Add(-1, Feature::ValueIsMinusOne);
  Add(-Wide, Feature::ValueNegated);
  Add(Wide + 2, Feature::ValueOffByTwo);
  Add(Wide - 2, Feature::ValueOffByTwo);
  Add(Wide * 2, Feature::ValueDoubled);
  Add(Wide / 2, Feature::ValueDivided);
  Add(Wide / 10, Feature::ValueDivided);
  for (int Scale = 10, Zeros = 1; Zeros <= limits::MaxZerosGained;
       Scale *= 10, ++Zeros)
    Add(Wide * Scale,
        FeatureVector(Feature::ValueGainsZeros)
            .with(Feature::ZerosGained, Zeros)
            .with(Feature::OldValueIsLarge, Value >= limits::MinLargeValue));
  // A search for a minimum or a maximum starts from one of these.
  for (int Sign : {1, -1}) {
    Add(__int128_t{Sign} * INT32_MAX, Feature::ValueIsIntLimit);
    Add(__int128_t{Sign} * 1000000000, Feature::ValueIsBillion);
  }
  for (int Small = 2; Small <= limits::MaxSmallValue; ++Small)
    Add(Small, FeatureVector(Feature::ValueIsSmall)
                   .with(Feature::SmallValueSize, Small));
  // The earlier wins a tie, so the codes of characters come last.
  for (int Common : {100, 1000, 16, 24, 26, 32, 60, 64, 128, 256, 48, 65, 97})
    Add(Common, Feature::ValueIsCommon);
  for (int Step : {3, 4, 5, 10, 20, 30, 40, 50, 60, 70, 80, 90, 100})
    if (std::abs(Value / limits::MinValuePerStep) >= Step) {
      Add(Wide + Step, Feature::ValueOffByRoundStep);
      Add(Wide - Step, Feature::ValueOffByRoundStep);
    }
  for (Constant Other : Known) {
    Other.Features.add(Feature::ValueFromProgram);
    if (Other.Value != Value && !Other.IsCharacter)
      addValue(Values, Other);
  }
  llvm::stable_sort(Values, [](const Constant &Left, const Constant &Right) {
    return Left.Features.cost() < Right.Features.cost();
  });
  return Values;
}

/// The other truth value, or "" if \p Literal is none. C spells them by macros
/// such as `TRUE` and `LIB_FALSE`, which come in pairs.
static std::string oppositeOf(const Node &Literal) {
  constexpr llvm::StringLiteral Spellings[] = {"false", "true",  "False",
                                               "True",  "FALSE", "TRUE"};
  if (Literal.Value != 0 && Literal.Value != 1)
    return "";
  const bool Holds = Literal.Value == 1;
  for (size_t Index = Holds ? 1 : 0; Index < std::size(Spellings); Index += 2)
    if (llvm::StringRef Prefix = Literal.Text;
        Prefix.consume_back(Spellings[Index]))
      return (Prefix + Spellings[Index ^ 1]).str();
  if (Literal.ValueType->Class != TypeClass::Bool)
    return "";
  return Holds ? "false" : "true";
}

bool namesTruthValue(const Node &Literal) {
  return !oppositeOf(Literal).empty();
}

void proposeValues(const Node &Literal, const FeatureVector &Context,
                   Proposer &Out) {
  if (Literal.is(NodeKind::Real))
    proposeReals(Literal, Context, Out);
  if (!Literal.Value || !Literal.UsedAs->isNumber())
    return;
  const Type &LiteralType = *Literal.ValueType;
  if (const std::string Opposite = oppositeOf(Literal); !Opposite.empty()) {
    Out.replace(Literal, Opposite, Context.with(Feature::BooleanFlipped));
    return;
  }
  std::vector<Constant> Known = Out.scope().constants(
      Point::before(Literal), limits::MaxLiteralConstants);
  std::vector<Constant> Values = Literal.is(NodeKind::Character)
                                     ? charactersLike(*Literal.Value, Known)
                                     : valuesLike(*Literal.Value, Known);
  for (const Node *Taken : casesBeside(Literal))
    std::erase_if(
        Values, [&](const Constant &New) { return New.Value == Taken->Value; });
  // A value that a list of cases has already would make a dead clause.
  if (isInValueList(*Literal.Parent))
    forEachNode(chainAround(*Literal.Parent), [&](const Node &Clause) {
      if (isInValueList(Clause) &&
          Clause.Children[0]->Text == Literal.Parent->Children[0]->Text)
        std::erase_if(Values, [&](const Constant &New) {
          return New.Value == Clause.Children[1]->Value;
        });
    });
  // In a constant expression, each value needs a build or a copy of its block.
  if (Literal.Frozen)
    Values.resize(std::min(Values.size(), isInExtent(Literal)
                                              ? limits::MaxExtentValues
                                              : limits::MaxFrozenValues));
  StandIns Code =
      standIn(Literal, "((" + Literal.UsedAs->Spelling + ")(" +
                           LiteralType.Spelling + ")" + argument(0) + ")");
  std::optional<TableCell> Cell = cellOf(Literal);
  bool Negated = Literal.Parent->isUnary({"-"});
  for (const Constant &New : Values) {
    if (New.Value < 0 &&
        (Negated || !LiteralType.Signed || isArithmetic(*Literal.Parent)))
      continue;
    std::string Text = spelledLike(Literal.Text, New);
    if (makesPointless(Literal, Text, New.Value))
      continue;
    bool LosesName = Literal.is(NodeKind::Macro) && llvm::isDigit(Text.back());
    Edit &Proposed = Out.replace(
        Literal, Text,
        New.Features +
            Context.with(Feature::MacroBecomesNumber, LosesName)
                .with(Feature::StartsRunningExtreme,
                      startsRunningExtreme(variableSetTo(Literal), New.Value)));
    // Indices that are wrong by the same amount count as one repeated slip, and
    // so does one value beside one operator.
    bool IsIndex =
        Literal.Parent->is(NodeKind::Subscript) && fitsInt(*Literal.Value);
    Proposed.Mistake =
        IsIndex ? mistake("index", std::to_string(New.Value - *Literal.Value))
                : mistake((Literal.Parent->is(NodeKind::Binary)
                               ? Literal.Parent->Token
                               : "")
                                  .str() +
                              Literal.Text.str(),
                          Text);
    // A wide literal's type follows its value, which a stand-in cannot do.
    if (!Literal.Frozen && fitsInt(*Literal.Value) &&
        (llvm::isDigit(Literal.Text.front()) || LiteralType.Bits <= 32)) {
      Proposed.Code = Code;
      Proposed.Arguments[0] = New.Value;
    } else if (Cell) {
      Proposed.Code = Cell->Code;
      Proposed.Arguments = Cell->Arguments;
      Proposed.Arguments[TableCell::ValueArgument] = New.Value;
    }
  }
}

std::vector<const Node *> casesBeside(const Node &Value) {
  auto SwitchOf = [](const Node *Inner) {
    while (Inner && !Inner->is(NodeKind::Switch))
      Inner = Inner->Parent;
    return Inner;
  };
  std::vector<const Node *> Cases;
  const Node *Enclosing =
      Value.Part == Role::CaseValue ? SwitchOf(&Value) : nullptr;
  if (Enclosing)
    forEachNode(*Enclosing, [&](const Node &Other) {
      if (Other.Part == Role::CaseValue && SwitchOf(&Other) == Enclosing)
        Cases.push_back(&Other);
    });
  return Cases;
}

bool definesConstant(const Node &Literal) {
  const Node *Outer = &Literal;
  while (Outer->Parent && Outer->isExpression())
    Outer = Outer->Parent;
  return Outer->is(NodeKind::Variable) && Outer->Named->ReadOnly &&
         Literal.Frozen;
}

} // namespace relrepair::edits

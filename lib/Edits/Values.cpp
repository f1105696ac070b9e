#include "Values.h"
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

void addValue(std::vector<Constant> &Values, Constant New) {
  auto Same = llvm::find_if(
      Values, [&](const Constant &Old) { return Old.Value == New.Value; });
  if (Same == Values.end())
    Values.push_back(std::move(New));
  else if (New.Cost < Same->Cost)
    *Same = std::move(New);
}

std::vector<Constant> charactersLike(int64_t Value,
                                     llvm::ArrayRef<Constant> Known) {
  std::vector<Constant> Values;
  auto Add = [&](int64_t Letter, double Cost) {
    if (Letter != Value && 0 <= Letter && Letter < 127)
      addValue(Values, {characterLiteral(static_cast<char>(Letter)), Letter,
                        true, Cost});
  };
  for (const Constant &Other : Known)
    if (Other.IsCharacter)
      Add(Other.Value, 3 + Other.Cost);
  if (llvm::isAlpha(static_cast<char>(Value)))
    Add(Value ^ ('a' - 'A'), 2.5);
  for (char Common : {'\0', '\n', ' ', '0', '9', 'a', 'z', 'A', 'Z'})
    Add(Common, 3.2);
  for (int Letter = ' '; Letter < 127; ++Letter)
    Add(Letter, std::abs(Letter - Value) == 1 ? 3.2 : 5.5);
  return Values;
}

void proposeReals(const Node &Literal, double ExtraCost, Proposer &Out) {
  StringRef Digits = Literal.Text.rtrim("fFlL");
  double Value = 0;
  if (Digits.getAsDouble(Value))
    return;
  auto Propose = [&](double New, double Cost) {
    std::string Text;
    llvm::raw_string_ostream(Text) << llvm::format("%.12g", New);
    if (Text.find_first_of(".e") == std::string::npos)
      Text += ".0";
    Text += Literal.Text.substr(Digits.size());
    if (New != Value)
      Out.replace(Literal, Text, Cost + ExtraCost).Mistake =
          mistake(Literal.Text, Text);
  };
  for (double New : {Value + 1, Value - 1, 0.0, 1.0, 0.5})
    Propose(New, 3);
  for (double Factor : {10.0, 0.1, 2.0, 0.5, 1e-3})
    Propose(Value * Factor, 3.4);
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
  auto Add = [&](__int128_t New, double Cost) {
    if (New != Value && New == static_cast<int64_t>(New) &&
        (!fitsInt(Value) || fitsInt(static_cast<int64_t>(New))))
      addValue(Values, {std::to_string(static_cast<int64_t>(New)),
                        static_cast<int64_t>(New), false, Cost});
  };
  __int128_t Wide = Value;
  Add(Wide + 1, 2.2);
  Add(Wide - 1, 2.2);
  Add(0, 2.8);
  Add(1, 3);
  Add(-1, 3.4);
  Add(-Wide, 3.2);
  Add(Wide + 2, 3.5);
  Add(Wide - 2, 3.5);
  Add(Wide * 2, 3.8);
  Add(Wide / 2, 4);
  Add(Wide / 10, 4);
  for (int Scale = 10, Zeros = 1; Zeros <= 4; Scale *= 10, ++Zeros)
    Add(Wide * Scale, (Value >= 100 ? 2.8 : 3.8) + 0.3 * Zeros);
  // The start of a search for a minimum or maximum: large, then the limit.
  for (int Sign : {1, -1}) {
    Add(__int128_t{Sign} * INT32_MAX, 3.6);
    Add(__int128_t{Sign} * 1000000000, 3.9);
  }
  for (int Small = 2; Small <= 12; ++Small)
    Add(Small, 4.4 + 0.03 * Small);
  for (int Common : {16, 24, 26, 32, 48, 60, 64, 65, 97, 100, 128, 256, 1000})
    Add(Common, 5);
  for (int Step : {3, 4, 5, 10, 20, 30, 40, 50, 60, 70, 80, 90, 100})
    if (std::abs(Value / 4) >= Step) {
      Add(Wide + Step, 4.6);
      Add(Wide - Step, 4.6);
    }
  for (Constant Other : Known) {
    Other.Cost += 3.2;
    if (Other.Value != Value && !Other.IsCharacter)
      addValue(Values, Other);
  }
  llvm::stable_sort(Values, [](const Constant &Left, const Constant &Right) {
    return Left.Cost < Right.Cost;
  });
  return Values;
}

void proposeValues(const Node &Literal, double ExtraCost, Proposer &Out) {
  if (Literal.is(NodeKind::Real))
    proposeReals(Literal, ExtraCost, Out);
  if (!Literal.Value || !Literal.UsedAs->isNumber())
    return;
  const Type &Own = *Literal.ValueType;
  if (Own.Class == TypeClass::Bool) {
    Out.replace(Literal, *Literal.Value ? "false" : "true", 2 + ExtraCost);
    return;
  }
  std::vector<Constant> Known =
      Out.scope().constants(Point::before(Literal), 16);
  std::vector<Constant> Values = Literal.is(NodeKind::Character)
                                     ? charactersLike(*Literal.Value, Known)
                                     : valuesLike(*Literal.Value, Known);
  for (const Node *Taken : casesBeside(Literal))
    std::erase_if(
        Values, [&](const Constant &New) { return New.Value == Taken->Value; });
  // Each value of a constant costs a build, or a copy of its block.
  if (Literal.Frozen)
    Values.resize(
        std::min<size_t>(Values.size(), isInExtent(Literal) ? 2 : 10));
  StandIns Code = standIn(Literal, "((" + Literal.UsedAs->Spelling + ")(" +
                                       Own.Spelling + ")" + argument(0) + ")");
  std::optional<TableCell> Cell = cellOf(Literal);
  bool Negated = Literal.Parent->isUnary({"-"});
  for (const Constant &New : Values) {
    if (New.Value < 0 &&
        (Negated || !Own.Signed || isArithmetic(*Literal.Parent)))
      continue;
    std::string Text = spelledLike(Literal.Text, New);
    double Unnamed =
        Literal.is(NodeKind::Macro) && llvm::isDigit(Text.back()) ? 1.5 : 0;
    Edit &Made = Out.replace(Literal, Text, New.Cost + ExtraCost + Unnamed);
    // Indices go wrong together, by the same amount.
    bool IsShifted =
        Literal.Parent->is(NodeKind::Subscript) && fitsInt(*Literal.Value);
    Made.Mistake =
        IsShifted ? mistake("index", std::to_string(New.Value - *Literal.Value))
                  : mistake(Literal.Text, Text);
    // A wide literal's type follows its value, which a stand-in cannot do.
    if (!Literal.Frozen && fitsInt(*Literal.Value) &&
        (llvm::isDigit(Literal.Text.front()) || Own.Bits <= 32)) {
      Made.Code = Code;
      Made.Arguments[0] = New.Value;
    } else if (Cell) {
      Made.Code = Cell->Code;
      Made.Arguments = Cell->Arguments;
      Made.Arguments[TableCell::ValueArgument] = New.Value;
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
  const Node *Own = Value.Part == Role::CaseValue ? SwitchOf(&Value) : nullptr;
  if (Own)
    forEachNode(*Own, [&](const Node &Other) {
      if (Other.Part == Role::CaseValue && SwitchOf(&Other) == Own)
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

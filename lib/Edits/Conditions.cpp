// Synthesis of conditions.
#include "Syntax.h"
#include "Synthesis.h"

using relrepair::protocol::Relation;

namespace relrepair::edits {
namespace {

/// In the order of protocol::Relation.
constexpr llvm::StringLiteral Relations[] = {"==", "!=", "<", "<=", ">", ">="};

/// Operands that compare alike when carried in one wide type.
struct Carrier {
  llvm::StringRef Function;
  bool (*Holds)(const Type &);
};

bool promotesToUnsigned(const Type &Own) {
  return Own.isIntegral() && !Own.Signed && Own.Bits >= 32;
}

const Carrier Carriers[] = {
    {"__rr_decide_signed",
     [](const Type &Own) {
       return Own.isIntegral() && !promotesToUnsigned(Own);
     }},
    {"__rr_decide_unsigned", promotesToUnsigned},
    {"__rr_decide_real", [](const Type &Own) { return Own.isReal(); }},
};

class Filler {
public:
  Filler(const Hole &Place, Proposer &Out)
      : Place(Place), Out(Out), Id(Out.newHole()) {}

  void compare(const Carrier &Kind, std::vector<Operand> Operands);
  void reuseTests();

private:
  void open(const std::string &Condition);
  void add(const std::string &Text, double Cost,
           decltype(Edit::Arguments) With);
  std::vector<Constant> constantsFor(const Operand &Left) const;

  const Hole &Place;
  Proposer &Out;
  unsigned Id;
  StandIns Code;
  std::vector<Constant> Constants = Out.scope().constants(Place.At, 8);
};

/// Starts a stand-in. The first one of a hole also serves its two probes.
void Filler::open(const std::string &Condition) {
  bool IsFirst = !Code;
  std::string How = argument(0);
  Code = Place.Code("(" + How +
                    ">=" + std::to_string(static_cast<int>(Relation::Always)) +
                    "?__rr_decide_signed(" + How + ",0,0):" + Condition + ")");
  if (!IsFirst)
    return;
  for (auto [Forced, As] :
       {std::pair{Decision::AlwaysTrue, Relation::Always},
        std::pair{Decision::AlwaysFalse, Relation::Never}}) {
    Edit &Probe = Out.probe(*Place.Scope, Forced);
    Probe.Code = Code;
    Probe.Hole = Id;
    Probe.Arguments[0] = static_cast<int>(As);
  }
}

void Filler::add(const std::string &Text, double Cost,
                 decltype(Edit::Arguments) With) {
  Edit &Made = Out.propose(Place.Scope, Place.Text(Text), Place.Cost + Cost);
  Made.Code = Code;
  Made.Arguments = With;
  Made.Decides = Decision::Computed;
  Made.Hole = Id;
}

std::vector<Constant> Filler::constantsFor(const Operand &Left) const {
  std::vector<Constant> Chosen{{"0", 0, false, 0}};
  if (Left.ValueType->Class == TypeClass::Bool)
    return Chosen;
  bool IsCharacter = Left.ValueType->Class == TypeClass::Char;
  if (!IsCharacter)
    Chosen.push_back({"1", 1, false, 0.5});
  for (Constant Known : Constants) {
    Known.Cost += 1;
    // A float holds larger integers only roughly.
    if (Known.IsCharacter == IsCharacter && Known.Value > 1 &&
        (!Left.ValueType->isReal() || Known.Value < 1 << 24))
      Chosen.push_back(Known);
  }
  return Chosen;
}

void Filler::compare(const Carrier &Kind, std::vector<Operand> Operands) {
  llvm::erase_if(Operands, [&](const Operand &Next) {
    return !Kind.Holds(*Next.ValueType);
  });
  if (Operands.empty())
    return;
  std::vector<std::string> Lefts = textsOf(Operands);
  std::vector<std::string> Rights = Lefts;
  Rights.push_back("(int)" + argument(3));
  open((Kind.Function + "(" + argument(0) + "," + pickExpression(Lefts, 1) +
        "," + pickExpression(Rights, 2) + ")")
           .str());
  const int64_t Count = std::ssize(Operands);
  for (int64_t First = 0; First < Count; ++First) {
    const Operand &Left = Operands[First];
    for (int64_t How = 0; How < std::ssize(Relations); ++How) {
      double Cost =
          Left.Cost + (Relations[How].ends_with("=") && How > 1 ? 0.1 : 0);
      for (int64_t Second = First + 1; Second < Count; ++Second)
        add(Out.binary(Left.Text, Relations[How], Operands[Second].Text),
            Cost + Operands[Second].Cost + 0.5, {How, First, Second});
      for (const Constant &Right : constantsFor(Left))
        add(Out.binary(Left.Text, Relations[How], Right.Text),
            Cost + Right.Cost, {How, First, Count, Right.Value});
    }
  }
}

void Filler::reuseTests() {
  constexpr size_t MaxTests = 16;
  std::vector<const Node *> Tests;
  for (const Node &Next : Out.tree().Nodes) {
    // Comparisons of two plain operands are synthesized anyway.
    bool IsCompound =
        Next.isComparison() &&
        llvm::any_of(Next.Children, [](const Node *Side) {
          return !Side->is(NodeKind::Name) && !Side->is(NodeKind::Integer);
        });
    bool IsCall = Next.is(NodeKind::Call) && isTested(Next);
    auto Same = [&](const Node *Earlier) { return Earlier->Text == Next.Text; };
    if ((IsCompound || IsCall) && Next.ValueType->isIntegral() &&
        Tests.size() < MaxTests && !Next.Text.contains('\n') && isPure(Next) &&
        llvm::none_of(Tests, Same) && Out.scope().fits(Next, Place.At))
      Tests.push_back(&Next);
  }
  if (Tests.empty())
    return;
  std::vector<std::string> Texts;
  Texts.reserve(Tests.size());
  for (const Node *Test : Tests)
    Texts.push_back(Test->Text.str());
  open("__rr_decide_signed(" + argument(0) + "," + pickExpression(Texts, 1) +
       ",0)");
  for (int64_t Index = 0; Index < std::ssize(Tests); ++Index) {
    add(Texts[Index], 0.2, {static_cast<int>(Relation::NotEqual), Index});
    add("!" + operandText(*Tests[Index], UnaryPrecedence), 1,
        {static_cast<int>(Relation::Equal), Index});
  }
}

} // namespace

void fillWithConditions(const Hole &Place, Proposer &Out) {
  Filler Fill(Place, Out);
  std::vector<Operand> Operands = Out.scope().numbers(Place.At, Place.Breadth);
  for (const Carrier &Kind : Carriers)
    Fill.compare(Kind, Operands);
  Fill.reuseTests();
}

} // namespace relrepair::edits

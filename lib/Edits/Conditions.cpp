// Synthesis of conditions.
#include "Syntax.h"
#include "Synthesis.h"

using relrepair::protocol::Relation;

namespace relrepair::edits {
namespace {

/// In the order of protocol::Relation.
constexpr llvm::StringLiteral Relations[] = {"==", "!=", "<", "<=", ">", ">="};

/// A class of operand types that compare alike when converted to one wide type,
/// and the function of the runtime that compares them.
struct ComparisonType {
  llvm::StringRef Function;
  bool (*Includes)(const Type &);
};

/// A float holds every integer below this exactly.
constexpr int64_t FloatPrecisionLimit = 1 << 24;

bool promotesToUnsigned(const Type &Compared) {
  return Compared.isIntegral() && !Compared.Signed && Compared.Bits >= 32;
}

const ComparisonType ComparisonTypes[] = {
    {"__rr_decide_signed",
     [](const Type &Compared) {
       return Compared.isIntegral() && !promotesToUnsigned(Compared);
     }},
    {"__rr_decide_unsigned", promotesToUnsigned},
    {"__rr_decide_real",
     [](const Type &Compared) { return Compared.isReal(); }},
};

/// Proposes the conditions of one hole. Their arguments are the relation, the
/// index of the left operand, that of the right one, and a constant.
class ConditionSynthesizer {
public:
  ConditionSynthesizer(const Hole &Place, Proposer &Out)
      : Place(Place), Out(Out), HoleId(Out.newHole()) {}

  void compare(const ComparisonType &Kind, std::vector<Operand> Operands);
  void comparePointers();
  void compareEnumerations();
  void reuseTests();

private:
  void beginStandIn(const std::string &Condition);
  void add(const std::string &Text, const FeatureVector &Features,
           decltype(Edit::Arguments) Arguments);
  std::vector<Constant> constantsFor(const Operand &Left) const;

  const Hole &Place;
  Proposer &Out;
  unsigned HoleId;
  StandIns Code;
  std::vector<Constant> Constants =
      Out.scope().constants(Place.At, limits::MaxConditionConstants);
};

/// Starts a stand-in. The first one of a hole also serves its two probes.
void ConditionSynthesizer::beginStandIn(const std::string &Condition) {
  bool IsFirst = !Code;
  std::string RelationArgument = argument(0);
  Code = Place.Code("(" + RelationArgument +
                    ">=" + std::to_string(static_cast<int>(Relation::Always)) +
                    "?__rr_decide_signed(" + RelationArgument +
                    ",0,0):" + Condition + ")");
  if (!IsFirst)
    return;
  for (auto [Forced, ForcedRelation] :
       {std::pair{Decision::AlwaysTrue, Relation::Always},
        std::pair{Decision::AlwaysFalse, Relation::Never}}) {
    Edit &Probe = Out.probe(*Place.Scope, Forced);
    Probe.Code = Code;
    Probe.Hole = HoleId;
    Probe.Arguments[0] = static_cast<int>(ForcedRelation);
  }
}

void ConditionSynthesizer::add(const std::string &Text,
                               const FeatureVector &Features,
                               decltype(Edit::Arguments) Arguments) {
  Edit &Proposed =
      Out.propose(Place.Scope, Place.Text(Text), Place.Features + Features);
  Proposed.Code = Code;
  Proposed.Arguments = Arguments;
  Proposed.Decides = Decision::Computed;
  Proposed.Hole = HoleId;
}

std::vector<Constant>
ConditionSynthesizer::constantsFor(const Operand &Left) const {
  std::vector<Constant> Chosen{{"0", 0, false, {}}};
  if (Left.ValueType->Class == TypeClass::Bool)
    return Chosen;
  bool IsCharacter = Left.ValueType->Class == TypeClass::Char;
  if (!IsCharacter)
    Chosen.push_back({"1", 1, false, Feature::ComparesWithOne});
  for (Constant Known : Constants) {
    Known.Features.add(Feature::ComparesWithProgramConstant);
    if (Known.IsCharacter == IsCharacter && Known.Value > 1 &&
        (!Left.ValueType->isReal() || Known.Value < FloatPrecisionLimit))
      Chosen.push_back(Known);
  }
  return Chosen;
}

void ConditionSynthesizer::compare(const ComparisonType &Kind,
                                   std::vector<Operand> Operands) {
  llvm::erase_if(Operands, [&](const Operand &Candidate) {
    return !Kind.Includes(*Candidate.ValueType);
  });
  if (Operands.empty())
    return;
  std::vector<std::string> Lefts = textsOf(Operands);
  std::vector<std::string> Rights = Lefts;
  Rights.push_back("(int)" + argument(3));
  beginStandIn((Kind.Function + "(" + argument(0) + "," +
                pickExpression(Lefts, 1) + "," + pickExpression(Rights, 2) +
                ")")
                   .str());
  const int64_t Count = std::ssize(Operands);
  for (int64_t First = 0; First < Count; ++First) {
    const Operand &Left = Operands[First];
    for (int64_t RelationIndex = 0; RelationIndex < std::ssize(Relations);
         ++RelationIndex) {
      llvm::StringRef Operator = Relations[RelationIndex];
      FeatureVector Features = Left.Features.with(
          Feature::ComparisonIsInclusive, Operator == "<=" || Operator == ">=");
      for (int64_t Second = First + 1; Second < Count; ++Second)
        add(Out.binary(Left.Text, Operator, Operands[Second].Text),
            Features +
                Operands[Second].Features.with(Feature::ComparesTwoOperands),
            {RelationIndex, First, Second});
      // A truth value is tested as it is, and has no order.
      const bool IsTruth = Left.ValueType->Class == TypeClass::Bool;
      if (IsTruth && Operator != "==" && Operator != "!=")
        continue;
      for (const Constant &Right : constantsFor(Left))
        add(IsTruth ? (Operator == "==" ? "!" : "") + Left.Text
                    : Out.binary(Left.Text, Operator, Right.Text),
            Features + Right.Features,
            {RelationIndex, First, Count, Right.Value});
    }
  }
}

void ConditionSynthesizer::comparePointers() {
  const std::vector<Operand> Pointers =
      Out.scope().pointers(Place.At, limits::MaxPointerOperands);
  if (Pointers.empty())
    return;
  std::vector<std::string> Addresses;
  Addresses.reserve(Pointers.size() + 1);
  for (const Operand &Pointer : Pointers)
    Addresses.push_back("(unsigned long)" + Pointer.Text);
  Addresses.emplace_back("0UL");
  beginStandIn("__rr_decide_unsigned(" + argument(0) + "," +
               pickExpression(Addresses, 1) + "," +
               pickExpression(Addresses, 2) + ")");
  const int64_t Count = std::ssize(Pointers);
  for (int64_t First = 0; First < Count; ++First)
    for (Relation Tested : {Relation::Equal, Relation::NotEqual}) {
      const Operand &Left = Pointers[First];
      const auto Index = static_cast<int64_t>(Tested);
      add(Out.nullTest(Left.Text, Tested == Relation::Equal), Left.Features,
          {Index, First, Count});
      for (int64_t Second = First + 1; Second < Count; ++Second)
        if (const Operand &Right = Pointers[Second];
            Left.ValueType->Element == Right.ValueType->Element)
          add(Out.binary(Left.Text, Relations[Index], Right.Text),
              Left.Features + Right.Features.with(Feature::ComparesTwoOperands),
              {Index, First, Second});
    }
}

void ConditionSynthesizer::compareEnumerations() {
  const std::vector<Operand> Operands = Out.scope().operands(
      Place.At, limits::MaxEnumOperands,
      [](const Type &Held) { return Held.Class == TypeClass::Enum; });
  if (Operands.empty())
    return;
  std::vector<std::string> Values;
  Values.reserve(Operands.size());
  for (const Operand &Left : Operands)
    Values.push_back("(long long)" + Left.Text);
  beginStandIn("__rr_decide_signed(" + argument(0) + "," +
               pickExpression(Values, 1) + "," + argument(3) + ")");
  for (int64_t First = 0; First < std::ssize(Operands); ++First)
    for (const Constant &Right :
         Out.scope().enumerators(*Operands[First].ValueType, Place.At,
                                 limits::MaxConditionConstants))
      for (Relation Tested : {Relation::Equal, Relation::NotEqual})
        add(Out.binary(Operands[First].Text,
                       Relations[static_cast<int>(Tested)], Right.Text),
            Operands[First].Features +
                Right.Features.with(Feature::ComparesWithEnumerator),
            {static_cast<int>(Tested), First, 0, Right.Value});
}

/// The function's own tests that are not synthesized anyway, the nearest first.
std::vector<Ingredient> testsNear(Point At, const Proposer &Out) {
  std::vector<const Node *> Tests;
  forEachNode(*At.Near->Function, [&](const Node &Candidate) {
    const bool IsCompound =
        Candidate.isComparison() &&
        llvm::any_of(Candidate.Children, [](const Node *Side) {
          return !Side->is(NodeKind::Name) && !Side->is(NodeKind::Integer);
        });
    const bool IsCall =
        (Candidate.is(NodeKind::Call) || Candidate.is(NodeKind::Macro)) &&
        isTested(Candidate) && !Candidate.Value;
    if ((IsCompound || IsCall) && Candidate.ValueType->isIntegral() &&
        !Candidate.Text.contains('\n') && isPure(Candidate))
      Tests.push_back(&Candidate);
  });
  std::ranges::stable_sort(Tests, {}, [&](const Node *Test) {
    return std::abs(int64_t{Test->Span.Begin} - At.Offset);
  });
  std::vector<Ingredient> Found;
  for (const Node *Test : Tests)
    if (Found.size() < limits::MaxReusedTests &&
        std::ranges::find(Found, Test->Text, &Ingredient::Text) ==
            Found.end() &&
        Out.scope().fits(*Test, At))
      Found.push_back({Test, Test->Text.str()});
  return Found;
}

void ConditionSynthesizer::reuseTests() {
  std::vector<Ingredient> Tests = testsNear(Place.At, Out);
  llvm::append_range(Tests, Out.ingredients().tests(Place.At));
  if (Tests.empty())
    return;
  std::vector<std::string> Texts;
  Texts.reserve(Tests.size());
  for (const Ingredient &Test : Tests)
    Texts.push_back("!!(" + Test.Text + ")");
  beginStandIn("__rr_decide_signed(" + argument(0) + "," +
               pickExpression(Texts, 1) + ",0)");
  for (int64_t Index = 0; Index < std::ssize(Tests); ++Index) {
    const auto &[Donor, Text, Features] = Tests[Index];
    add(Text, Features.with(Feature::TestReused),
        {static_cast<int>(Relation::NotEqual), Index});
    add(Donor->isComparison() ? "!(" + Text + ")" : "!" + Text,
        Features.with(Feature::TestReused).with(Feature::ReusedTestNegated),
        {static_cast<int>(Relation::Equal), Index});
  }
}

} // namespace

void fillWithConditions(const Hole &Place, Proposer &Out) {
  ConditionSynthesizer Synthesizer(Place, Out);
  std::vector<Operand> Operands =
      Out.scope().numbers(Place.At, Place.MaxOperands);
  for (const ComparisonType &Kind : ComparisonTypes)
    Synthesizer.compare(Kind, Operands);
  Synthesizer.comparePointers();
  Synthesizer.compareEnumerations();
  Synthesizer.reuseTests();
}

} // namespace relrepair::edits

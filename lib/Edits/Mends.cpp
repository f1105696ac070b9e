// Chooses the edits that may mend undefined behaviour which no test exposes.
// Tests cannot judge such an edit, so it may only make room or give a value.
#include "Syntax.h"
#include "Visitors.h"
#include "relrepair/Edits/Families.h"
#include "llvm/ADT/DenseSet.h"

namespace relrepair {
namespace {

using protocol::Fault;

/// What may give one kind of undefined behaviour a meaning.
struct Remedies {
  /// Asking only these families keeps a project's mends from taking minutes.
  std::vector<Family::Visitor *> Families;
  std::vector<Feature> Features;

  bool includes(const Edit &Proposed) const {
    auto Has = [&](Feature Which) {
      return Proposed.Features.amountOf(Which) > 0;
    };
    return llvm::any_of(Features, Has) && !Has(Feature::InAllDeclarations);
  }
};

Remedies remediesFor(Fault Kind) {
  switch (Kind) {
  case Fault::Bounds:
  case Fault::Memory:
    return {
        {edits::arraySize, edits::allocationSize, edits::relationalOperator},
        {Feature::ArrayFitsConstantIndex, Feature::ArrayOneLarger,
         Feature::ArrayDoubled, Feature::ArrayTenfold,
         Feature::AllocationCountsBytes, Feature::AllocationOneLarger}};
  case Fault::Uninitialized:
    return {{edits::initializeVariable},
            {Feature::InitializedToZero, Feature::InitializedToNull,
             Feature::InitializedToZeros}};
  case Fault::Overflow:
  case Fault::Shift:
  case Fault::Conversion:
    return {{edits::declaredType, edits::cast},
            {Feature::SignedTypeWidened, Feature::ProductWidened,
             Feature::SumWidened}};
  default:
    return {};
  }
}

} // namespace

void proposeMends(const SyntaxTree &Tree, const EditRequest &Request,
                  protocol::Place Where, std::deque<Edit> &Edits) {
  if (Where.file() >= Tree.Files.size())
    return;
  std::vector<LineTable> Lines;
  for (const SourceFile &File : Tree.Files)
    Lines.emplace_back(File.Text);
  using Line = std::pair<unsigned, unsigned>;
  auto LineOf = [&](unsigned File, Range Span) {
    return Line(File, Lines[File].line(Span.Begin));
  };
  // A line is related if it declares or assigns a variable of the faulty line.
  const Line Faulty(Where.file(), Where.line());
  llvm::DenseSet<Line> Related{Faulty};
  llvm::DenseSet<const Node *> Loops;
  for (const Node &At : Tree.Nodes) {
    if (LineOf(At.File, At.Span) != Faulty || !At.Named)
      continue;
    Loops.insert(edits::loopAround(At));
    if (const Node *Declared = At.Named->Declaration)
      Related.insert(LineOf(Declared->File, Declared->Span));
    for (const Node *Use : At.Named->Uses)
      if (Use->Parent && edits::isWritten(*Use))
        Related.insert(LineOf(Use->File, Use->Span));
  }
  // A loop that runs one element too far is the fault, and not the array.
  auto ShortensLoop = [&](const Edit &Proposed) {
    const Node *Test = Proposed.Scope;
    return (Where.kind() == Fault::Bounds || Where.kind() == Fault::Memory) &&
           Proposed.Features.amountOf(Feature::BoundaryMoved) > 0 && Test &&
           Test->isBinary({"<="}) && Test->Part == Role::Condition &&
           Loops.contains(Test->Parent);
  };
  auto IsRelated = [&](const Edit &Proposed) {
    const Replacement &Part = Proposed.Replacements.front();
    return ShortensLoop(Proposed) ||
           Related.contains(LineOf(Part.File, Part.Span));
  };

  const Remedies Suitable = remediesFor(Where.kind());
  std::deque<Edit> Mends;
  std::vector<const Family *> Families;
  llvm::copy_if(Request.Families, std::back_inserter(Families),
                [&](const Family *Asked) {
                  return llvm::is_contained(Suitable.Families, Asked->Likely);
                });
  EditRequest Narrowed = Request;
  Narrowed.Families = Families;
  proposeEdits(Tree, Narrowed, Mends);
  std::erase_if(Mends, [&](const Edit &Proposed) {
    return !ShortensLoop(Proposed) && !Suitable.includes(Proposed);
  });
  // A pointer may have come from anywhere.
  if (Where.kind() != Fault::Memory)
    std::erase_if(Mends, std::not_fn(IsRelated));
  std::ranges::stable_sort(Mends, {}, [&](const Edit &Proposed) {
    return std::pair(!IsRelated(Proposed), Proposed.cost());
  });
  llvm::append_range(Edits, Mends);
}

} // namespace relrepair

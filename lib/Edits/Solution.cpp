#include "relrepair/Edits/Solution.h"
#include "Limits.h"
#include "Syntax.h"
#include "llvm/ADT/SetOperations.h"

namespace relrepair {
namespace {

using namespace edits;

/// Each traced value stands between these in the output.
constexpr char ValueStart = '\2', ValueEnd = '\3';

/// Calls that print the numbers which \p Code writes or initialises.
std::string tracesAfter(const Node &Code) {
  std::string Calls;
  forEachNode(Code, [&](const Node &Part) {
    const bool Changes = Part.is(NodeKind::Variable)
                             ? Part.child(Role::Initializer) != nullptr
                             : Part.is(NodeKind::Name) && isWritten(Part);
    if (Changes && Part.Named && Part.ValueType->isNumber() &&
        Part.Function == Code.Function)
      Calls += R"(__builtin_printf("\2%s=%g\3",")" + Part.Named->Name +
               "\",(double)" + Part.Named->Name + ");";
  });
  return Calls;
}

/// What changes on the way into \p Body: parameters, or a loop's variables.
std::string tracesAtStart(const Node &Body) {
  std::string Calls;
  for (const Node *Part : Body.Parent->Children)
    if (Part->Part == Role::Condition || Part->Part == Role::Advance)
      Calls += tracesAfter(*Part);
    else if (Part->is(NodeKind::Declaration) && Part->Part == Role::None)
      for (const Node *Variable : Part->Children)
        if (Variable->ValueType->isNumber() && !Variable->Token.empty())
          Calls += (R"(__builtin_printf("\2%s=%g\3",")" + Variable->Token +
                    "\",(double)" + Variable->Token + ");")
                       .str();
  return Calls;
}

std::vector<const Symbol *> variablesOf(const SyntaxTree &Tree) {
  std::vector<const Symbol *> Variables;
  for (const Symbol &Named : Tree.Symbols)
    if (Named.Declaration && Named.Kind <= SymbolKind::Global &&
        !Named.Name.empty())
      Variables.push_back(&Named);
  return Variables;
}

} // namespace

Program withValueTracing(const SyntaxTree &Tree) {
  // Several insertions at one place go from the innermost statement outwards.
  std::map<std::pair<unsigned, unsigned>, std::string> Insertions;
  for (const Node &At : Tree.Nodes) {
    if (!At.isStatement() || !At.Function || At.Frozen || At.IsRepeat)
      continue;
    const bool IsSimple =
        At.is(NodeKind::ExpressionStatement) || At.is(NodeKind::Declaration);
    const std::string Before = At.Part == Role::Body &&
                                       !At.Parent->is(NodeKind::Do) &&
                                       !At.Parent->is(NodeKind::Switch)
                                   ? tracesAtStart(At)
                                   : "";
    const std::string After =
        IsSimple && (isItem(At) || isBareBody(At)) ? tracesAfter(At) : "";
    const bool IsBlock = At.is(NodeKind::Block);
    const bool NeedsBraces = isBareBody(At) && !(Before + After).empty();
    Insertions[{At.File, At.Span.Begin + (IsBlock ? 1 : 0)}] +=
        (NeedsBraces ? "{" : "") + (IsBlock || NeedsBraces ? Before : "");
    Insertions[{At.File, At.Span.End}].insert(0,
                                              After + (NeedsBraces ? "}" : ""));
  }
  std::vector<Replacement> Parts;
  for (const auto &[Place, Text] : Insertions)
    if (!Text.empty())
      Parts.push_back({Place.first, Range::at(Place.second), Text});
  return replaceIn(Tree.Files, Parts);
}

void readValues(llvm::StringRef Output, size_t Test, ValueTrace &Into) {
  for (llvm::StringRef Piece :
       llvm::drop_begin(llvm::split(Output, ValueStart)))
    if (Piece.contains(ValueEnd)) {
      auto [Name, Value] = Piece.split(ValueEnd).first.split('=');
      Into[Name.str()].insert((llvm::Twine(Test) + " " + Value).str());
    }
}

Solution matchVariables(std::shared_ptr<const SyntaxTree> Correct,
                        const ValueTrace &OfCorrect, const SyntaxTree &Edited,
                        const ValueTrace &OfEdited) {
  Solution Found{std::move(Correct)};
  for (const Symbol *Theirs : variablesOf(*Found.Tree)) {
    std::vector<std::pair<double, std::string>> Scored;
    for (const Symbol *Ours : variablesOf(Edited)) {
      const Type &Held = *Theirs->ValueType;
      const auto First = OfCorrect.find(Theirs->Name);
      const auto Second = OfEdited.find(Ours->Name);
      // Other variables than numbers are matched by what they hold elements of.
      double Score =
          Held.isAddress() && Ours->ValueType->isAddress() &&
                  Held.Element->Spelling == Ours->ValueType->Element->Spelling
              ? limits::MinSharedValues
              : 0;
      if (Held.Class == TypeClass::Record &&
          Held.Spelling == Ours->ValueType->Spelling)
        Score = limits::MinSharedValues;
      if (Held.isNumber() && Ours->ValueType->isNumber() &&
          First != OfCorrect.end() && Second != OfEdited.end()) {
        const auto Shared = static_cast<double>(
            llvm::set_intersection(First->second, Second->second).size());
        Score =
            2 * Shared /
            static_cast<double>(First->second.size() + Second->second.size());
      }
      if (Score >= limits::MinSharedValues)
        Scored.emplace_back(Score, Ours->Name);
    }
    std::ranges::stable_sort(Scored, std::greater(),
                             [](const auto &Entry) { return Entry.first; });
    std::vector<std::string> &Names = Found.Matches[Theirs->Name];
    for (const auto &[Score, Name] : Scored)
      if (Names.size() < limits::MaxMatches && !llvm::is_contained(Names, Name))
        Names.push_back(Name);
  }
  return Found;
}

} // namespace relrepair

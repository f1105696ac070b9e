// string-literal: corrects text from what was printed and what was expected.
#include "../Format.h"
#include "../Proposer.h"
#include "../Syntax.h"
#include "../Visitors.h"
#include "llvm/ADT/StringExtras.h"
#include <set>

namespace relrepair::edits {
namespace {

constexpr size_t MaxLine = 200;

/// \p Text as it would be written between quotes.
std::string escaped(llvm::StringRef Text, bool IsFormat) {
  std::string Result;
  for (char Letter : Text) {
    if (size_t Index = llvm::StringRef("\n\t\r\\\"").find(Letter);
        Index != llvm::StringRef::npos)
      Result += {'\\', "ntr\\\""[Index]};
    else if (Letter == '%' && IsFormat)
      Result += "%%";
    else if (Letter == '\0' || Letter == StandIn::ArgumentMark)
      Result += Letter ? "\\001" : "\\000";
    else
      Result += Letter;
  }
  return Result;
}

using Words = llvm::SmallVector<llvm::StringRef>;

Words wordsOf(llvm::StringRef Text) {
  Words Found;
  llvm::SplitString(Text, Found);
  return Found;
}

/// The lines of \p Text that \p Other lacks, the last ones first.
Words linesOnlyIn(llvm::StringRef Text, llvm::StringRef Other) {
  constexpr size_t MaxLines = 3;
  Words Own;
  Words Others;
  llvm::SplitString(Text.take_back(8 * MaxLine), Own, "\r\n");
  llvm::SplitString(Other.take_back(16 * MaxLine), Others, "\r\n");
  Words Found;
  for (llvm::StringRef Line : llvm::reverse(Own))
    if (Found.size() < MaxLines && Line.size() < MaxLine &&
        !llvm::is_contained(Others, Line))
      Found.push_back(Line.rtrim());
  return Found;
}

class Corrector {
public:
  Corrector(const Node &Literal, Proposer &Out)
      : Literal(Literal), Out(Out), Body(Literal.Text.drop_front().drop_back()),
        IsFormat(calleeName(*Literal.Parent).ends_with("printf")) {}

  void fixSpacing();
  void borrowText();
  void fixWords(llvm::StringRef Actual, llvm::StringRef Expected);
  void rewriteLine(llvm::StringRef Actual, llvm::StringRef Expected);

private:
  Edit *propose(const std::string &NewBody, double Cost);
  void substitute(llvm::StringRef Old, llvm::StringRef New, double Cost);
  std::vector<Conversion> conversions(llvm::StringRef Text) const {
    return IsFormat ? parseFormat(Text, false) : std::vector<Conversion>();
  }

  const Node &Literal;
  Proposer &Out;
  llvm::StringRef Body;
  bool IsFormat;
  std::set<std::string> Proposed;
};

/// Never changes the number of conversions, so no computed value becomes text.
Edit *Corrector::propose(const std::string &NewBody, double Cost) {
  if (conversions(NewBody).size() != conversions(Body).size() ||
      !Proposed.insert(NewBody).second)
    return nullptr;
  return &Out.replace(Literal, "\"" + NewBody + "\"", Cost);
}

void Corrector::substitute(llvm::StringRef Old, llvm::StringRef New,
                           double Cost) {
  std::string From = escaped(Old, IsFormat);
  size_t Found = From.empty() ? llvm::StringRef::npos : Body.rfind(From);
  if (Found == llvm::StringRef::npos || Body.take_front(Found).ends_with("\\"))
    return;
  std::string To = escaped(New, IsFormat);
  if (Edit *Made = propose(
          (Body.take_front(Found) + To + Body.substr(Found + From.size()))
              .str(),
          Cost))
    Made->Mistake = mistake(From, To);
}

void Corrector::fixSpacing() {
  llvm::StringRef Bare = Body;
  Bare.consume_back("\\n");
  Bare = Bare.rtrim(' ');
  for (llvm::StringRef Ending : {"\\n", " ", ""})
    if (Edit *Made = propose((Bare + Ending).str(), 3))
      Made->Mistake = mistake("ending", Ending);
  if (Body.starts_with("\\n") || Body.starts_with(" "))
    propose(Body.drop_front(Body.front() == ' ' ? 1 : 2).str(), 3.2);
  substitute("/n", "\n", 1.5);
}

/// The branches of a verdict are easily confused.
void Corrector::borrowText() {
  size_t Limit = Proposed.size() + 6;
  for (const Node &Other : Out.tree().Nodes)
    if (Other.is(NodeKind::String) && Other.Text.starts_with("\"") &&
        Other.Function == Literal.Function && Proposed.size() < Limit &&
        Other.Parent &&
        calleeName(*Other.Parent) == calleeName(*Literal.Parent) &&
        conversions(Body).empty())
      propose(Other.Text.drop_front().drop_back().str(), 3.6);
}

/// Replaces the words in which two lines differ.
void Corrector::fixWords(llvm::StringRef Actual, llvm::StringRef Expected) {
  Words Old = wordsOf(Actual);
  Words New = wordsOf(Expected);
  if (Old.empty() || New.empty())
    return;
  auto Cost = [](llvm::StringRef From, llvm::StringRef To) {
    return From.equals_insensitive(To) ||
                   (From.size() > 2 && From.edit_distance(To) < 3)
               ? 1.6
               : 3.4;
  };
  // Aligned from the end, where the answer follows any prompt.
  for (auto [From, To] : llvm::zip(llvm::reverse(Old), llvm::reverse(New)))
    if (From != To)
      substitute(From, To, Cost(From, To));
  size_t Front = std::ranges::mismatch(Actual, Expected).in1 - Actual.begin();
  while (Front > 0 && Actual[Front - 1] != ' ')
    --Front;
  llvm::StringRef From = Actual.substr(Front);
  llvm::StringRef To = Expected.substr(Front);
  while (!From.empty() && !To.empty() && From.back() == To.back()) {
    From = From.drop_back();
    To = To.drop_back();
  }
  // With a letter of context, so that a pure insertion has something to find.
  size_t Context = Front > 0 ? 1 : 0;
  substitute(Actual.substr(Front - Context, From.size() + Context + 1),
             Expected.substr(Front - Context, To.size() + Context + 1), 2.8);
}

/// Takes the whole expected line, keeping a conversion where its value stands.
void Corrector::rewriteLine(llvm::StringRef Actual, llvm::StringRef Expected) {
  std::vector<Conversion> Specs = conversions(Body);
  llvm::StringRef Bare = Body;
  bool EndsLine = Bare.consume_back("\\n");
  llvm::StringRef Lead =
      Specs.empty() ? Bare : Bare.take_front(Specs[0].Whole.Begin);
  Lead.consume_front("\\n");
  std::string Printed = escaped(Actual, IsFormat);
  size_t Start = llvm::StringRef(Printed).rfind(Lead.trim());
  if (Specs.size() > 1 || Start == llvm::StringRef::npos)
    return;
  std::string Wanted = escaped(Expected, IsFormat);
  // What other statements print first on the line stays theirs.
  size_t Shared = std::ranges::mismatch(Printed, Wanted).in1 - Printed.begin();
  Shared = std::min(Shared, Start);
  while (Shared > 0 && Wanted[Shared - 1] != ' ')
    --Shared;
  Wanted.erase(0, Shared);
  llvm::StringRef Ending = EndsLine ? "\\n" : "";
  if (Specs.empty()) {
    if (!Lead.trim().empty())
      propose(Wanted + Ending.str(), 3.7);
    return;
  }
  for (llvm::StringRef Word : wordsOf(Wanted)) {
    Word = Word.rtrim(".,!");
    bool IsValue = Specs[0].Letter == 'c'
                       ? Word.size() == 1
                       : Word.find_first_of("0123456789") < 2;
    // Any other number on the line is one test's answer, and not fixed text.
    auto Digits = [](llvm::StringRef Text) {
      return llvm::count_if(Text, llvm::isDigit);
    };
    if (IsValue && Digits(Wanted) - Digits(Word) <= Digits(Body))
      propose((llvm::StringRef(Wanted).take_front(Word.data() - Wanted.data()) +
               Specs[0].Whole.in(Body) + Word.end() + Ending)
                  .str(),
              3.9);
  }
}

} // namespace

void stringLiteral(const Node &At, Proposer &Out) {
  if (!At.is(NodeKind::String) || !At.Text.starts_with("\"") || !At.Parent ||
      calleeName(*At.Parent).ends_with("scanf") || !At.Text.ends_with("\""))
    return;
  Corrector Correct(At, Out);
  for (const Mismatch &Seen : Out.mismatches())
    for (llvm::StringRef Actual : linesOnlyIn(Seen.Actual, Seen.Expected))
      for (llvm::StringRef Expected : linesOnlyIn(Seen.Expected, Seen.Actual)) {
        Correct.fixWords(Actual, Expected);
        Correct.rewriteLine(Actual, Expected);
      }
  Correct.fixSpacing();
  Correct.borrowText();
}

} // namespace relrepair::edits

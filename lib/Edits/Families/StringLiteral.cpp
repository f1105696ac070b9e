// string-literal: corrects text from what was printed and what was expected.
#include "../Format.h"
#include "../Printing.h"
#include "../Syntax.h"
#include "../Visitors.h"
#include "llvm/ADT/StringExtras.h"
#include <set>

namespace relrepair::edits {
namespace {

using Words = llvm::SmallVector<llvm::StringRef>;

Words wordsOf(llvm::StringRef Text) {
  Words Found;
  llvm::SplitString(Text, Found);
  return Found;
}

size_t countDigits(llvm::StringRef Text) {
  return llvm::count_if(Text, llvm::isDigit);
}

/// A number that enters a sentence is one test's answer, unless several
/// expected outputs show that it is fixed text.
bool gainsAnswer(llvm::StringRef Old, llvm::StringRef New,
                 llvm::ArrayRef<Mismatch> Seen) {
  if (countDigits(New) <= countDigits(Old) || wordsOf(New).size() < 2)
    return false;
  Words Numbers;
  for (llvm::StringRef Rest = New;
       !(Rest = Rest.drop_until(llvm::isDigit)).empty();
       Rest = Rest.drop_while(llvm::isDigit))
    Numbers.push_back(Rest.take_while(llvm::isDigit));
  std::set<llvm::StringRef> Outputs;
  for (const Mismatch &Wrong : Seen) {
    Outputs.insert(Wrong.Expected);
    for (llvm::StringRef Number : Numbers)
      if (!Old.contains(Number) &&
          !llvm::StringRef(Wrong.Expected).contains(Number))
        return true;
  }
  return Outputs.size() < 2;
}

/// The last place of \p Part in \p Text at which it starts a word, and also
/// ends one if it \p IsWhole.
size_t findWord(llvm::StringRef Text, llvm::StringRef Part, bool IsWhole) {
  for (size_t At = Text.size() + 1; At-- > 0;) {
    llvm::StringRef Before = Text.take_front(At);
    llvm::StringRef After = Text.substr(At);
    // The letter of an escape such as \n is no part of a word.
    if (After.consume_front(Part) &&
        (Before.empty() || !isWordLetter(Before.back()) ||
         Before.drop_back().ends_with("\\")) &&
        (!IsWhole || After.empty() || !isWordLetter(After.front())))
      return At;
  }
  return llvm::StringRef::npos;
}

/// Proposes corrections of one string literal, each text only once.
class Corrector {
public:
  Corrector(const Node &Literal, Proposer &Out)
      : Literal(Literal), Out(Out), Body(Literal.Text.drop_front().drop_back()),
        IsFormat(calleeName(*Literal.Parent).ends_with("printf")) {}

  void fixSpacing();
  void copyOtherStrings();
  void fixWords(llvm::StringRef Actual, llvm::StringRef Expected);
  void rewriteLine(llvm::StringRef Actual, llvm::StringRef Expected);
  void rewriteLabels(llvm::StringRef Expected);

private:
  Edit *propose(const std::string &NewBody, const FeatureVector &Features);
  void substitute(llvm::StringRef Old, llvm::StringRef New,
                  const FeatureVector &Features);
  std::vector<Conversion> conversions(llvm::StringRef Text) const {
    return IsFormat ? parseFormat(Text, false) : std::vector<Conversion>();
  }

  const Node &Literal;
  Proposer &Out;
  llvm::StringRef Body;
  bool IsFormat;
  std::set<std::string> Proposed;
};

/// Returns null for a text that was proposed before, or that has another number
/// of conversions: a computed value must never become fixed text.
Edit *Corrector::propose(const std::string &NewBody,
                         const FeatureVector &Features) {
  // A call that would print nothing is deleted instead.
  const Node &Call = *Literal.Parent;
  if (NewBody.empty() && isDiscarded(Call) && Call.Parent &&
      isItem(*Call.Parent) &&
      llvm::is_contained({"printf", "fprintf", "fputs"}, calleeName(Call)))
    return nullptr;
  if (conversions(NewBody).size() != conversions(Body).size() ||
      gainsAnswer(Body, NewBody, Out.mismatches()) ||
      !Proposed.insert(NewBody).second)
    return nullptr;
  return &Out.replace(Literal, "\"" + NewBody + "\"", Features);
}

void Corrector::substitute(llvm::StringRef Old, llvm::StringRef New,
                           const FeatureVector &Features) {
  std::string From = escaped(Old, IsFormat);
  size_t Found = Features.amountOf(Feature::WordFromExpectedOutput) > 0
                     ? findWord(Body, From, true)
                     : Body.rfind(From);
  if (From.empty() || Found == llvm::StringRef::npos ||
      Body.take_front(Found).ends_with("\\"))
    return;
  std::string To = escaped(New, IsFormat);
  if (Edit *Correction = propose(
          (Body.take_front(Found) + To + Body.substr(Found + From.size()))
              .str(),
          Features))
    Correction->Mistake = mistake(From, To);
}

void Corrector::fixSpacing() {
  llvm::StringRef Bare = Body;
  Bare.consume_back("\\n");
  Bare = Bare.rtrim(' ');
  for (llvm::StringRef Ending : {"\\n", " ", ""})
    if (Edit *Correction =
            propose((Bare + Ending).str(), Feature::StringEndingChanged))
      Correction->Mistake = mistake("ending", Ending);
  if (Body.starts_with("\\n") || Body.starts_with(" "))
    propose(Body.drop_front(Body.front() == ' ' ? 1 : 2).str(),
            Feature::LeadingBlankDropped);
  substitute("/n", "\n", Feature::NewlineEscapeMended);
}

/// Tries the text of the function's other strings, as the messages of two
/// branches are easily exchanged.
void Corrector::copyOtherStrings() {
  if (!conversions(Body).empty())
    return;
  const Node *Around = &Literal;
  while (Around->Parent && Around != Literal.Function)
    Around = Around->Parent;
  const size_t Limit = Proposed.size() + limits::MaxOtherStrings;
  // The walk ends at the limit, as a table may hold thousands of strings.
  anyNode(*Around, [&](const Node &Other) {
    if (Other.is(NodeKind::String) && Other.Text.starts_with("\"") &&
        Other.Function == Literal.Function && Other.Parent &&
        calleeName(*Other.Parent) == calleeName(*Literal.Parent))
      propose(Other.Text.drop_front().drop_back().str(),
              Feature::TextFromOtherString);
    return Proposed.size() == Limit;
  });
}

/// Replaces the words in which two lines differ.
void Corrector::fixWords(llvm::StringRef Actual, llvm::StringRef Expected) {
  Words Old = wordsOf(Actual);
  Words New = wordsOf(Expected);
  if (Old.empty() || New.empty())
    return;
  auto IsMisspelt = [](llvm::StringRef From, llvm::StringRef To) {
    return From.equals_insensitive(To) ||
           (From.size() >= limits::MinMisspeltLength &&
            From.edit_distance(To) <= limits::MaxMisspeltDistance);
  };
  // The words are paired from the end, as a prompt may precede the answer.
  for (auto [From, To] : llvm::zip(llvm::reverse(Old), llvm::reverse(New)))
    if (From != To)
      substitute(From, To,
                 FeatureVector(Feature::WordFromExpectedOutput)
                     .with(Feature::WordIsMisspelt, IsMisspelt(From, To)));
  size_t Front = std::ranges::mismatch(Actual, Expected).in1 - Actual.begin();
  while (Front > 0 && Actual[Front - 1] != ' ')
    --Front;
  llvm::StringRef From = Actual.substr(Front);
  llvm::StringRef To = Expected.substr(Front);
  while (!From.empty() && !To.empty() && From.back() == To.back()) {
    From = From.drop_back();
    To = To.drop_back();
  }
  // One letter on each side is included, so that a pure insertion can be
  // located in the literal.
  size_t Context = Front > 0 ? 1 : 0;
  substitute(Actual.substr(Front - Context, From.size() + Context + 1),
             Expected.substr(Front - Context, To.size() + Context + 1),
             Feature::PassageFromExpectedOutput);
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
  // The start of the line may be printed by other statements, so leave it out.
  size_t Shared = std::ranges::mismatch(Printed, Wanted).in1 - Printed.begin();
  Shared = std::min(Shared, Start);
  while (Shared > 0 && Wanted[Shared - 1] != ' ')
    --Shared;
  if (size_t First = findWord(Wanted, Lead.trim().split(' ').first, false);
      Shared < Start && !Lead.trim().empty() && First != llvm::StringRef::npos)
    Shared = First;
  Wanted.erase(0, Shared);
  llvm::StringRef Ending = EndsLine ? "\\n" : "";
  if (Specs.empty()) {
    if (!Lead.trim().empty())
      propose(Wanted + Ending.str(), Feature::LineFromExpectedOutput);
    return;
  }
  for (llvm::StringRef Word : wordsOf(Wanted)) {
    Word = Word.rtrim(".,!");
    bool IsValue = Specs[0].Letter == 'c'
                       ? Word.size() == 1
                       : Word.find_first_of("0123456789") < 2;
    if (IsValue)
      propose((llvm::StringRef(Wanted).take_front(Word.data() - Wanted.data()) +
               Specs[0].Whole.in(Body) + Word.end() + Ending)
                  .str(),
              {Feature::LineFromExpectedOutput, Feature::LineKeepsConversion});
  }
}

/// Takes the text around the numbers of an expected line. This needs no output
/// of the program, so it works while other faults still spoil those numbers.
void Corrector::rewriteLabels(llvm::StringRef Expected) {
  const std::vector<Conversion> Specs = conversions(Body);
  if (Specs.empty() || llvm::any_of(Specs, [](const Conversion &Spec) {
        return !llvm::StringRef("diufg").contains(Spec.Letter);
      }))
    return;
  const std::string Line = escaped(Expected, true);
  llvm::StringRef Rest = Line;
  std::string New;
  for (const Conversion &Spec : Specs) {
    llvm::StringRef Label = Rest.take_until(llvm::isDigit);
    if (Label.size() == Rest.size())
      return;
    Rest = Rest.drop_front(Label.size()).drop_while(llvm::isDigit);
    if (llvm::StringRef("fg").contains(Spec.Letter) && Rest.size() > 1 &&
        Rest[0] == '.' && llvm::isDigit(Rest[1]))
      Rest = Rest.drop_front().drop_while(llvm::isDigit);
    if (Label == "-" || Label.ends_with(" -"))
      Label = Label.drop_back();
    New += (Label + Spec.Whole.in(Body)).str();
  }
  New += (Rest + (Body.ends_with("\\n") ? "\\n" : "")).str();
  if (countDigits(Rest) == 0 &&
      Body.edit_distance(New) * limits::LettersPerLabelSlip <= Body.size())
    propose(New, Feature::PassageFromExpectedOutput);
}

} // namespace

void stringLiteral(const Node &At, Proposer &Out) {
  if (!At.is(NodeKind::String) || !At.Text.starts_with("\"") || !At.Parent ||
      calleeName(*At.Parent).ends_with("scanf") || !At.Text.ends_with("\""))
    return;
  Corrector Corrections(At, Out);
  for (const Mismatch &Seen : Out.mismatches())
    for (llvm::StringRef Actual : linesOnlyIn(Seen.Actual, Seen.Expected))
      for (llvm::StringRef Expected : linesOnlyIn(Seen.Expected, Seen.Actual)) {
        Corrections.fixWords(Actual, Expected);
        Corrections.rewriteLine(Actual, Expected);
      }
  for (const Mismatch &Seen : Out.mismatches())
    for (llvm::StringRef Expected : linesOnlyIn(Seen.Expected, Seen.Actual))
      Corrections.rewriteLabels(Expected);
  Corrections.fixSpacing();
  Corrections.copyOtherStrings();
}

} // namespace relrepair::edits

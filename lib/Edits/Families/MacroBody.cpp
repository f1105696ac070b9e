// macro-body: an operator, a number or parentheses in a function-like macro.
#include "../Proposer.h"
#include "../Syntax.h"
#include "../Visitors.h"
#include "llvm/ADT/Sequence.h"

using llvm::StringRef;

namespace relrepair::edits {
namespace {

/// The tokens of a macro's body. Only operators of two letters are told apart.
std::vector<StringRef> tokensOf(StringRef Text) {
  std::vector<StringRef> Tokens;
  while (!(Text = Text.ltrim(" \t\r\n\\")).empty()) {
    size_t Size = std::max<size_t>(1, Text.take_while(isWordLetter).size());
    if (Text.front() == '"' || Text.front() == '\'') {
      while (Size < Text.size() && Text[Size] != Text.front())
        Size += Text[Size] == '\\' ? 2 : 1;
      ++Size;
    } else if (llvm::is_contained({"<=", ">=", "==", "!=", "&&", "||", "<<",
                                   ">>", "++", "--", "->",
                                   "+=", "-=", "*=", "/=", "&=", "|="},
                                  Text.take_front(2))) {
      Size = 2;
    }
    Tokens.push_back(Text.take_front(Size));
    Text = Text.substr(Size);
  }
  return Tokens;
}

/// \p Call, which invokes \p Macro, as if that had the body \p Body.
std::string expanded(StringRef Call, const MacroDefinition &Macro,
                     StringRef Body) {
  std::vector<std::string> Arguments(1);
  int Depth = 0;
  const StringRef List = Call.split('(').second.drop_back();
  const char *Start = List.begin();
  for (StringRef Token : tokensOf(List)) {
    Depth += static_cast<int>(Token == "(") - static_cast<int>(Token == ")");
    if (Token == "," && Depth == 0) {
      Arguments.emplace_back();
      Start = Token.end();
    } else {
      Arguments.back().assign(Start, Token.end());
    }
  }
  std::string Text;
  for (StringRef Token : tokensOf(Body)) {
    const size_t Index =
        llvm::find(Macro.Parameters, Token) - Macro.Parameters.begin();
    Text += Index < std::min(Arguments.size(), Macro.Parameters.size())
                ? Arguments[Index]
                : Token.str();
    Text += ' ';
  }
  return Text;
}

class MacroEditor {
public:
  MacroEditor(const MacroDefinition &Macro, Proposer &Out);
  void changeTokens();
  void addParentheses();

private:
  void propose(llvm::ArrayRef<Replacement> Parts,
               const FeatureVector &Features);
  Replacement replacing(StringRef Token, const llvm::Twine &New) const {
    const auto Begin = static_cast<unsigned>(Token.data() - Source.data());
    return {Macro.File,
            {Begin, Begin + static_cast<unsigned>(Token.size())},
            New.str()};
  }

  const MacroDefinition &Macro;
  Proposer &Out;
  StringRef Source = Out.tree().textOf(Macro.File);
  std::vector<StringRef> Tokens = tokensOf(Macro.Body.in(Source));
  /// Every invocation, or none if the schema cannot expand them all.
  std::vector<const Node *> Calls;
};

MacroEditor::MacroEditor(const MacroDefinition &Macro, Proposer &Out)
    : Macro(Macro), Out(Out) {
  size_t Mentions = 0;
  for (const SourceFile &File : Out.tree().Files)
    Mentions += llvm::count(namesIn(File.Text), Macro.Name);
  for (const Node &Call : Out.tree().Nodes)
    if (Call.is(NodeKind::Macro) && !Call.Frozen && Call.Function &&
        Call.Text.split('(').first.rtrim() == Macro.Name)
      Calls.push_back(&Call);
  if (Calls.size() + 1 != Mentions || Calls.size() > limits::MaxExpandedCalls ||
      Macro.Body.in(Source).contains('#') ||
      llvm::is_contained(Macro.Parameters, "..."))
    Calls.clear();
  if (Mentions < 2)
    Tokens.clear();
}

void MacroEditor::propose(llvm::ArrayRef<Replacement> Parts,
                          const FeatureVector &Features) {
  Edit &Proposed = Out.propose(nullptr, Parts, Features);
  if (Calls.empty() || Parts.empty())
    return;
  const std::string Body = replaceIn(Source, Macro.Body, Parts);
  std::vector<StandIn> Code;
  Code.reserve(Calls.size());
  for (const Node *Call : Calls)
    Code.push_back({Call, Placement::Within, Call->Span,
                    expanded(Call->Text, Macro, Body)});
  Proposed.Code = std::make_shared<std::vector<StandIn>>(std::move(Code));
}

bool endsOperand(StringRef Token) {
  return isWordLetter(Token.back()) || StringRef(")]'").contains(Token.back());
}

void MacroEditor::changeTokens() {
  struct Slip {
    StringRef From, To;
    Feature Kind;
  };
  static constexpr Slip Slips[] = {
      {"<", "<=", Feature::BoundaryMoved},
      {">", ">=", Feature::BoundaryMoved},
      {"<", ">", Feature::ComparisonReversed},
      {"<=", ">=", Feature::ComparisonReversed},
      {"==", "!=", Feature::ComparisonReversed},
      {"&&", "||", Feature::LogicalOperatorRetyped},
      {"&", "|", Feature::BitwiseOperatorRetyped},
      {"<<", ">>", Feature::ShiftReversed},
      {"+", "-", Feature::ArithmeticOperatorRetyped},
      {"*", "/", Feature::ArithmeticOperatorRetyped},
      {"*", "+", Feature::ArithmeticOperatorRetyped},
      {"/", "%", Feature::ArithmeticOperatorRetyped},
      {"+=", "-=", Feature::CompoundAssignmentRetyped}};
  auto IsTypeStar = [&](size_t Index) {
    return Tokens[Index] == "*" && Index + 1 < Tokens.size() &&
           llvm::is_contained({")", ",", "*"}, Tokens[Index + 1]);
  };
  // A body has no types, so this is the only sign of arithmetic on pointers.
  const bool CastsToPointer =
      llvm::any_of(llvm::seq(Tokens.size()), IsTypeStar);
  for (size_t Index = 0; Index < Tokens.size(); ++Index) {
    const StringRef Token = Tokens[Index];
    auto Retype = [&](const llvm::Twine &New, Feature Kind) {
      propose(replacing(Token, New), {Kind, Feature::InMacroBody});
    };
    if (int Value = 0; !Token.getAsInteger(10, Value) &&
                       (Index < 2 || Tokens[Index - 2] != "while")) {
      Retype(llvm::Twine(Value + 1L), Feature::ValueOffByOne);
      if (Value > 0)
        Retype(llvm::Twine(Value - 1), Feature::ValueOffByOne);
    }
    if (Index == 0 || Index + 1 == Tokens.size() ||
        !endsOperand(Tokens[Index - 1]) || Tokens[Index + 1] == ")" ||
        IsTypeStar(Index))
      continue;
    for (const Slip &Row : Slips)
      if ((Token == Row.From || Token == Row.To) &&
          (Row.Kind != Feature::ArithmeticOperatorRetyped || !CastsToPointer ||
           (Token == "+" && Row.To == "-")))
        Retype(Token == Row.From ? Row.To : Row.From, Row.Kind);
  }
}

void MacroEditor::addParentheses() {
  if (Tokens.empty() || llvm::is_contained(Tokens, ";") ||
      llvm::is_contained(Tokens, "#") || llvm::is_contained(Tokens, "{"))
    return;
  // Parentheses around everything are the one safe form, so no part is offered.
  std::vector<Replacement> Parts;
  int Depth = 0;
  bool IsEnclosed = true;
  for (size_t Index = 0; Index < Tokens.size(); ++Index) {
    const StringRef Token = Tokens[Index];
    const StringRef Before = Index > 0 ? Tokens[Index - 1] : "";
    const StringRef After = Index + 1 < Tokens.size() ? Tokens[Index + 1] : "";
    Depth += static_cast<int>(Token == "(") - static_cast<int>(Token == ")");
    IsEnclosed &= Depth > 0 || After.empty() || (Index == 0 && After == "(");
    const bool IsDelimited = llvm::is_contained({"(", ",", "["}, Before) &&
                             llvm::is_contained({")", ",", "]"}, After);
    if (llvm::is_contained(Macro.Parameters, Token) && !IsDelimited &&
        Before != "." && Before != "->")
      Parts.push_back(replacing(Token, "(" + Token + ")"));
  }
  std::string Body = replaceIn(Source, Macro.Body, Parts);
  if (!IsEnclosed)
    Body = "(" + Body + ")";
  propose(Replacement{Macro.File, Macro.Body, Body},
          Feature::MacroParenthesized);
}

} // namespace

void macroBodies(Proposer &Out) {
  for (const MacroDefinition &Macro : Out.tree().FunctionMacros) {
    MacroEditor Editor(Macro, Out);
    Editor.changeTokens();
    Editor.addParentheses();
  }
}

} // namespace relrepair::edits

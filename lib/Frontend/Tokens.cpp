#include "relrepair/Frontend/Tokens.h"
#include "clang/Basic/LangOptions.h"
#include "clang/Lex/Lexer.h"

namespace relrepair {

/// In a directive, line ends and blanks mean something, so they are marked.
static std::vector<std::string> spelledTokensOf(const std::string &Text) {
  clang::LangOptions Language;
  Language.CPlusPlus = Language.CPlusPlus11 = Language.CPlusPlus14 = true;
  Language.LineComment = true;
  clang::Lexer Lexer(clang::SourceLocation(), Language, Text.data(),
                     Text.data(), Text.data() + Text.size());
  std::vector<std::string> Tokens;
  bool InDirective = false;
  for (clang::Token Next;
       Lexer.LexFromRawLexer(Next), Next.isNot(clang::tok::eof);) {
    if (Next.isAtStartOfLine() &&
        std::exchange(InDirective, Next.is(clang::tok::hash)))
      Tokens.emplace_back("\n");
    if (InDirective && Next.hasLeadingSpace())
      Tokens.emplace_back(" ");
    Tokens.emplace_back(Lexer.getBufferLocation() - Next.getLength(),
                        Next.getLength());
  }
  return Tokens;
}

bool haveSameTokens(llvm::StringRef First, llvm::StringRef Second) {
  return spelledTokensOf(First.str()) == spelledTokensOf(Second.str());
}

} // namespace relrepair

#include "Printing.h"
#include "Format.h"
#include "Syntax.h"

namespace relrepair::edits {
namespace {

bool isFixedText(const Node &Item) {
  return (Item.is(NodeKind::String) && Item.Text.starts_with("\"") &&
          Item.Text.ends_with("\"")) ||
         (Item.is(NodeKind::Character) && Item.Text.starts_with("'"));
}

llvm::StringRef unquoted(const Node &Literal) {
  return Literal.Text.drop_front().drop_back();
}

Print streamedPrint(const Node &Statement, llvm::ArrayRef<const Node *> Chain) {
  Print Found{&Statement, Chain[0], Chain.drop_front()};
  const Node &Last = *Chain.back();
  Found.HasValue = llvm::any_of(Found.Items, [](const Node *Item) {
    return !isFixedText(*Item) && !Item->Text.ends_with("endl");
  });
  if (isFixedText(*Chain[1]))
    Found.Lead = unquoted(*Chain[1]);
  if (Found.HasValue && isFixedText(Last))
    Found.Tail = unquoted(Last);
  Found.EndsLine = Last.Text.ends_with("endl") ||
                   (isFixedText(Last) && unquoted(Last).ends_with("\\n"));
  return Found;
}

} // namespace

std::optional<Print> Print::of(const Node &Statement) {
  const Node *Whole = expressionOf(Statement);
  if (!Whole)
    return std::nullopt;
  if (const std::vector<const Node *> Chain = streamedBy(*Whole);
      Chain.size() > 1 && Chain[0]->Text.ends_with("cout"))
    return streamedPrint(Statement, Chain);
  const llvm::StringRef Callee = calleeName(*Whole);
  Print Found{&Statement, nullptr, argumentsOf(*Whole)};
  if ((Callee != "printf" && Callee != "puts") || Found.Items.empty() ||
      !isFixedText(*Found.Items[0]))
    return std::nullopt;
  Found.Lead = unquoted(*Found.Items[0]);
  Found.EndsLine = Callee == "puts" || Found.Lead.ends_with("\\n");
  if (const std::vector<Conversion> Specs = parseFormat(Found.Lead, false);
      Callee == "printf" && !Specs.empty()) {
    Found.HasValue = true;
    Found.Tail = Found.Lead.substr(Specs.back().Whole.End);
    Found.Lead = Found.Lead.take_front(Specs[0].Whole.Begin);
  }
  return Found;
}

std::string Print::printing(llvm::StringRef Text) const {
  if (Stream)
    return (Stream->Text + " << \"" + Text + "\";").str();
  const bool IsQualified = Statement->Text.starts_with("std::");
  return ((IsQualified ? "std::printf(\"" : "printf(\"") + Text + "\");").str();
}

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

llvm::SmallVector<llvm::StringRef> linesOnlyIn(llvm::StringRef Text,
                                               llvm::StringRef Other) {
  llvm::SmallVector<llvm::StringRef> Lines;
  llvm::SmallVector<llvm::StringRef> OtherLines;
  llvm::SplitString(Text.take_back(limits::ComparedTailBytes), Lines, "\r\n");
  llvm::SplitString(Other.take_back(limits::SearchedTailBytes), OtherLines,
                    "\r\n");
  llvm::SmallVector<llvm::StringRef> Found;
  for (llvm::StringRef Line : llvm::reverse(Lines))
    if (Found.size() < limits::MaxDifferingLines &&
        Line.size() < limits::OutputLineLength &&
        !llvm::is_contained(OtherLines, Line))
      Found.push_back(Line.rtrim());
  return Found;
}

} // namespace relrepair::edits

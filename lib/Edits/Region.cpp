#include "relrepair/Edits/Region.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace relrepair {
namespace {

bool isDefinition(const Node &At) {
  return At.is(NodeKind::Function) && At.Named && !At.Children.empty();
}

Error unknownFunction(const SyntaxTree &Tree, StringRef Name) {
  std::string Message = ("--function: no function '" + Name +
                         "' is defined in " + Tree.Files[0].Path)
                            .str();
  const Node *Nearest = nullptr;
  auto Distance = [&](const Node *Other) {
    return Name.edit_distance(Other->Named->Name);
  };
  for (const Node &At : Tree.Nodes)
    if (isDefinition(At) && (!Nearest || Distance(&At) < Distance(Nearest)))
      Nearest = &At;
  if (Nearest && Distance(Nearest) <= 1 + Name.size() / 3)
    Message +=
        "; did you mean '" + Nearest->Named->QualifiedName + "', on line " +
        utostr(
            LineTable(Tree.textOf(Nearest->File)).line(Nearest->Span.Begin)) +
        "?";
  return createStringError(Message);
}

Range spanOf(LineRange Lines, const LineTable &Table, StringRef Text) {
  return {Table.start(Lines.First), Lines.Last < Table.size()
                                        ? Table.start(Lines.Last + 1)
                                        : static_cast<unsigned>(Text.size())};
}

} // namespace

Expected<Region> Region::create(const SyntaxTree &Original,
                                ArrayRef<std::string> Functions,
                                ArrayRef<LineRange> Lines) {
  Region Editable;
  for (const std::string &Name : Functions) {
    size_t Before = Editable.Functions.size();
    std::string Suffix = StringRef(Name).starts_with("::") ? Name : "::" + Name;
    for (const Node &At : Original.Nodes)
      if (isDefinition(At) &&
          StringRef("::" + At.Named->QualifiedName).ends_with(Suffix))
        Editable.Functions.emplace_back(At.File, At.Span);
    if (Editable.Functions.size() == Before)
      return unknownFunction(Original, Name);
  }
  for (LineRange Wanted : Lines) {
    size_t Before = Editable.Lines.size();
    for (auto [File, Source] : enumerate(Original.Files))
      if (LineTable Table(Source.Text);
          Wanted.First <= Table.line(Source.Text.size() - 1))
        Editable.Lines.emplace_back(File, spanOf(Wanted, Table, Source.Text));
    if (Editable.Lines.size() == Before)
      return createStringError("--lines: " + Original.Files[0].Path +
                               " has no line " + Twine(Wanted.First));
  }
  return Editable;
}

Error Region::addFunctionAround(const SyntaxTree &Original, unsigned Line) {
  LineTable Table(Original.textOf(0));
  for (const Node &At : Original.Nodes)
    if (isDefinition(At) && At.File == 0 && Table.line(At.Span.Begin) <= Line &&
        Line <= Table.line(At.Span.End - 1)) {
      Functions.emplace_back(At.File, At.Span);
      return Error::success();
    }
  return createStringError("--function-at: line " + Twine(Line) + " of " +
                           Original.Files[0].Path + " is in no function");
}

void Region::keepOnly(const Program &Files,
                      ArrayRef<std::vector<LineRange>> Kept) {
  for (auto [File, Source, Ranges] : enumerate(Files, Kept)) {
    LineTable Table(Source.Text);
    for (LineRange Changes : Ranges)
      Changed.emplace_back(File, spanOf(Changes, Table, Source.Text));
  }
}

bool Region::contains(unsigned File, Range Span) const {
  auto Allows = [&](const Spans &Allowed) {
    return Allowed.empty() || any_of(Allowed, [&](const auto &Part) {
             return Part.first == File && Part.second.contains(Span) &&
                    Span.Begin < Part.second.End;
           });
  };
  return Allows(Functions) && Allows(Lines) && Allows(Changed) &&
         none_of(Excluded, [&](const auto &Part) {
           return Part.first == File && Part.second.contains(Span);
         });
}

} // namespace relrepair

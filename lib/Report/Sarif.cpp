// The findings as SARIF 2.1.0. Clang's own writer cannot express fixes.
#include "Words.h"
#include "relrepair/Support/Files.h"
#include "relrepair/Support/Text.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Base64.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/JSON.h"

using namespace llvm;
using json::Array;
using json::Object;

namespace relrepair {
namespace {

constexpr std::pair<StringLiteral, StringLiteral> Rules[] = {
    {"fault-removal", "An edit makes the program strictly more-correct"},
    {"still-failing", "The program is not correct"},
    {"lost-state", "A version fails where the other passes"},
    {"caution", "Something limits what the result is worth"}};
enum Rule : uint8_t { FaultRemoval, StillFailing, LostState, Caution };

/// Escapes brackets, which SARIF reads as links, and braces, which it reads as
/// placeholders.
Object message(StringRef Text) {
  std::string Safe = printable(Text);
  for (StringRef Special : {"\\", "[", "]"})
    Safe = replaceAll(Safe, Special, ("\\" + Special).str());
  return Object{{"text", replaceAll(replaceAll(Safe, "{", "{{"), "}", "}}")}};
}

/// The column of \p Offset in code points. A line that is not UTF-8 is taken to
/// be Latin-1, with one code point for each byte.
unsigned columnOf(StringRef Text, unsigned Offset) {
  StringRef Line = Text.take_front(Offset);
  Line.consume_front("\xEF\xBB\xBF");
  Line = Line.substr(Line.rfind('\n') + 1);
  if (!json::isUTF8(Line))
    return Line.size() + 1;
  return 1 + count_if(Line, [](char Byte) { return (Byte & 0xC0) != 0x80; });
}

class Writer {
public:
  explicit Writer(const Result &Found) : Found(Found) {}
  Object write();

private:
  Object artifact(StringRef Path) const {
    return Object{{"uri", escapeUri(Found.shown(Path))},
                  {"uriBaseId", "%SRCROOT%"}};
  }
  Object region(const Replacement &Part) const;
  Object &add(Rule Kind, StringRef Text, StringRef Path, Object Region);
  void add(Rule Kind, StringRef Text, const FileLine &Where);
  void step(size_t Index);

  const Result &Found;
  Array Results;
};

Object Writer::region(const Replacement &Part) const {
  StringRef Text = Found.Original[Part.File].Text;
  LineTable Lines(Text);
  return Object{{"startLine", Lines.line(Part.Span.Begin)},
                {"startColumn", columnOf(Text, Part.Span.Begin)},
                {"endLine", Lines.line(Part.Span.End)},
                {"endColumn", columnOf(Text, Part.Span.End)},
                {"byteOffset", Part.Span.Begin},
                {"byteLength", Part.Span.size()}};
}

Object &Writer::add(Rule Kind, StringRef Text, StringRef Path, Object Region) {
  Object Place{{"artifactLocation", artifact(Path)},
               {"region", std::move(Region)}};
  Results.push_back(Object{
      {"ruleId", Rules[Kind].first},
      {"ruleIndex", static_cast<int>(Kind)},
      {"level", Kind == LostState ? "error"
                : Kind == Caution ? "note"
                                  : "warning"},
      {"message", message(Text)},
      {"locations", Array{Object{{"physicalLocation", std::move(Place)}}}}});
  return *Results.back().getAsObject();
}

/// Code scanning drops a result that has no location, so a finding without one
/// is put on the first line of the first file.
void Writer::add(Rule Kind, StringRef Text, const FileLine &Where) {
  add(Kind, Text, Where.Line > 0 ? Where.Path : Found.Original[0].Path,
      Object{{"startLine", std::max(Where.Line, 1U)}});
}

void Writer::step(size_t Index) {
  const Patch &Changes = Found.Steps[Index].Changes;
  const std::string Edits = describeChanges(Found, Changes);
  std::map<unsigned, Array> ByFile;
  for (const Replacement &Part : replacementsOf(Changes))
    ByFile[Part.File].push_back(
        Object{{"deletedRegion", region(Part)},
               {"insertedContent",
                json::isUTF8(Part.Text)
                    ? Object{{"text", Part.Text}}
                    : Object{{"binary", encodeBase64(Part.Text)}}}});
  Array Files;
  for (auto &[File, Parts] : ByFile)
    Files.push_back(
        Object{{"artifactLocation", artifact(Found.Original[File].Path)},
               {"replacements", std::move(Parts)}});
  const Replacement &First = Changes.front().Replacements.front();
  add(FaultRemoval, Edits + ": " + describeGain(Found, Index),
      Found.Original[First.File].Path, region(First))["fixes"] = Array{Object{
      {"description", message(Edits)}, {"artifactChanges", std::move(Files)}}};
}

Object Writer::write() {
  for (size_t Index = 0; Index < Found.Steps.size(); ++Index)
    step(Index);
  if (!Found.FailingState.empty())
    add(StillFailing, describeFailure(Found), Found.Failure.Where);
  for (auto [Index, Version] : enumerate(Found.Versions))
    if (Version.Counts.Lost > 0)
      add(LostState,
          describeVerdict(Found, Index) + "; it loses " + Version.Lost.State +
              ": " + Version.Lost.Failure.Message,
          FileLine{resolvePath(Version.Name, Found.WorkingFolder), 1});
  for (auto [Index, Hunk] : enumerate(Found.Hunks))
    if (Hunk.Is != ReportedHunk::Gains)
      add(Hunk.Is == ReportedHunk::Loses ? LostState : Caution,
          describeHunk(Found, Index), Hunk.Where);
  for (const Finding &Warning : allWarnings(Found))
    add(Caution, Warning.Message, Warning.Where);
  if (!Found.Withheld.empty())
    add(Caution, describeWithheld(Found), FileLine());
  if (std::string Doubts = describeLowConfidence(Found); !Doubts.empty())
    add(Caution,
        Found.Questions.empty()
            ? Doubts
            : Doubts + "; " + describeQuestion(Found.Questions[0]),
        FileLine());

  Array Described;
  for (auto [Id, Summary] : Rules)
    Described.push_back(
        Object{{"id", Id}, {"shortDescription", message(Summary)}});
  Object Tool{{"name", "clang-relrepair"},
              {"version", RELREPAIR_VERSION},
              {"rules", std::move(Described)}};
  std::string Root =
      "file://" + escapeUri(StringRef(Found.WorkingFolder).rtrim('/')) + "/";
  Array ConfirmedBy;
  for (const std::string &Name : Found.ConfirmedBy)
    ConfirmedBy.push_back(printable(Name));
  Object Run{
      {"tool", Object{{"driver", std::move(Tool)}}},
      {"columnKind", "unicodeCodePoints"},
      {"originalUriBaseIds", Object{{"%SRCROOT%", Object{{"uri", Root}}}}},
      {"properties",
       Object{{"outcome", nameOf(Found.Is)},
              {"confidence", Found.confidence().empty()
                                 ? json::Value(nullptr)
                                 : json::Value(Found.confidence())},
              {"confirmedBy", std::move(ConfirmedBy)}}},
      {"results", std::move(Results)}};
  return Object{{"$schema",
                 "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/"
                 "os/schemas/sarif-schema-2.1.0.json"},
                {"version", "2.1.0"},
                {"runs", Array{std::move(Run)}}};
}

} // namespace

void writeSarif(const Result &Found, raw_ostream &Out) {
  Out << formatv("{0:2}\n", json::Value(Writer(Found).write()));
}

} // namespace relrepair

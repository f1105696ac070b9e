#include "relrepair/Batch/Summary.h"
#include "relrepair/Report/Page.h"
#include "relrepair/Support/Files.h"
#include "relrepair/Support/Text.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;

namespace relrepair {
namespace {

constexpr int SummaryFormat = 1;

constexpr std::pair<StringLiteral, uint64_t Row::*> CountColumns[] = {
    {"states", &Row::States},
    {"passed_before", &Row::PassedBefore},
    {"passed_after", &Row::PassedAfter},
    {"steps", &Row::Steps},
    {"held_out", &Row::HeldOut},
    {"held_out_passed", &Row::HeldOutPassed}};

/// Quotes \p Text. An apostrophe goes before what a spreadsheet would otherwise
/// take for a formula, a number or a date.
std::string csvCell(StringRef Text) {
  std::string Safe = printable(Text);
  StringRef Start = StringRef(Safe).ltrim();
  if (!Start.empty() &&
      (StringRef("=+-@").contains(Start[0]) ||
       Start.find_first_not_of("0123456789.,-/:eE ") == StringRef::npos))
    Safe.insert(0, "'");
  return '"' + replaceAll(Safe, "\"", "\"\"") + '"';
}

std::map<std::string, unsigned> outcomesOf(const Summary &Found) {
  std::map<std::string, unsigned> Outcomes;
  for (const Row &Entry : Found.Rows)
    ++Outcomes[Entry.Outcome];
  return Outcomes;
}

} // namespace

void summarize(const Result &Found, Row &Into) {
  Into.Outcome = nameOf(Found.Is);
  Into.States = Found.States;
  Into.PassedBefore = Found.BaseCompetent;
  Into.PassedAfter = Found.competent();
  Into.Steps = Found.Steps.size();
  Into.HeldOut = Found.HeldOut ? Found.HeldOut->Total : 0;
  Into.HeldOutPassed = Found.HeldOut ? Found.HeldOut->Passes : 0;
  Into.Message = gistOf(Found);
  Into.Confidence = Found.confidence();
}

json::Value toJSON(const Row &Entry) {
  json::Object Fields{{"index", Entry.Index},
                      {"name", printable(Entry.Name)},
                      {"outcome", Entry.Outcome},
                      {"message", printable(Entry.Message)}};
  for (auto [Name, Member] : CountColumns)
    Fields[Name] = Entry.*Member;
  if (!Entry.Confidence.empty())
    Fields["confidence"] = Entry.Confidence;
  return Fields;
}

bool fromJSON(const json::Value &Fields, Row &Entry, json::Path Where) {
  json::ObjectMapper Reader(Fields, Where);
  return Reader && Reader.map("index", Entry.Index) &&
         Reader.map("name", Entry.Name) &&
         Reader.map("outcome", Entry.Outcome) &&
         Reader.map("message", Entry.Message) &&
         Reader.mapOptional("confidence", Entry.Confidence) &&
         all_of(CountColumns, [&](const auto &Count) {
           return Reader.map(Count.first, Entry.*Count.second);
         });
}

std::string jsonOf(const Summary &Found) {
  std::string Text;
  raw_string_ostream Stream(Text);
  json::OStream Json(Stream, 2);
  Json.object([&] {
    Json.attribute("format", SummaryFormat);
    Json.attribute("batch", Found.Batch);
    Json.attribute("shard", Found.Shard);
    Json.attribute("shards", Found.Shards);
    Json.attribute("total", Found.Rows.size());
    Json.attributeObject("outcomes", [&] {
      for (const auto &[Outcome, Count] : outcomesOf(Found))
        Json.attribute(Outcome, Count);
    });
    Json.attributeArray("programs", [&] {
      for (const Row &Entry : Found.Rows)
        Json.value(Entry);
    });
  });
  return Text + "\n";
}

Expected<Summary> readSummary(const std::string &Path) {
  Expected<std::string> Text = readWholeFile(Path);
  if (!Text)
    return Text.takeError();
  Expected<json::Value> Fields = json::parse(*Text);
  if (!Fields)
    return createFileError(Path, Fields.takeError());
  json::Path::Root Where;
  json::ObjectMapper Reader(*Fields, Where);
  Summary Read;
  int Version = 0;
  int Shard = 0;
  int Shards = 0;
  if (!Reader || !Reader.map("format", Version) || Version != SummaryFormat ||
      !Reader.map("batch", Read.Batch) || !Reader.map("shard", Shard) ||
      !Reader.map("shards", Shards) || !Reader.map("programs", Read.Rows) ||
      Shard < 0 || Shard >= Shards)
    return createStringError("'" + Path +
                             "' is not a summary that this version can read");
  Read.Shard = Shard;
  Read.Shards = Shards;
  return Read;
}

std::string csvOf(const Summary &Found) {
  std::string Text = "name,outcome";
  for (auto [Name, Member] : CountColumns)
    Text += ("," + Name).str();
  Text += ",message\r\n";
  for (const Row &Entry : Found.Rows) {
    Text += csvCell(Entry.Name) + "," + csvCell(Entry.Outcome);
    for (auto [Name, Member] : CountColumns)
      Text += "," + utostr(Entry.*Member);
    Text += "," + csvCell(Entry.Message) + "\r\n";
  }
  // The byte-order mark tells Excel that the text is UTF-8; ASCII needs none.
  return isASCII(Text) ? Text : "\xEF\xBB\xBF" + Text;
}

std::string indexOf(const Summary &Found) {
  std::string Title = counted(Found.Rows.size(), "program");
  std::string Text =
      pageStart(Title) + "<h1>" + Title + "</h1>\n<p>" +
      escapeHtml(tallyOf(Found)) +
      "</p>\n<table><tr><th>Program<th>Outcome<th>Before<th>After"
      "<th>Of<th>Files<th>What\n";
  for (const Row &Entry : Found.Rows) {
    std::string Links;
    for (StringRef Kind : {"diff", "log", "json"})
      if (Entry.Outcome != "pending" && (Kind != "diff" || Entry.Steps > 0))
        Links += formatv("<a href='./{0}.{1}'>{1}</a> ", escapeUri(Entry.Name),
                         Kind);
    Text += formatv(
        "<tr><td>{0}<td><span class='badge {1}'>{1}</span>{7}<td "
        "class='whole'>{2}<td class='whole'>{3}"
        "<td class='whole'>{4}<td class='whole'>{5}<td><code>{6}</code>\n",
        escapeHtml(Entry.Name), escapeHtml(Entry.Outcome), Entry.PassedBefore,
        Entry.PassedAfter, Entry.States, Links, escapeHtml(Entry.Message),
        Entry.Confidence.empty()
            ? ""
            : " " + escapeHtml(Entry.Confidence) + " confidence");
  }
  return Text + "</table>\n" + PageEnd;
}

Error saveSummary(const Summary &Found, const std::string &Folder) {
  if (Found.Shards > 1)
    return replaceFile(
        formatv("{0}/shard-{1}-of-{2}.json", Folder, Found.Shard, Found.Shards),
        jsonOf(Found));
  if (Error Problem = replaceFile(Folder + "/summary.json", jsonOf(Found)))
    return Problem;
  if (Error Problem = replaceFile(Folder + "/summary.csv", csvOf(Found)))
    return Problem;
  return replaceFile(Folder + "/index.html", indexOf(Found));
}

std::string tallyOf(const Summary &Found) {
  std::vector<std::string> Parts;
  for (const auto &[Outcome, Count] : outcomesOf(Found))
    Parts.push_back(utostr(Count) + " " + Outcome);
  return Parts.empty() ? "no programs" : join(Parts, ", ");
}

int exitCodeOf(const Summary &Found) {
  if (all_of(Found.Rows, [](const Row &Entry) {
        return Entry.Outcome == "repaired" ||
               Entry.Outcome == "already-correct";
      }))
    return 0;
  return any_of(Found.Rows, [](const Row &Entry) { return Entry.Steps > 0; })
             ? 2
             : 3;
}

} // namespace relrepair

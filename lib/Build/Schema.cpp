#include "relrepair/Build/Schema.h"

namespace relrepair {
namespace {

/// One end of a site.
struct Boundary {
  unsigned Offset;
  bool Opens;
  SiteId Id;

  /// Sites close before others open, and nest in the order of their ids.
  auto key() const {
    return std::tuple(Offset, Opens, Opens ? int64_t{Id} : -int64_t{Id});
  }
};

/// Writes one file of a schema, by wrapping each site's text in a choice.
class FileWriter {
public:
  FileWriter(const SiteMap &Map, unsigned File,
             llvm::ArrayRef<std::vector<VariantId>> BySite, Schema &Result)
      : Map(Map), File(File), BySite(BySite), Result(Result),
        Lines(Map.tree().textOf(File)) {}

  std::string write(const llvm::DenseSet<SiteId> &Skipped);

private:
  void open(SiteId Id);
  void close(SiteId Id);
  void writeGap(SiteId Id, unsigned Offset);
  void writeChoice(SiteId Id, unsigned First, unsigned Count);
  void writeVariant(VariantId Id, unsigned Offset, const std::string &Opening);
  void resumeAt(unsigned Offset);
  std::string conversion(const Site &Current) const;

  /// The code that reads a site's selected variant, or one of its arguments.
  static std::string cell(SiteId Id, unsigned Index = 0) {
    return "__rr_cell[" + std::to_string(Id * protocol::CellsPerSite + Index) +
           "]";
  }
  /// The code that records that a run has passed a site.
  static std::string mark(SiteId Id) {
    return "__rr_hit[" + std::to_string(Id) + "]=1";
  }

  const SiteMap &Map;
  unsigned File;
  llvm::ArrayRef<std::vector<VariantId>> BySite;
  Schema &Result;
  LineTable Lines;
  std::string Text;
};

std::string FileWriter::write(const llvm::DenseSet<SiteId> &Skipped) {
  std::vector<Boundary> Boundaries;
  for (auto [Id, Current] : llvm::enumerate(Map.sites()))
    if (Current.At->File == File && !Skipped.contains(Id)) {
      Boundaries.push_back(
          {Current.At->Span.Begin, true, static_cast<SiteId>(Id)});
      Boundaries.push_back(
          {Current.At->Span.End, false, static_cast<SiteId>(Id)});
    }
  llvm::sort(Boundaries, [](const Boundary &Left, const Boundary &Right) {
    return Left.key() < Right.key();
  });
  llvm::StringRef Original = Map.tree().textOf(File);
  unsigned Copied = 0;
  llvm::SmallVector<unsigned> Starts;
  for (const Boundary &Edge : Boundaries) {
    Text += Original.slice(Copied, Edge.Offset);
    Copied = Edge.Offset;
    if (Edge.Opens) {
      Starts.push_back(Text.size());
      open(Edge.Id);
      continue;
    }
    close(Edge.Id);
    Result.Sites.push_back(
        {File,
         {Starts.pop_back_val(), static_cast<unsigned>(Text.size())},
         Edge.Id});
  }
  Text += Original.substr(Copied);
  return std::move(Text);
}

/// Gives all the variants of an expression one type.
std::string FileWriter::conversion(const Site &Current) const {
  if (Current.Kind == SiteKind::Discarded)
    return "(void)";
  if (Current.Kind == SiteKind::Value)
    return "(" + Current.At->UsedAs->Spelling + ")";
  return "__RR_TRUTH";
}

void FileWriter::open(SiteId Id) {
  const Site &Current = Map.sites()[Id];
  bool Switches = !BySite[Id].empty();
  switch (Current.Kind) {
  case SiteKind::After:
    Text += isBareBody(*Current.At) ? "{" : "";
    break;
  case SiteKind::Before:
    if (Switches)
      writeGap(Id, Current.At->Span.Begin);
    break;
  case SiteKind::Statement:
    Text += "{" + mark(Id) + ";" + (Switches ? "if(!" + cell(Id) + "){" : "");
    break;
  default:
    Text += "(" + mark(Id) + "," + (Switches ? "!" + cell(Id) + "?" : "") +
            conversion(Current) + "(";
  }
}

void FileWriter::close(SiteId Id) {
  const Site &Current = Map.sites()[Id];
  if (Current.Kind == SiteKind::Before)
    return;
  if (Current.Kind == SiteKind::After) {
    Text += mark(Id) + ";";
    if (!BySite[Id].empty())
      writeGap(Id, Current.At->Span.End);
    Text += isBareBody(*Current.At) ? "}" : "";
    return;
  }
  bool IsStatement = Current.Kind == SiteKind::Statement;
  Text += IsStatement ? "" : ")";
  if (!BySite[Id].empty()) {
    Text += IsStatement ? "}else" : ":";
    writeChoice(Id, 0, BySite[Id].size());
    resumeAt(Current.At->Span.End);
  }
  Text += IsStatement ? "}" : ")";
}

void FileWriter::writeGap(SiteId Id, unsigned Offset) {
  Text += "if(" + cell(Id) + ")";
  writeChoice(Id, 0, BySite[Id].size());
  resumeAt(Offset);
}

/// Writes the choice among variants as a balanced tree of tests. A switch would
/// capture `break`, and a chain would pass Clang's nesting limit.
void FileWriter::writeChoice(SiteId Id, unsigned First, unsigned Count) {
  const Site &Current = Map.sites()[Id];
  bool IsStatement = Current.Kind <= SiteKind::Statement;
  if (Count == 1) {
    writeVariant(BySite[Id][First],
                 Current.Kind == SiteKind::After ? Current.At->Span.End
                                                 : Current.At->Span.Begin,
                 IsStatement ? "{" : conversion(Current) + "(");
    Text += IsStatement ? "}" : ")";
    return;
  }
  unsigned Half = Count / 2;
  std::string Test = cell(Id) + "<=" + std::to_string(First + Half);
  Text += IsStatement ? "{if(" + Test + ")" : "(" + Test + "?";
  writeChoice(Id, First, Half);
  Text += IsStatement ? "else" : ":";
  writeChoice(Id, First + Half, Count - Half);
  Text += IsStatement ? "}" : ")";
}

void FileWriter::writeVariant(VariantId Id, unsigned Offset,
                              const std::string &Opening) {
  auto Begin = static_cast<unsigned>(Text.size());
  Text += Opening;
  resumeAt(Offset);
  const Variant &Chosen = Map.variant(Id);
  llvm::StringRef Rest = Chosen.Text;
  while (!Rest.empty()) {
    auto [Plain, Marked] = Rest.split(StandIn::ArgumentMark);
    Text += Plain;
    if (!Marked.empty())
      Text += cell(Chosen.Site, Marked.front() - '0' + 1);
    Rest = Marked.substr(1);
  }
  // The span includes the conversion, as errors may point at it.
  Result.Variants.push_back(
      {File, {Begin, static_cast<unsigned>(Text.size()) + 1}, Id});
}

/// Gives the text that follows the line number of \p Offset in the original.
void FileWriter::resumeAt(unsigned Offset) {
  Text += "\n#line " + std::to_string(Lines.line(Offset)) + "\n";
}

} // namespace

std::optional<VariantId> Schema::variantAt(unsigned File,
                                           unsigned Offset) const {
  auto Found = llvm::partition_point(Variants, [&](const Written &Entry) {
    return std::pair(Entry.File, Entry.Span.End) <= std::pair(File, Offset);
  });
  if (Found == Variants.end() || Found->File != File ||
      Found->Span.Begin > Offset)
    return std::nullopt;
  return Found->Id;
}

std::optional<SiteId> Schema::siteAt(unsigned File, unsigned Offset) const {
  for (const Written &Entry : Sites)
    if (Entry.File == File && Entry.Span.contains(Range::at(Offset)))
      return Entry.Id;
  return std::nullopt;
}

Schema writeSchema(const SiteMap &Sites, llvm::ArrayRef<VariantId> Variants,
                   const llvm::DenseSet<SiteId> &Skipped) {
  Schema Result;
  std::vector<std::vector<VariantId>> BySite(Sites.sites().size());
  for (VariantId Id : Variants) {
    std::vector<VariantId> &OfSite = BySite[Sites.variant(Id).Site];
    if (Result.Numbers.try_emplace(Id, OfSite.size() + 1).second)
      OfSite.push_back(Id);
  }
  for (const SourceFile &File : Sites.tree().Files) {
    FileWriter Writer(Sites, Result.Files.size(), BySite, Result);
    Result.Files.push_back({File.Path, Writer.write(Skipped)});
  }
  return Result;
}

llvm::StringRef schemaPrelude() {
  return R"(
#ifdef __cplusplus
#define __RR_TRUTH (bool)
extern "C" {
#else
#define __RR_TRUTH !!
#endif
extern long long __rr_cell[];
extern char __rr_hit[];
__attribute__((nothrow)) long long __rr_hole(void);
__attribute__((nothrow)) int __rr_decide_signed(long long, long long, long long);
__attribute__((nothrow)) int __rr_decide_unsigned(long long, unsigned long long,
                                                  unsigned long long);
__attribute__((nothrow)) int __rr_decide_real(long long, double, double);
#ifdef __cplusplus
}
#endif
)";
}

} // namespace relrepair

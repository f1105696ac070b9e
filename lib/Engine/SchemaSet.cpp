#include "SchemaSet.h"
#include "Tuning.h"
#include "spdlog/spdlog.h"
#include "llvm/ADT/SetOperations.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace relrepair {
namespace {

using namespace tuning;

/// `f` for "undefined reference to 'ns::f(int)'".
StringRef missingName(StringRef Line) {
  StringRef Name = Line.split("undefined reference to ").second.substr(1);
  Name = Name.take_until(
      [](char Letter) { return StringRef("('[<").contains(Letter); });
  return Name.substr(Name.rfind(':') + 1);
}

/// `f` for "in instantiation of function template specialization 'ns::f<int>'".
StringRef failedTemplate(StringRef Line) {
  StringRef Name = Line.split("function template specialization '").second;
  Name = Name.split('<').first;
  return Name.substr(Name.rfind(':') + 1);
}

/// Whether \p Text calls \p Name with arguments that \p Original does not have.
bool callsDifferently(StringRef Text, StringRef Original, StringRef Name) {
  const std::string Call = (Name + "(").str();
  for (size_t At = 0; (At = Text.find(Call, At)) != StringRef::npos; ++At)
    if (!Original.contains(Text.slice(At, Text.find(')', At) + 1)))
      return true;
  return false;
}

} // namespace

bool SchemaSet::Built::holds(ArrayRef<VariantId> Variants) const {
  return all_of(Variants, [&](VariantId Id) { return Numbers.contains(Id); });
}

const SchemaSet::Built *SchemaSet::find(ArrayRef<VariantId> Variants) const {
  // The oldest schemas are the smallest, and so the fastest.
  for (const Built &Held : Schemas)
    if (Held.holds(Variants))
      return &Held;
  return nullptr;
}

bool SchemaSet::isUsable(VariantId Id) const {
  return !Unworkable && !Broken.contains(Id) &&
         !Unmarked.contains(Sites.variant(Id).Site);
}

/// Builds a schema of \p Variants, and gives the errors if that fails.
std::optional<CompileError> SchemaSet::attempt(ArrayRef<VariantId> Variants,
                                               Schema &Written, bool IsKept) {
  Written = writeSchema(Sites, Variants, Unmarked);
  Expected<std::shared_ptr<WorkerPool>> Workers = Build(Written.Files);
  if (!Workers) {
    CompileError Found;
    handleAllErrors(
        Workers.takeError(),
        [&](const CompileError &Failure) { Found = Failure; },
        [&](const ErrorInfoBase &Other) { Found.Messages = Other.message(); });
    spdlog::debug("the schema does not build: {}", Found.Messages);
    return Found;
  }
  if (IsKept) {
    spdlog::info("built a schema of {} variants; {} did not compile so far",
                 Variants.size(), IllFormed.size());
    if (Schemas.size() == MaxSchemas)
      Schemas.erase(Schemas.begin() + 1);
    Schemas.push_back({std::move(Written.Numbers), *Workers});
  }
  return std::nullopt;
}

/// Marks the variants that the errors point at as broken, and tells whether
/// there were any.
bool SchemaSet::blameVariants(const CompileError &Failure,
                              const Schema &Written) {
  size_t Before = Broken.size();
  for (auto [File, Offset] : Failure.Locations)
    if (std::optional<VariantId> Id = Written.variantAt(File, Offset)) {
      Broken.insert(*Id);
      IllFormed.insert(*Id);
    }
  for (StringRef Line : split(Failure.Messages, '\n')) {
    StringRef Name = missingName(Line);
    // A template that fails is reported for only the first of its callers.
    StringRef Template = failedTemplate(Line);
    if (Name.empty() && Template.empty())
      continue;
    for (const Schema::Written &Entry : Written.Variants) {
      const Variant &Suspect = Sites.variant(Entry.Id);
      StringRef Original = Sites.sites()[Suspect.Site].At->Text;
      if (Name.empty()
              ? callsDifferently(Suspect.Text, Original, Template)
              : StringRef(Suspect.Text).count(Name) > Original.count(Name))
        Broken.insert(Entry.Id);
    }
  }
  return Broken.size() > Before;
}

/// All the sites of the functions that the errors point into.
DenseSet<SiteId> SchemaSet::sitesNear(const CompileError &Failure,
                                      const Schema &Written) const {
  DenseSet<const Node *> Functions;
  for (auto [File, Offset] : Failure.Locations)
    if (std::optional<SiteId> Id = Written.siteAt(File, Offset))
      Functions.insert(Sites.sites()[*Id].At->Function);
  DenseSet<SiteId> Near;
  for (auto [Id, Other] : enumerate(Sites.sites()))
    if (Functions.contains(Other.At->Function))
      Near.insert(Id);
  return Near;
}

/// \p Failing do not build together, and no error says which is at fault.
void SchemaSet::bisect(ArrayRef<VariantId> Failing, unsigned &BuildsLeft) {
  if (Failing.size() == 1 || BuildsLeft < 2) {
    Broken.insert(Failing.begin(), Failing.end());
    return;
  }
  BuildsLeft -= 2;
  size_t Half = Failing.size() / 2;
  for (ArrayRef<VariantId> Part :
       {Failing.take_front(Half), Failing.drop_front(Half)})
    if (Schema Written; attempt(Part, Written, false) && !Limit.passed())
      bisect(Part, BuildsLeft);
}

/// Also sorts them, and drops repeats.
void SchemaSet::keepUsable(std::vector<VariantId> &Variants) const {
  erase_if(Variants, [&](VariantId Id) { return !isUsable(Id); });
  sort(Variants);
  Variants.erase(llvm::unique(Variants), Variants.end());
}

std::optional<Program>
SchemaSet::nextSchema(std::vector<VariantId> Variants) const {
  if (Unworkable || find(Variants))
    return std::nullopt;
  keepUsable(Variants);
  return writeSchema(Sites, Variants, Unmarked).Files;
}

void SchemaSet::provide(std::vector<VariantId> Variants, bool Merges) {
  if (Unworkable || find(Variants))
    return;
  keepUsable(Variants);
  if (Merges && !Schemas.empty() &&
      Schemas.back().Numbers.size() < std::max(Variants.size(), SmallSchema))
    append_range(Variants, make_first_range(Schemas.back().Numbers));

  // The frame is the schema without any variant.
  bool FrameIsSound = !Schemas.empty();
  for (unsigned Attempt = 0; Attempt < MaxSchemaAttempts; ++Attempt) {
    keepUsable(Variants);
    Schema Written;
    std::optional<CompileError> Failure =
        Limit.passed() ? std::nullopt : attempt(Variants, Written, true);
    if (!Failure || Limit.passed())
      return;
    if (Attempt + CoarseSchemaAttempts >= MaxSchemaAttempts) {
      DenseSet<SiteId> Near = sitesNear(*Failure, Written);
      for (VariantId Id : Variants)
        if (Near.contains(Sites.variant(Id).Site))
          Broken.insert(Id);
    }
    if (blameVariants(*Failure, Written) ||
        !all_of(Variants, [&](VariantId Id) { return isUsable(Id); }))
      continue;
    if (!FrameIsSound) {
      Schema Frame;
      std::optional<CompileError> FrameFailure = attempt({}, Frame, true);
      FrameIsSound = !FrameFailure;
      if (FrameFailure && set_union(Unmarked, sitesNear(*FrameFailure, Frame)))
        continue;
      if (FrameFailure)
        break;
    }
    // A variant may break the code beside it, as by changing a deduced type.
    DenseSet<SiteId> Near = sitesNear(*Failure, Written);
    std::vector<VariantId> Suspects;
    copy_if(Variants, std::back_inserter(Suspects), [&](VariantId Id) {
      return Near.contains(Sites.variant(Id).Site);
    });
    unsigned BuildsLeft = MaxBisectionBuilds;
    size_t Before = Broken.size();
    // Many variants may do that at once, and only those that return can.
    StringRef Messages = Failure->Messages;
    if (Messages.contains("previous return type") ||
        Messages.contains("in earlier return"))
      for (VariantId Id : Suspects)
        if (StringRef(Sites.variant(Id).Text).contains("return"))
          Broken.insert(Id);
    if (Broken.size() == Before && !Variants.empty())
      bisect(Suspects.empty() ? Variants : Suspects, BuildsLeft);
    if (Broken.size() == Before)
      break;
  }
  if (Limit.passed())
    return;
  spdlog::info("no schema holds these edits; they will be built one by one");
  Unworkable = Schemas.empty();
  for (VariantId Id : Variants)
    if (!find(Id))
      Broken.insert(Id);
}

} // namespace relrepair

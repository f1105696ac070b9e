#include "ChooseCode.h"
#include "Tuning.h"
#include "relrepair/Workspace/FileRoles.h"
#include "relrepair/Workspace/Sources.h"
#include "llvm/ADT/SetOperations.h"

using namespace llvm;

namespace relrepair {
namespace {

using Objects = std::set<std::string>;

/// An estimate from the sizes of the objects that the project has built.
double secondsToCompile(const Objects &Units) {
  double Seconds = 0;
  for (const std::string &Object : Units) {
    uint64_t Bytes = 0;
    (void)sys::fs::file_size(Object, Bytes);
    Seconds += tuning::SecondsPerUnit +
               tuning::SecondsPerObjectByte * static_cast<double>(Bytes);
  }
  return Seconds;
}

Objects objectsOf(const Affected &Parts) {
  Objects Units;
  for (const CompileCommand &Unit : Parts.Units)
    Units.insert(Unit.Object);
  return Units;
}

Targets programsOf(const BuildGraph &Graph, const SurveyedTest &Entry) {
  Targets Programs;
  for (const std::string &Path : Entry.Programs)
    Programs.push_back(Graph.stepFor(Path));
  return Programs;
}

Objects objectsIn(const BuildGraph &Graph, const Targets &Programs) {
  Objects Units;
  for (const LinkStep *Step : Graph.closureOf(Programs))
    for (const LinkStep::Word &Word : Step->Words)
      Units.insert(Word.File);
  return Units;
}

/// A program that is judged by its exit status alone holds the test in its
/// main.
bool holdsTestMain(const BuildGraph &Graph, ArrayRef<SurveyedTest> Survey,
                   const SourceFile &File, const Objects &Readers) {
  if (!definesMain(File.Text))
    return false;
  if (StringRef(File.Text).contains("assert(") ||
      StringRef(File.Text).contains("FAIL"))
    return true;
  return any_of(Survey, [&](const SurveyedTest &Entry) {
    return Entry.Test.Command.Direct &&
           Entry.Test.Criteria.PassPatterns.empty() &&
           Entry.Test.Criteria.FailPatterns.empty() &&
           !set_intersection(Readers,
                             objectsIn(Graph, programsOf(Graph, Entry)))
                .empty();
  });
}

} // namespace

Expected<std::vector<Program>> groupFiles(const BuildGraph &Graph,
                                          const Targets &Programs,
                                          ArrayRef<SurveyedTest> Survey,
                                          const std::string &SourceFolder) {
  Expected<std::map<std::string, Objects>> Readers =
      Graph.readersIn(Programs, SourceFolder);
  if (!Readers)
    return Readers.takeError();
  Program Files;
  Program Headers;
  Objects Compiled;
  for (const auto &[Path, Units] : *Readers) {
    std::optional<SourceFile> File = expectedToOptional(readSource(Path));
    if (!File ||
        roleOf(*File, SourceFolder, Graph.database().Folder) !=
            FileRole::Product ||
        !definesFunctions(File->Text) ||
        holdsTestMain(Graph, Survey, *File, Units))
      continue;
    (isHeader(Path) ? Headers : Files).push_back(std::move(*File));
    if (!isHeader(Path))
      set_union(Compiled, Units);
  }
  Program Late;
  for (SourceFile &Header : Headers)
    (secondsToCompile(set_difference((*Readers)[Header.Path], Compiled)) <=
             tuning::CheapHeaderSeconds
         ? Files
         : Late)
        .push_back(std::move(Header));
  std::vector<Program> Groups;
  for (const Program *Part : {&Files, &Late})
    for (size_t First = 0; First < Part->size();
         First += tuning::MaxFilesInGroup)
      Groups.push_back(ArrayRef(*Part).drop_front(First).take_front(
          tuning::MaxFilesInGroup));
  return Groups;
}

Targets failingPrograms(const BuildGraph &Graph, ArrayRef<SurveyedTest> Survey,
                        const std::set<std::string> &Kept) {
  Targets Failing;
  for (const SurveyedTest &Entry : Survey) {
    if (Entry.Verdict != TestVerdict::Failed && !Kept.contains(Entry.Test.Name))
      continue;
    if (Entry.Programs.empty())
      return {};
    append_range(Failing, programsOf(Graph, Entry));
  }
  return Failing;
}

bool isCostly(const Affected &All) {
  return secondsToCompile(objectsOf(All)) > tuning::CostlyBuildSeconds;
}

Targets deferCostlyTests(const BuildGraph &Graph, const Affected &All,
                         const std::set<std::string> &Kept,
                         MutableArrayRef<SurveyedTest> Survey) {
  if (!isCostly(All) || failingPrograms(Graph, Survey, Kept).empty())
    return {};
  const Objects Costly = objectsOf(All);
  Objects Compiled;
  auto AddedBy = [&](const SurveyedTest *Entry) {
    return set_difference(
        set_intersection(Costly, objectsIn(Graph, programsOf(Graph, *Entry))),
        Compiled);
  };
  auto Order = to_vector(make_pointer_range(Survey));
  std::map<const SurveyedTest *, std::tuple<bool, bool, double>> Ranks;
  for (const SurveyedTest *Entry : Order)
    Ranks[Entry] = {!Kept.contains(Entry->Test.Name),
                    Entry->Verdict != TestVerdict::Failed,
                    secondsToCompile(AddedBy(Entry))};
  std::ranges::stable_sort(
      Order, {}, [&](const SurveyedTest *Entry) { return Ranks[Entry]; });
  Targets Built;
  bool HasFailure = false;
  for (SurveyedTest *Entry : Order) {
    const Objects Added = AddedBy(Entry);
    const bool Fails = Entry->Verdict == TestVerdict::Failed;
    Entry->IsDeferred =
        !Kept.contains(Entry->Test.Name) &&
        (Entry->Programs.empty() ||
         (!Added.empty() &&
          (!Fails ||
           (HasFailure && secondsToCompile(Compiled) + secondsToCompile(Added) >
                              tuning::FailingBuildSeconds))));
    if (Entry->IsDeferred)
      continue;
    HasFailure |= Fails && !(Added.empty() && Compiled.empty());
    set_union(Compiled, Added);
    append_range(Built, programsOf(Graph, *Entry));
  }
  return none_of(Survey, std::mem_fn(&SurveyedTest::IsDeferred)) ? Targets()
                                                                 : Built;
}

Expected<std::vector<std::string>>
failureMessagesOf(const BuildGraph &Graph, const Targets &Programs,
                  const std::string &SourceFolder,
                  ArrayRef<std::string> Names) {
  Expected<std::map<std::string, Objects>> Readers =
      Graph.readersIn(Programs, SourceFolder);
  if (!Readers)
    return Readers.takeError();
  std::vector<std::string> Messages;
  std::set<std::string> Missing(Names.begin(), Names.end());
  for (const std::string &Path : make_first_range(*Readers)) {
    const SourceFile File{Path,
                          expectedToOptional(readWholeFile(Path)).value_or("")};
    if (roleOf(File, SourceFolder, Graph.database().Folder) == FileRole::Test ||
        definesMain(File.Text))
      append_range(Messages, failureMessagesIn(File.Text).value_or(
                                 std::vector<std::string>()));
    for (const std::string &Name : Names)
      if (auto Found = failureMessagesIn(File.Text, Name);
          Found && !Found->empty()) {
        append_range(Messages, *Found);
        Missing.erase(Name);
      }
  }
  if (!Missing.empty())
    return createStringError(
        "--check-macro: the tests define no macro or function '" +
        *Missing.begin() +
        "' that prints a fixed text only when its condition fails");
  return Messages;
}

} // namespace relrepair

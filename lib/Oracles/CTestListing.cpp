#include "CTestListing.h"
#include "Frameworks.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/BinaryFormat/Magic.h"
#include "llvm/Support/JSON.h"

using namespace llvm;

namespace relrepair {
namespace {

using Strings = std::vector<std::string>;

/// The value that \p Name has once \p Variables are set; empty if it has none.
std::string valueAfter(ArrayRef<std::string> Variables, StringRef Name) {
  for (StringRef Entry : reverse(Variables))
    if (Entry.split('=').first == Name)
      return Entry.split('=').second.str();
  const char *Inherited = getenv(Name.str().c_str());
  return Inherited ? Inherited : "";
}

/// Applies ENVIRONMENT_MODIFICATION, whose items are NAME=OPERATION:VALUE, to
/// the \p Variables of ENVIRONMENT. Gives the first item that is not valid.
std::optional<std::string> modifyVariables(const Strings &Changes,
                                           Strings &Variables) {
  const size_t Unmodified = Variables.size();
  for (StringRef Change : Changes) {
    const StringRef Name = Change.split('=').first;
    auto [Operation, Value] = Change.split('=').second.split(':');
    auto [Kind, Side] = Operation.rsplit('_');
    if (Operation == "set") {
      Variables.push_back((Name + "=" + Value).str());
    } else if (Operation == "unset") {
      Variables.push_back(Name.str());
    } else if (Operation == "reset") {
      Variables.erase(std::remove_if(Variables.begin() + Unmodified,
                                     Variables.end(),
                                     [&](StringRef Entry) {
                                       return Entry.split('=').first == Name;
                                     }),
                      Variables.end());
    } else if (is_contained({"string", "path_list", "cmake_list"}, Kind) &&
               is_contained({"append", "prepend"}, Side)) {
      const std::string Old = valueAfter(Variables, Name);
      StringRef Separator = Kind == "path_list" ? ":" : ";";
      if (Old.empty() || Kind == "string")
        Separator = "";
      Variables.push_back(Side == "append"
                              ? (Name + "=" + Old + Separator + Value).str()
                              : (Name + "=" + Value + Separator + Old).str());
    } else {
      return Change.str();
    }
  }
  return std::nullopt;
}

bool isBuiltProgram(const std::string &Path, StringRef BuildFolder) {
  file_magic Kind;
  return isWithin(Path, BuildFolder) && !identify_magic(Path, Kind) &&
         (Kind == file_magic::elf_executable ||
          Kind == file_magic::elf_shared_object);
}

/// The fields and properties of one test in the listing.
class TestFields {
public:
  TestFields(const json::Object &Fields, StringRef CopyFolder)
      : CopyFolder(CopyFolder) {
    for (const auto &[Name, Value] : Fields)
      Values[Name] = &Value;
    if (const json::Array *Properties = Fields.getArray("properties"))
      for (const json::Value &Property : *Properties)
        if (const json::Object *Pair = Property.getAsObject())
          Values[Pair->getString("name").value_or("")] = Pair->get("value");
  }

  json::Value value(StringRef Name) const {
    const json::Value *Found = Values.lookup(Name);
    return Found ? *Found : json::Value(nullptr);
  }
  std::string text(StringRef Name) const { return textOf(value(Name)); }
  Strings list(StringRef Name) const {
    Strings Items;
    if (const json::Value Found = value(Name); Found.getAsArray())
      for (const json::Value &Item : *Found.getAsArray())
        Items.push_back(textOf(Item));
    return Items;
  }
  std::vector<CMakeRegex> patterns(StringRef Name) const {
    std::vector<CMakeRegex> Patterns;
    for (const std::string &Pattern : list(Name))
      Patterns.emplace_back(Pattern);
    return Patterns;
  }

private:
  std::string textOf(const json::Value &Value) const {
    return replaceAll(Value.getAsString().value_or(""), CopyFolder, "");
  }

  StringRef CopyFolder;
  StringMap<const json::Value *> Values;
};

Expected<CTestEntry> readEntry(const TestFields &Fields,
                               const std::string &BuildFolder) {
  const std::string Folder = Fields.text("WORKING_DIRECTORY");
  CTestEntry Entry{
      .CTestName = Fields.text("name"),
      .Command = {Fields.list("command"), Folder.empty() ? BuildFolder : Folder,
                  Fields.list("ENVIRONMENT")},
      .Criteria = {.PassPatterns = Fields.patterns("PASS_REGULAR_EXPRESSION"),
                   .FailPatterns = Fields.patterns("FAIL_REGULAR_EXPRESSION"),
                   .SkipPatterns = Fields.patterns("SKIP_REGULAR_EXPRESSION"),
                   .SkipStatus =
                       Fields.value("SKIP_RETURN_CODE").getAsInteger(),
                   .MustFail = Fields.value("WILL_FAIL") == true},
      .Seconds = Fields.value("TIMEOUT").getAsNumber().value_or(0),
      .RequiredFiles = Fields.list("REQUIRED_FILES"),
      .Depends = Fields.list("DEPENDS"),
      .FixturesSetUp = Fields.list("FIXTURES_SETUP"),
      .FixturesRequired = Fields.list("FIXTURES_REQUIRED")};
  Launch &Command = Entry.Command;
  if (std::optional<std::string> Invalid = modifyVariables(
          Fields.list("ENVIRONMENT_MODIFICATION"), Command.Variables))
    return createStringError("--ctest: the test '" + Entry.CTestName +
                             "' has the ENVIRONMENT_MODIFICATION '" + *Invalid +
                             "', which is not valid");
  Command.Direct =
      !Command.Words.empty() && isBuiltProgram(Command.Words[0], BuildFolder);
  return Entry;
}

using EntrySet = SmallSetVector<const CTestEntry *, 4>;

/// Finds what must run before a test. The listing's DEPENDS already include the
/// order that fixtures imply.
class Dependencies {
public:
  Dependencies(ArrayRef<CTestEntry> Chosen, ArrayRef<CTestEntry> All) {
    for (const CTestEntry &Entry : All)
      for (const std::string &Fixture : Entry.FixturesSetUp)
        SetUps[Fixture].push_back(&Entry);
    // As in CTest, a filter brings fixtures in, but no other dependencies.
    StringSet<> Running;
    for (const CTestEntry &Entry : Chosen) {
      Running.insert(Entry.Name);
      for (const CTestEntry *SetUp : setUpsOf(Entry))
        Running.insert(SetUp->Name);
    }
    for (const CTestEntry &Entry : All)
      if (Running.contains(Entry.Name))
        ByName[Entry.CTestName].push_back(&Entry);
  }

  /// The tests that must pass for \p Test to run at all.
  EntrySet setUpsOf(const CTestEntry &Test) const {
    EntrySet Found;
    auto AddFor = [&](const CTestEntry &Entry) {
      for (const std::string &Fixture : Entry.FixturesRequired)
        for (const CTestEntry *SetUp : SetUps.lookup(Fixture))
          Found.insert(SetUp);
    };
    AddFor(Test);
    for (size_t Index = 0; Index < Found.size(); ++Index)
      AddFor(*Found[Index]);
    return Found;
  }

  /// All that runs before \p Test, each after its own dependencies.
  EntrySet predecessorsOf(const CTestEntry &Test) const {
    StringSet<> Visited{Test.Name};
    EntrySet Ordered;
    addPredecessors(Test, Visited, Ordered);
    return Ordered;
  }

private:
  void addPredecessors(const CTestEntry &Test, StringSet<> &Visited,
                       EntrySet &Ordered) const {
    std::vector<const CTestEntry *> Direct;
    for (const std::string &Name : Test.Depends)
      append_range(Direct, ByName.lookup(Name));
    // The entries lie in one array, so this is the order of the listing.
    sort(Direct);
    for (const CTestEntry *Earlier : Direct)
      if (Visited.insert(Earlier->Name).second) {
        addPredecessors(*Earlier, Visited, Ordered);
        Ordered.insert(Earlier);
      }
  }

  StringMap<std::vector<const CTestEntry *>> SetUps;
  StringMap<std::vector<const CTestEntry *>> ByName;
};

void requireFiles(const CTestEntry &Entry, SuiteTest &Test) {
  for (const std::string &File : Entry.RequiredFiles) {
    Test.Command.Before.push_back({{"test", "-e", File}, Entry.Command.Folder});
    Test.Prerequisites.push_back({"the check that '" + File + "' exists"});
  }
}

} // namespace

Expected<std::vector<CTestEntry>>
parseCTestListing(const CommandResult &Listing,
                  const std::string &BuildFolder) {
  // Scripts that discover tests may print before the listing begins.
  const StringRef Output = Listing.Output;
  const size_t Start = Output.rfind("\n{\n");
  Expected<json::Value> Parsed = json::parse(
      Output.slice(Start == StringRef::npos ? Output.find('{') : Start,
                   Output.rfind('}') + 1));
  if (!Parsed)
    return createStringError("--ctest: cannot read CTest's list: " +
                             toString(Parsed.takeError()));
  std::vector<CTestEntry> Entries;
  const json::Object *Top = Parsed->getAsObject();
  const json::Array *Tests = Top ? Top->getArray("tests") : nullptr;
  if (!Tests)
    return Entries;
  UniqueNames Names;
  for (const json::Value &Test : *Tests) {
    if (!Test.getAsObject())
      continue;
    const TestFields Fields(*Test.getAsObject(), Listing.CopyFolder);
    if (Fields.value("DISABLED") == true)
      continue;
    if (Error Problem =
            readEntry(Fields, BuildFolder).moveInto(Entries.emplace_back()))
      return Problem;
    Entries.back().Name = Names.add(Entries.back().CTestName);
  }
  return Entries;
}

Suite standaloneTests(ArrayRef<CTestEntry> Chosen, ArrayRef<CTestEntry> All) {
  const Dependencies Graph(Chosen, All);
  Suite Tests;
  for (const CTestEntry &Entry : Chosen) {
    SuiteTest &Test = Tests.emplace_back(SuiteTest{
        Entry.Name, Entry.Command, Entry.Criteria, {}, Entry.Seconds});
    const EntrySet SetUps = Graph.setUpsOf(Entry);
    for (const CTestEntry *Earlier : Graph.predecessorsOf(Entry)) {
      if (SetUps.contains(Earlier))
        requireFiles(*Earlier, Test);
      Launch &Command = Test.Command.Before.emplace_back(Earlier->Command);
      if (Command.Words.empty())
        Command.Words = {"false"};
      Test.Prerequisites.push_back({"its fixture '" + Earlier->Name + "'",
                                    Earlier->Criteria,
                                    SetUps.contains(Earlier)});
      // One limit serves all the commands, so it must suit the slowest.
      Test.Seconds = Test.Seconds > 0 && Earlier->Seconds > 0
                         ? std::max(Test.Seconds, Earlier->Seconds)
                         : 0;
    }
    requireFiles(Entry, Test);
  }
  return Tests;
}

} // namespace relrepair

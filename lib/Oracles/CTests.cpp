// Lists the tests of a CMake build folder.
#include "relrepair/Oracles/Suite.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/BinaryFormat/Magic.h"
#include "llvm/Support/JSON.h"

using namespace llvm;

namespace relrepair {
namespace {

using Strings = std::vector<std::string>;

Strings stringsOf(const json::Value *List) {
  Strings Found;
  if (List && List->getAsString())
    Found.push_back(List->getAsString()->str());
  if (List && List->getAsArray())
    for (const json::Value &Next : *List->getAsArray())
      Found.push_back(Next.getAsString().value_or("").str());
  return Found;
}

/// In CMake's patterns, braces are plain and a backslash only quotes.
std::string asPosix(StringRef Pattern) {
  std::string Result;
  for (size_t At = 0; At < Pattern.size(); ++At) {
    if (Pattern[At] == '[') {
      size_t Start = At + (Pattern.substr(At + 1).starts_with("^") ? 3 : 2);
      size_t End = std::min(Pattern.find(']', Start), Pattern.size() - 1);
      Result += Pattern.slice(At, End + 1);
      At = End;
    } else if (Pattern[At] == '\\' && At + 1 < Pattern.size()) {
      Result += Regex::escape(Pattern.substr(++At, 1));
    } else {
      Result += Pattern[At] == '{' || Pattern[At] == '}' ? "\\" : "";
      Result += Pattern[At];
    }
  }
  return Result.empty() ? "^" : Result;
}

/// Each is NAME=OPERATION:VALUE.
void modifyVariables(const Strings &Changes, Strings &Variables) {
  for (StringRef Change : Changes) {
    auto [Name, Rest] = Change.split('=');
    auto [Operation, Value] = Rest.split(':');
    const char *Inherited = getenv(Name.str().c_str());
    std::string Old = Inherited ? Inherited : "";
    for (StringRef Earlier : Variables)
      if (Earlier.consume_front(Name) && Earlier.consume_front("="))
        Old = Earlier;
    StringRef Separator = Operation.starts_with("path") ? ":" : ";";
    if (Old.empty() || Operation.starts_with("string"))
      Separator = "";
    std::string New = Value.str();
    if (Operation.ends_with("append"))
      New = (Old + Separator + Value).str();
    else if (Operation.ends_with("prepend"))
      New = (Value + Separator + Old).str();
    else if (Operation == "reset")
      New = Inherited ? Inherited : "";
    Variables.push_back((Name + "=" + New).str());
  }
}

struct Listed {
  SuiteTest Test;
  bool Disabled = false;
  Strings Sets;
  Strings Needs;
};

Expected<Listed> readTest(const json::Object &Fields,
                          const std::string &BuildFolder) {
  StringMap<const json::Value *> Properties;
  if (const json::Array *All = Fields.getArray("properties"))
    for (const json::Value &Next : *All)
      if (const json::Object *Pair = Next.getAsObject())
        Properties[Pair->getString("name").value_or("")] = Pair->get("value");
  auto List = [&](StringRef Name) {
    return stringsOf(Properties.lookup(Name));
  };
  auto Value = [&](StringRef Name) {
    const json::Value *Own = Properties.lookup(Name);
    return Own ? *Own : json::Value(nullptr);
  };

  Listed Made{
      {Fields.getString("name").value_or("").str(),
       {stringsOf(Fields.get("command")),
        Value("WORKING_DIRECTORY").getAsString().value_or(BuildFolder).str(),
        List("ENVIRONMENT")}},
      Value("DISABLED") == true,
      List("FIXTURES_SETUP"),
      List("FIXTURES_REQUIRED")};
  SuiteTest &Test = Made.Test;
  append_range(Made.Needs, List("FIXTURES_CLEANUP"));
  modifyVariables(List("ENVIRONMENT_MODIFICATION"), Test.Command.Variables);
  Test.MustFail = Value("WILL_FAIL") == true;
  Test.SkipStatus = Value("SKIP_RETURN_CODE").getAsInteger();
  Test.Seconds = Value("TIMEOUT").getAsNumber().value_or(0);
  for (auto [Name, Patterns] :
       {std::pair("PASS_REGULAR_EXPRESSION", &Test.PassPatterns),
        std::pair("FAIL_REGULAR_EXPRESSION", &Test.FailPatterns),
        std::pair("SKIP_REGULAR_EXPRESSION", &Test.SkipPatterns)})
    for (const std::string &Pattern : List(Name))
      if (!Patterns->emplace_back(std::make_shared<Regex>(asPosix(Pattern)))
               ->isValid())
        return createStringError("--ctest: cannot read the pattern '" +
                                 Pattern + "' of the test '" + Test.Name + "'");
  file_magic Kind;
  Test.Command.Direct = !Test.Command.Words.empty() &&
                        isWithin(Test.Command.Words[0], BuildFolder) &&
                        !identify_magic(Test.Command.Words[0], Kind) &&
                        (Kind == file_magic::elf_executable ||
                         Kind == file_magic::elf_shared_object);
  return Made;
}

/// Each run starts in a fresh copy, so it sets up its own fixtures.
void addFixtures(const Listed &For, ArrayRef<Listed> All,
                 std::vector<const Listed *> &Seen,
                 std::vector<Launch> &Before) {
  for (const std::string &Fixture : For.Needs)
    for (const Listed &Other : All)
      if (!Other.Disabled && is_contained(Other.Sets, Fixture) &&
          !Other.Test.Command.Words.empty() && !is_contained(Seen, &Other)) {
        Seen.push_back(&Other);
        addFixtures(Other, All, Seen, Before);
        Before.push_back(Other.Test.Command);
      }
}

} // namespace

Expected<Suite> listCTests(const std::string &CTest,
                           const std::string &BuildFolder, WorkerPool &Workers,
                           const Deadline &Limit) {
  // CTest writes a log even now, so it runs in a copy, and names that.
  Launch Show{
      {"/bin/sh", "-c", "pwd -P && exec \"$0\" --show-only=json-v1", CTest},
      BuildFolder};
  Expected<std::string> Output = outputIn(Workers, Show, Limit);
  if (!Output)
    return Output.takeError();
  auto [Copy, Rest] = StringRef(*Output).split('\n');
  Copy.consume_back(BuildFolder);
  std::string Text =
      replaceAll(Rest.slice(Rest.find('{'), Rest.rfind('}') + 1), Copy, "");
  Expected<json::Value> Report = json::parse(Text);
  if (!Report)
    return createStringError("--ctest: cannot read CTest's list: " +
                             toString(Report.takeError()));

  std::vector<Listed> All;
  const json::Object *Top = Report->getAsObject();
  if (const json::Array *Tests = Top ? Top->getArray("tests") : nullptr)
    for (const json::Value &Next : *Tests)
      if (Next.getAsObject())
        if (Error Problem = readTest(*Next.getAsObject(), BuildFolder)
                                .moveInto(All.emplace_back()))
          return Problem;
  Suite Tests;
  for (const Listed &Next : All) {
    std::vector<const Listed *> Seen{&Next};
    if (!Next.Disabled)
      addFixtures(Next, All, Seen,
                  Tests.emplace_back(Next.Test).Command.Before);
  }
  return Tests;
}

} // namespace relrepair

// Lists the tests of a GoogleTest executable.
#include "relrepair/Oracles/Suite.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace relrepair {
namespace {

bool isDisabled(StringRef Name) {
  return Name.starts_with("DISABLED_") || Name.contains("/DISABLED_");
}

/// The program may print anything else around the list.
std::vector<std::string> parseListing(StringRef Listing) {
  std::vector<std::string> Names;
  StringRef Group;
  for (StringRef Line : split(Listing, '\n')) {
    bool IsTest = Line.consume_front("  ");
    StringRef Name = Line.split("  #").first.rtrim();
    if (Name.empty() || Name.contains(' ') || (!IsTest && !Name.ends_with(".")))
      Group = "";
    else if (!IsTest)
      Group = Name;
    else if (!Group.empty() && !isDisabled(Group) && !isDisabled(Name))
      Names.push_back((Group + Name).str());
  }
  return Names;
}

} // namespace

Expected<std::vector<Suite>> listGoogleTests(const std::string &Executable,
                                             ArrayRef<Launch> Places,
                                             WorkerPool &Workers,
                                             const Deadline &Limit) {
  auto With = [&](Launch Place, ArrayRef<std::string> Flags) {
    Place.Words = {Executable, "--gtest_color=no"};
    append_range(Place.Words, Flags);
    Place.Direct = true;
    return Place;
  };
  // A constructor may need a data file, and so the right folder.
  Expected<std::string> Listing = std::string();
  while (true) {
    consumeError(Listing.takeError());
    Listing = outputIn(Workers, With(Places[0], {"--gtest_list_tests"}), Limit);
    if (Listing || Places.size() == 1)
      break;
    Places = Places.drop_front();
  }
  if (!Listing)
    return Listing.takeError();
  std::vector<std::string> Names = parseListing(*Listing);
  if (Names.empty())
    return createStringError("--gtest: '" + Executable +
                             "' lists no GoogleTest test");

  // The exit status alone would let a test pass by calling exit(0). A program
  // with a printer of its own is asked for its XML report.
  bool Announces =
      StringRef(
          expectedToOptional(
              outputIn(Workers, With(Places[0], {"--gtest_filter=-*"}), Limit))
              .value_or(""))
          .contains("[==========]");
  std::vector<Suite> Ways;
  for (const Launch &Place : Places) {
    Suite &Tests = Ways.emplace_back();
    for (const std::string &Name : Names) {
      SuiteTest &Test = Tests.emplace_back(
          SuiteTest{Name, With(Place, {"--gtest_filter=" + Name})});
      Test.PassText =
          Announces ? "[  PASSED  ] 1 test." : "result=\"completed\"";
      Test.SkipText = Announces ? "[  SKIPPED ] 1 test" : "result=\"skipped\"";
      if (!Announces)
        Test.Command.Words.emplace_back("--gtest_output=xml:/dev/fd/1");
    }
  }
  return Ways;
}

} // namespace relrepair

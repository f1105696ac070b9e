#include "GoogleTestOutput.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace relrepair {
namespace {

bool isDisabled(StringRef Name) {
  return Name.starts_with("DISABLED_") || Name.contains("/DISABLED_");
}

/// Takes the next tag from \p Xml, without its angle brackets; "" at the end.
/// GoogleTest escapes those brackets everywhere but in CDATA sections. A strict
/// parser would refuse the bytes that a failure's message may hold.
StringRef takeTag(StringRef &Xml) {
  Xml = Xml.split('<').second;
  while (Xml.starts_with("![CDATA["))
    Xml = Xml.split("]]>").second.split('<').second;
  auto [Tag, Rest] = Xml.split('>');
  Xml = Rest;
  return Tag;
}

std::string attributeOf(StringRef Tag, StringRef Name) {
  std::string Value =
      Tag.split((" " + Name + "=\"").str()).second.split('"').first.str();
  for (auto [Entity, Letter] :
       {std::pair("&lt;", "<"), std::pair("&gt;", ">"),
        std::pair("&quot;", "\""), std::pair("&apos;", "'"),
        std::pair("&#x09;", "\t"), std::pair("&#x0A;", "\n"),
        std::pair("&#x0D;", "\r"), std::pair("&amp;", "&")})
    Value = replaceAll(Value, Entity, Letter);
  return Value;
}

} // namespace

std::optional<std::vector<GoogleTestCase>> readXmlReport(StringRef Xml) {
  std::vector<GoogleTestCase> Cases;
  std::string SuiteName;
  while (!Xml.empty()) {
    const StringRef Tag = takeTag(Xml);
    const StringRef Element = Tag.split(' ').first;
    if (Element == "/testsuites")
      return Cases;
    if (Element == "testsuite")
      SuiteName = attributeOf(Tag, "name");
    if (Element == "failure" && !Cases.empty())
      Cases.back().Verdict = TestVerdict::Failed;
    if (Element != "testcase")
      continue;
    const std::string Name = attributeOf(Tag, "name");
    if (isDisabled(SuiteName) || isDisabled(Name))
      continue;
    GoogleTestCase &Case = Cases.emplace_back();
    if (!Name.empty())
      Case.Name = (SuiteName + ".").append(Name);
    if (attributeOf(Tag, "result") == "skipped" ||
        attributeOf(Tag, "status") == "notrun")
      Case.Verdict = TestVerdict::Skipped;
  }
  return std::nullopt;
}

std::vector<GoogleTestCase> readConsoleListing(StringRef Output) {
  std::vector<GoogleTestCase> Cases;
  StringRef SuiteName;
  for (StringRef Line : split(Output, '\n')) {
    const bool IsTest = Line.consume_front("  ");
    const StringRef Name = Line.split("  #").first.rtrim();
    // A banner without a line end may stand before a suite's name.
    if (!IsTest)
      SuiteName = Name.ends_with(".") ? Name.substr(Name.rfind(' ') + 1) : "";
    else if (Name.empty() || Name.contains(' '))
      SuiteName = "";
    else if (!SuiteName.empty() && !isDisabled(SuiteName) && !isDisabled(Name))
      Cases.push_back({(SuiteName + Name).str()});
  }
  return Cases;
}

std::vector<GoogleTestCase> readConsoleProgress(StringRef Output) {
  std::vector<GoogleTestCase> Cases;
  for (StringRef Line : split(Output, '\n')) {
    if (StringRef Name = Line.split("[ RUN      ] ").second; !Name.empty())
      Cases.push_back({Name.str(), TestVerdict::NotRun});
    if (Cases.empty() || Cases.back().Verdict != TestVerdict::NotRun)
      continue;
    for (auto [Label, Verdict] :
         {std::pair("[       OK ] ", TestVerdict::Passed),
          std::pair("[  FAILED  ] ", TestVerdict::Failed),
          std::pair("[  SKIPPED ] ", TestVerdict::Skipped)})
      if (Line.split(Label).second.starts_with(Cases.back().Name))
        Cases.back().Verdict = Verdict;
  }
  return Cases;
}

} // namespace relrepair

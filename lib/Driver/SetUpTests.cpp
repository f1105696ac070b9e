#include "Setup.h"
#include "relrepair/Oracles/TestOracle.h"

using namespace llvm;

namespace relrepair {
namespace {

InputClues cluesIn(const SyntaxTree &Tree) {
  InputClues Clues;
  for (const Node &Code : Tree.Nodes) {
    if (Code.is(NodeKind::String))
      Clues.Strings.push_back(Code.Text.trim('"').str());
    if (!Code.Value || !Code.Parent ||
        !(Code.Parent->isComparison() || Code.Part == Role::CaseValue))
      continue;
    if (Code.is(NodeKind::Character))
      Clues.Characters += static_cast<char>(*Code.Value);
    else if (*Code.Value == static_cast<int>(*Code.Value) &&
             !is_contained(Clues.Numbers, *Code.Value))
      Clues.Numbers.push_back(*Code.Value);
  }
  return Clues;
}

Expected<std::vector<Test>> testsIn(StringRef Folder, const Options &Given) {
  Expected<std::vector<Test>> Tests = readTests(Folder);
  if (Tests && Given.Match != MatchMode::Exact)
    for_each(*Tests, useUnixLines);
  return Tests;
}

} // namespace

Error setUpTests(Session &Into, const Options &Given, const SyntaxTree &Tree,
                 const Deadline &Limit) {
  Expected<OutputMatcher> Matcher =
      OutputMatcher::create(Given.Match, Given.Extract, Given.Tolerance);
  if (!Matcher)
    return Matcher.takeError();
  std::vector<Test> Tests;
  if (!Given.Tests.empty()) {
    if (Error Problem = testsIn(Given.Tests, Given).moveInto(Tests))
      return Problem;
    if (Error Problem = filterTests(Tests, Given.TestFilter))
      return Problem;
  }
  append_range(Tests, Given.MoreTests);
  TestExtras Extras{.Clues = Given.UsesConstants ? cluesIn(Tree) : InputClues(),
                    .Agreed = Given.AgreedAnswers,
                    .GivesHints = !Given.compares()};
  if (!Given.Generator.empty())
    if (Error Problem = generateInputs({Given.Generator, Given.CommandFolder},
                                       Given.Seed, Limit)
                            .moveInto(Extras.Generated))
      return Problem;
  if (!Given.Checker.empty())
    Extras.Checker.emplace(UserCommand{Given.Checker, Given.CommandFolder},
                           *Into.Temporary);
  Into.Judge = makeTestOracle(std::move(Tests), std::move(*Matcher),
                              Into.Reference.get(), Given.Seed,
                              Given.Allowed.OutputBytes, std::move(Extras));
  if (Given.HeldOut.empty())
    return Error::success();
  Expected<std::vector<Test>> HeldOut = testsIn(Given.HeldOut, Given);
  if (!HeldOut)
    return HeldOut.takeError();
  return statesOf(*HeldOut, Into.Reference.get(), Limit, Given.Checker.empty())
      .moveInto(Into.HeldOut);
}

} // namespace relrepair

// An evaluator that builds nothing. A program is a row of letters, each edit
// makes one of them a capital, and a function says what such a program does.
#ifndef RELREPAIR_TEST_SUPPORT_FAKEEVALUATOR_H
#define RELREPAIR_TEST_SUPPORT_FAKEEVALUATOR_H

#include "relrepair/Search/Pool.h"

namespace relrepair::testing {

/// Gets the capitals of a program, such as "AC", and a state's number. A run
/// whose steps exceed its budget is cut short by the fake.
using Behaviour = std::function<Observation(llvm::StringRef, StateId)>;

/// Each program passes the states whose digits its entry lists. A program that
/// has no entry passes none.
Behaviour passing(std::map<std::string, std::string> Domains);

class FakeEvaluator : public Evaluator {
public:
  /// Edit A costs 1, B costs 2, and so on.
  FakeEvaluator(unsigned EditCount, unsigned StateCount, Behaviour InSearch);

  std::unique_ptr<LoadedProgram> load(const Patch &Changes) override;
  std::optional<CheckResult> check(const Check &Request) override;
  void expect(const Patch &, Rigor) override {}
  std::optional<RedrawnStates> redraw(llvm::ArrayRef<Patch> Programs,
                                      llvm::ArrayRef<State> Current,
                                      uint64_t Budget) override;
  void setDeadline(const Deadline &) override {}
  double work() const override { return Work; }

  std::string capitalsOf(const Patch &Changes) const;
  /// The steps, as in "A BC".
  std::string pathOf(const Confirmation &Found) const;
  /// The program with these capitals, measured as the search would.
  Version version(llvm::StringRef Capitals);
  /// Runs the whole pipeline.
  SearchResult search();
  static std::vector<State> states(unsigned Count);

  Program Original;
  StateSpace Space;
  SearchOptions Options;
  Tally Tried;
  const SearchContext Context{*this, Options, Space, Tried};

  Behaviour InSearch;
  /// What checks see instead, where that differs.
  std::map<Rigor, Behaviour> InChecks;
  /// The project runner's verdicts on tests that are no states, by program.
  std::map<std::string, std::map<std::string, bool>> OtherTests;
  /// If set, how many states a program draws.
  std::function<unsigned(llvm::StringRef)> DrawnStates;
  /// The programs that the search has run, in order and each once.
  std::vector<std::string> Screened;
  double Work = 0;

private:
  std::shared_ptr<EditCatalog> Catalog;
};

} // namespace relrepair::testing

#endif

// Starts a task: profiles its program, and lists its candidates.
#ifndef RELREPAIR_LIB_SEARCH_SCHEDULER_LISTING_H
#define RELREPAIR_LIB_SEARCH_SCHEDULER_LISTING_H

#include "Agenda.h"

namespace relrepair {

class Lister {
public:
  /// The task for a large program's following window goes to \p Tasks.
  Lister(const SearchContext &Context, Agenda &Tasks)
      : Context(Context), Tuning(Context.Tuning), Tasks(Tasks) {}

  /// Announces the schema that start() will need. Gives true if it is worth
  /// doing other work while that is built.
  bool announce(const Task &Work);
  /// \p Gainers are the programs whose last edits a task may share. Gives false
  /// if there are no candidates.
  bool start(Task &Work, llvm::ArrayRef<SearchNode> Gainers);

private:
  std::shared_ptr<Profile> profileOf(const Version &Of);
  std::vector<EditId> offerWhole(Task &Work, Tier Wanted);
  std::vector<EditId> offerWindow(Task &Work, Tier Wanted,
                                  llvm::ArrayRef<SearchNode> Gainers);
  void setEffort(Task &Work) const;

  const SearchContext &Context;
  const Policy &Tuning;
  Agenda &Tasks;
  llvm::DenseMap<const Version *, std::weak_ptr<Profile>> Profiles;
  /// The original's and the latest ones, where they will be needed again.
  std::deque<std::shared_ptr<Profile>> KeptProfiles;
};

} // namespace relrepair

#endif

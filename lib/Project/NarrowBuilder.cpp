// Builds only some programs for the search, and all of them natively.
#include "relrepair/Project/Builder.h"

namespace relrepair {
namespace {

class NarrowBuilder : public ProjectBuilder {
public:
  NarrowBuilder(std::unique_ptr<ProjectBuilder> Searched,
                std::unique_ptr<ProjectBuilder> Whole)
      : Searched(std::move(Searched)), Whole(std::move(Whole)) {}

  llvm::Expected<std::shared_ptr<const Artifacts>>
  build(const Program &Files, BuildKind Kind, unsigned SiteCount,
        const Deadline &Limit) override {
    return (Kind == BuildKind::Native ? Whole : Searched)
        ->build(Files, Kind, SiteCount, Limit);
  }
  std::string warning() const override { return Whole->warning(); }

private:
  std::unique_ptr<ProjectBuilder> Searched, Whole;
};

} // namespace

std::unique_ptr<ProjectBuilder>
makeNarrowBuilder(std::unique_ptr<ProjectBuilder> Searched,
                  std::unique_ptr<ProjectBuilder> Whole) {
  return std::make_unique<NarrowBuilder>(std::move(Searched), std::move(Whole));
}

} // namespace relrepair

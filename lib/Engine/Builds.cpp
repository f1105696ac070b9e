// The executor's builds and their cache.
#include "Executor.h"
#include "spdlog/spdlog.h"

using namespace llvm;

namespace relrepair {

using namespace tuning;

void Executor::countBuild(const Program &Files) {
  Work += Original->IsCxx ? PerCxxBuild : PerBuild;
  for (const SourceFile &File : Files)
    Work += PerSourceByte * static_cast<double>(File.Text.size());
}

void Executor::expectSchema(const Program &Files, unsigned SiteCount) {
  if (ExpectedSchemas.insert(hashOf(Files)).second)
    countBuild(Files);
  Tools.buildInBackground(Files, BuildKind::Quick, SiteCount);
}

Expected<std::shared_ptr<WorkerPool>>
Executor::build(const Program &Files, BuildKind Kind, unsigned SiteCount) {
  if (Options.Builder) {
    const Stopwatch Began;
    auto Built = Options.Builder->build(
        Files, Found.SchemaProblem.empty() ? Kind : BuildKind::Native,
        SiteCount, Limit);
    Work += Began.seconds();
    if (!Built)
      return Built.takeError();
    return std::make_shared<WorkerPool>(
        *Options.Project, std::move(*Built),
        WorkerPool::Setup{.Jobs = Options.Jobs,
                          .Allowed = Options.Allowed,
                          .Slowdown = Slowdowns[static_cast<unsigned>(Kind)]},
        Temporary);
  }
  if (ExpectedSchemas.erase(hashOf(Files)) == 0)
    countBuild(Files);
  Expected<std::string> Path = Tools.build(Files, Kind, SiteCount);
  if (!Path)
    return Path.takeError();
  // The sanitizer's constructors are among a project's, and can run only once.
  bool InPlace =
      Kind == BuildKind::Sanitized
          ? !Tools.recipe().UsesProjectObjects
          : Kind != BuildKind::Native && Options.Kind == EngineKind::Schema;
  WorkerPool::Setup Setup{Options.Jobs, InPlace,
                          Kind == BuildKind::Sanitized || SiteCount > 0,
                          Options.Allowed};
  return std::make_shared<WorkerPool>(*Path, Setup, Temporary);
}

void Executor::keep(CacheKey Key, std::shared_ptr<WorkerPool> Workers) {
  Cache.emplace_front(Key, std::move(Workers));
  if (Cache.size() > (Options.Builder ? KeptProjectBuilds : KeptBuilds))
    Cache.pop_back();
}

Error Executor::buildOriginal(BuildKind Kind) {
  Expected<std::shared_ptr<WorkerPool>> Workers = build(Original->Files, Kind);
  if (!Workers)
    return Workers.takeError();
  keep({fingerprintOf(Original->Files), Kind}, *Workers);
  return Error::success();
}

Executable Executor::cached(const Patch &Changes, BuildKind Kind) {
  Program Files = applyPatch(Original->Files, Changes);
  CacheKey Key(fingerprintOf(Files), Kind);
  auto Known =
      find_if(Cache, [&](const auto &Entry) { return Entry.first == Key; });
  if (Known != Cache.end()) {
    Cache.splice(Cache.begin(), Cache, Known);
    return {Cache.front().second, Changes};
  }
  std::shared_ptr<WorkerPool> Workers;
  if (Limit.passed())
    return {};
  if (Error Problem = build(Files, Kind).moveInto(Workers))
    spdlog::debug("a candidate does not build: {}",
                  toString(std::move(Problem)));
  // A program whose build the deadline has stopped may yet build.
  if (Workers || !Limit.passed())
    keep(Key, Workers);
  return {Workers, Changes};
}

void Executor::buildInBackground(const Patch &Changes, BuildKind Kind) {
  Program Files = applyPatch(Original->Files, Changes);
  if (!is_contained(make_first_range(Cache),
                    CacheKey(fingerprintOf(Files), Kind)))
    Tools.buildInBackground(Files, Kind);
}

BuildKind Executor::kindFor(const Patch &Changes, Rigor Level) const {
  if (Level == Rigor::Native || !Found.SchemaProblem.empty())
    return BuildKind::Native;
  if (Level == Rigor::Sanitized)
    return BuildKind::Sanitized;
  // The original's first build has no schema either, and is at hand.
  return Changes.empty() || (Level == Rigor::Screened &&
                             Options.Kind == EngineKind::Schema)
             ? BuildKind::Quick
             : BuildKind::Plain;
}

} // namespace relrepair

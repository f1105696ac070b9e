#include "Support/Project.h"
#include "llvm/Support/JSON.h"
#include "llvm/Support/Path.h"
#include <filesystem>

namespace relrepair::testing {

/// Far above what any test needs, so that a slow machine changes no result.
constexpr int TimeLimit = 400;

void Project::copyInput(llvm::StringRef Name) const {
  std::filesystem::copy(RELREPAIR_INPUTS "/" + Name.str(), path(""),
                        std::filesystem::copy_options::recursive);
}

Options Project::withSpec(llvm::StringRef Name, llvm::StringRef Source,
                          llvm::StringRef Body) const {
  return {.Files = {write(Name, Source)},
          .Spec = write("spec.h",
                        ("#include <relrepair/spec.h>\nRR_SPEC(only) {\n" +
                         Body + "\n}\n")
                            .str()),
          .TimeLimit = TimeLimit};
}

Options Project::withTests(llvm::StringRef Name, llvm::StringRef Source,
                           const Cases &Tests) const {
  for (auto [Index, Test] : llvm::enumerate(Tests)) {
    write("tests/" + std::to_string(Index) + ".in", Test.first);
    write("tests/" + std::to_string(Index) + ".out", Test.second);
  }
  return {.Files = {write(Name, Source)},
          .Tests = path("tests"),
          .TimeLimit = TimeLimit};
}

Finished Project::repair(Words Arguments) const {
  Arguments.insert(
      Arguments.begin(),
      {"clang-relrepair", "--time-limit=" + std::to_string(TimeLimit)});
  return execute(std::move(Arguments));
}

void Project::buildWithCMake(Words Configuration) const {
  Configuration.insert(
      Configuration.begin(),
      {"cmake", "-Bbuild", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON"});
  for (const Words &Command : {Configuration, {"cmake", "--build", "build"}}) {
    Finished Done = execute(Command);
    ASSERT_EQ(Done.Status, 0) << Done.Out << Done.Err;
  }
}

Options inputOptions(llvm::StringRef Source, llvm::StringRef Spec) {
  std::string Path = RELREPAIR_INPUTS "/" + Source.str();
  return {.Files = {Path},
          .Spec = (llvm::sys::path::parent_path(Path) + "/" + Spec).str(),
          .TimeLimit = TimeLimit};
}

std::string patchedText(const Result &Found, unsigned File) {
  return applyPatch(Found.Original, Found.changes())[File].Text;
}

std::vector<unsigned> pathOf(const Result &Found) {
  std::vector<unsigned> Counts;
  Counts.reserve(Found.Steps.size());
  for (const ReportedStep &Step : Found.Steps)
    Counts.push_back(Step.Counts.N0 + Step.Counts.N1);
  return Counts;
}

EditCatalog catalogOf(const Session &Open, std::vector<Mismatch> Printed) {
  return {Open.Runs->load({}), searchOptionsFor({}, Open).Sources,
          std::move(Printed)};
}

Domain baseDomain(const Options &Given) {
  auto Open = orDie(Session::open(Given, Deadline()));
  const std::vector<State> &States = Open->Runs->space().States;
  return Open->Runs->check({{}, States, Domain(States.size(), true), 100000})
      .value_or(CheckResult())
      .Passing;
}

static bool covers(const llvm::json::Value &Actual,
                   const llvm::json::Value &Wanted) {
  if (const llvm::json::Object *Fields = Actual.getAsObject();
      Fields && Wanted.getAsObject())
    return llvm::all_of(*Wanted.getAsObject(), [&](const auto &Field) {
      return Fields->get(Field.first) &&
             covers(*Fields->get(Field.first), Field.second);
    });
  if (Actual.getAsArray() && Wanted.getAsArray())
    return std::ranges::equal(*Actual.getAsArray(), *Wanted.getAsArray(),
                              covers);
  return Actual == Wanted;
}

::testing::AssertionResult hasFields(llvm::StringRef Actual,
                                     llvm::StringRef Wanted) {
  auto Parsed = llvm::expectedToOptional(llvm::json::parse(Actual));
  if (Parsed && covers(*Parsed, orDie(llvm::json::parse(Wanted))))
    return ::testing::AssertionSuccess();
  return ::testing::AssertionFailure()
         << "not all of " << Wanted.str() << " is in:\n"
         << Actual.str();
}

::testing::AssertionResult contains(llvm::StringRef Text,
                                    llvm::StringRef Part) {
  if (Text.contains(Part))
    return ::testing::AssertionSuccess();
  return ::testing::AssertionFailure() << "no '" << Part.str() << "' in:\n"
                                       << Text.str();
}

} // namespace relrepair::testing

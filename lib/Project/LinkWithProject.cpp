// Links a spec's or a test's program with the rest of its project.
#include "Archive.h"
#include "relrepair/Project/Builder.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/BinaryFormat/Magic.h"
#include "llvm/Object/ObjectFile.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace relrepair {
namespace {

bool definesMain(const std::string &Object) {
  auto File = expectedToOptional(object::ObjectFile::createObjectFile(Object));
  return File &&
         any_of(File->getBinary()->symbols(),
                [](const object::SymbolRef &Symbol) {
                  return expectedToOptional(Symbol.getName()) == "main" &&
                         expectedToOptional(Symbol.getType()) ==
                             object::SymbolRef::ST_Function;
                });
}

bool isObject(const std::string &Path) {
  file_magic Kind;
  return !identify_magic(Path, Kind) && Kind == file_magic::elf_relocatable;
}

bool mentions(const LinkStep &Step, StringRef Part) {
  return any_of(Step.Words, [&](const LinkStep::Word &Next) {
    return sys::path::filename(Next.Text).contains(Part);
  });
}

/// The others are for another kind of output, or are the tool's to choose.
bool isKept(StringRef Flag) {
  return Flag.starts_with("-l") || Flag.starts_with("-L") ||
         Flag == "-pthread" || Flag.starts_with("-fopenmp") ||
         Flag.starts_with("-stdlib") || Flag == "-rdynamic" ||
         Flag.starts_with("-Wl,--wrap=") || Flag.contains("whole-archive") ||
         Flag.starts_with("-Wl,-B");
}

class ProjectLinker {
public:
  ProjectLinker(BuildRecipe &Recipe, const BuildGraph &Graph,
                const Program &Files, ArrayRef<std::string> ExtraFlags,
                Scratch &Temporary, const Deadline &Limit)
      : Recipe(Recipe), Graph(Graph), Files(Files), ExtraFlags(ExtraFlags),
        Temporary(Temporary), Limit(Limit) {}

  Error fromSteps(bool NeedsMain, StringRef Executable);
  Error fromDatabase(bool NeedsMain);

private:
  Expected<const LinkStep *> chooseTarget(bool NeedsMain, StringRef Executable);
  void adopt(const Affected &Parts);
  Error flatten(const LinkStep &Step, bool OnDemand);
  Error addOnDemand(ArrayRef<std::string> Objects);
  void addRuntimesFor(ArrayRef<std::string> Words);

  BuildRecipe &Recipe;
  const BuildGraph &Graph;
  const Program &Files;
  ArrayRef<std::string> ExtraFlags;
  Scratch &Temporary;
  const Deadline &Limit;
  /// The objects and libraries that the tool's own objects replace.
  StringSet<> Replaced;
  StringSet<> Flattened;
  std::vector<std::string> Inputs;
};

Expected<const LinkStep *> ProjectLinker::chooseTarget(bool NeedsMain,
                                                       StringRef Executable) {
  if (!Executable.empty()) {
    if (const LinkStep *Named = Graph.stepFor(resolvePath(Executable)))
      return Named;
    return createStringError("--program: the build makes no '" + Executable +
                             "'");
  }
  Expected<Affected> Readers = Graph.affectedUnits({Files[0]}, {});
  if (!Readers)
    return Readers.takeError();
  auto Holds = [&](const LinkStep *Step) {
    return any_of(Step->Words, [&](const LinkStep::Word &Next) {
      return any_of(Readers->Units, [&](const CompileCommand &Unit) {
        return Unit.Object == Next.File && Unit.File == Readers->Units[0].File;
      });
    });
  };
  // Programs, which know all their libraries; and before the tests, the others.
  std::vector<const LinkStep *> Ranks[3];
  for (const LinkStep &Step : Graph.steps()) {
    if (!sys::fs::exists(Step.Output) || none_of(Graph.closureOf(&Step), Holds))
      continue;
    bool IsTest = mentions(Step, "gtest") || mentions(Step, "Catch2");
    if (Step.Makes == LinkStep::Executable)
      Ranks[IsTest].push_back(&Step);
    else if (!NeedsMain)
      Ranks[2].push_back(&Step);
  }
  for (const std::vector<const LinkStep *> &Equals : Ranks) {
    if (Equals.size() > 1 && NeedsMain)
      return createStringError("both '" + Equals[0]->Output + "' and '" +
                               Equals[1]->Output + "' are built from '" +
                               Files[0].Path + "'; choose with --program");
    if (!Equals.empty())
      return Equals[0];
  }
  return createStringError("nothing that has been built in '" +
                           Graph.database().Folder + "' is made from '" +
                           Files[0].Path + "'; build the project first");
}

/// The named files keep their units, now with the flags of this target.
void ProjectLinker::adopt(const Affected &Parts) {
  for (const CompileCommand &Unit : Parts.Units) {
    auto Own = find_if(Recipe.Units, [&](const CompileCommand &Named) {
      return Named.Path == Unit.Path ||
             (Named.File == Unit.File && Unit.File != CompileCommand::NoFile);
    });
    if (Own == Recipe.Units.end())
      Recipe.Units.push_back(Unit);
    else
      *Own = Unit;
    Replaced.insert(Unit.Object);
  }
  for (const LinkStep &Step : Parts.Steps)
    Replaced.insert(Step.Output);
  Recipe.UsesProjectObjects = true;
}

Error ProjectLinker::addOnDemand(ArrayRef<std::string> Objects) {
  if (Objects.empty())
    return Error::success();
  Inputs.push_back(Temporary.newPath("project.a"));
  return writeThinArchive("ar", Inputs.back(), Objects, Limit);
}

void ProjectLinker::addRuntimesFor(ArrayRef<std::string> Words) {
  for (StringRef Word : Words) {
    const char *Library = nullptr;
    if (Word == "--coverage" || Word == "-fprofile-arcs")
      Library = "-lgcov";
    else if (Word == Words[0] && sys::path::filename(Word).contains("++"))
      Library = "-lstdc++";
    if (Library && !is_contained(Recipe.LinkFlags, Library))
      Recipe.LinkFlags.emplace_back(Library);
  }
}

/// An affected library is taken apart, so that the tool's objects replace its.
Error ProjectLinker::flatten(const LinkStep &Step, bool OnDemand) {
  if (!Flattened.insert(Step.Output).second)
    return Error::success();
  std::vector<std::string> Members;
  std::vector<std::string> Words{Step.Tool};
  for (const LinkStep::Word &Next : Step.Words) {
    const LinkStep *Inner = Graph.stepFor(Next.File);
    Words.push_back(Next.Text);
    if (Inner && Replaced.contains(Next.File)) {
      // A shared library's constructors run before those of its user.
      std::vector<std::string> Outer = std::exchange(Inputs, {});
      if (Error Problem = flatten(*Inner, Inner->Makes == LinkStep::Archive))
        return Problem;
      Inputs.insert(Inner->Makes == LinkStep::Shared ? Inputs.end()
                                                     : Inputs.begin(),
                    Outer.begin(), Outer.end());
    } else if (OnDemand && Next.File.ends_with(".o") &&
               !Replaced.contains(Next.File)) {
      Members.push_back(Next.File);
    } else if (!Next.File.empty()) {
      Inputs.push_back(Next.File);
    } else if (StringRef Folder = Next.Text; Folder.consume_front("-L")) {
      Inputs.push_back("-L" + resolvePath(Folder, Step.Directory));
    } else if (isKept(Next.Text)) {
      Inputs.push_back(Next.Text);
    }
  }
  addRuntimesFor(Words);
  return addOnDemand(Members);
}

Error ProjectLinker::fromSteps(bool NeedsMain, StringRef Executable) {
  Expected<const LinkStep *> Target = chooseTarget(NeedsMain, Executable);
  if (!Target)
    return Target.takeError();
  Expected<Affected> Parts = Graph.affectedIn(*Target, Files, ExtraFlags);
  if (!Parts)
    return Parts.takeError();
  adopt(*Parts);
  if (Error Problem = flatten(**Target, !NeedsMain))
    return Problem;
  Inputs.insert(Inputs.begin(), "-Wl,--start-group");
  Inputs.emplace_back("-Wl,--end-group");
  Recipe.LinkFlags.insert(Recipe.LinkFlags.begin(), Inputs.begin(),
                          Inputs.end());
  return Error::success();
}

/// With no link steps to go by, every other unit is there on demand.
Error ProjectLinker::fromDatabase(bool NeedsMain) {
  Expected<Affected> Parts = Graph.affectedUnits(Files, ExtraFlags);
  if (!Parts)
    return Parts.takeError();
  std::vector<std::string> Members;
  std::vector<std::pair<CompileCommand, std::string>> Mains;
  std::vector<CompileCommand> Readers = std::exchange(Parts->Units, {});
  StringSet<> Seen;
  for (const DatabaseEntry &Entry : Graph.database().Entries) {
    if (!Seen.insert(Entry.Path).second)
      continue;
    auto Reader = find_if(Readers, [&](const CompileCommand &Unit) {
      return Unit.Path == Entry.Path;
    });
    CompileCommand Unit =
        Reader == Readers.end() ? commandOf(Entry, ExtraFlags) : *Reader;
    // Such builds often keep no objects, or do not know when one is stale.
    std::string Object = Entry.Object;
    if (!isObject(Object) || Parts->Outdated.contains(Object))
      if (Error Problem = compileNatively(
              Unit, Object = Temporary.newPath("unit.o"), {}, Limit))
        return Problem;
    addRuntimesFor(Entry.Words);
    if (Unit.File != CompileCommand::NoFile)
      NeedsMain &= !definesMain(Object);
    if (Unit.File == CompileCommand::NoFile && definesMain(Object))
      Mains.emplace_back(Unit, Object);
    else if (Unit.Reads.empty())
      Members.push_back(Object);
    else
      Parts->Units.push_back(Unit);
  }
  if (NeedsMain && Mains.size() > 1)
    return createStringError("both '" + Mains[0].first.Path + "' and '" +
                             Mains[1].first.Path +
                             "' have a main; name the one to test as a FILE");
  if (NeedsMain && !Mains.empty()) {
    if (Mains[0].first.Reads.empty())
      Inputs.push_back(Mains[0].second);
    else
      Parts->Units.push_back(Mains[0].first);
  }
  adopt(*Parts);
  if (Error Problem = addOnDemand(Members))
    return Problem;
  Recipe.LinkFlags.insert(Recipe.LinkFlags.begin(), Inputs.begin(),
                          Inputs.end());
  return Error::success();
}

} // namespace

Error linkWithProject(BuildRecipe &Recipe, const BuildGraph &Graph,
                      const Program &Files, bool NeedsMain,
                      StringRef Executable, ArrayRef<std::string> ExtraFlags,
                      Scratch &Temporary, const Deadline &Limit) {
  ProjectLinker Own(Recipe, Graph, Files, ExtraFlags, Temporary, Limit);
  return Graph.steps().empty() ? Own.fromDatabase(NeedsMain)
                               : Own.fromSteps(NeedsMain, Executable);
}

} // namespace relrepair

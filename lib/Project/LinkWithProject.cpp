// Links the worker for a spec or a folder of tests with the rest of its
// project.
//
// The worker is one executable. So a library that holds an affected unit is
// flattened: its objects and flags become part of the worker's own link.
#include "Archive.h"
#include "LinkFlags.h"
#include "Native.h"
#include "relrepair/Project/Builder.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/BinaryFormat/Magic.h"
#include "llvm/Object/ObjectFile.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace relrepair {
namespace {

using StepList = std::vector<const LinkStep *>;

/// Whether \p Object defines the symbol \p Name or, if not \p Defined, only
/// refers to it.
bool hasSymbol(const std::string &Object, StringRef Name, bool Defined) {
  auto File = expectedToOptional(object::ObjectFile::createObjectFile(Object));
  return File &&
         any_of(File->getBinary()->symbols(),
                [&](const object::SymbolRef &Symbol) {
                  if (expectedToOptional(Symbol.getName()) != Name)
                    return false;
                  uint32_t Flags =
                      expectedToOptional(Symbol.getFlags()).value_or(0);
                  return (Flags & object::SymbolRef::SF_Global) &&
                         Defined == !(Flags & object::SymbolRef::SF_Undefined);
                });
}

bool isObject(const std::string &Path) {
  file_magic Kind;
  return !identify_magic(Path, Kind) && Kind == file_magic::elf_relocatable;
}

bool isTestProgram(const LinkStep &Step) {
  return any_of(Step.Words, [](const LinkStep::Word &Word) {
    StringRef Name = sys::path::filename(Word.Text);
    return Name.contains("gtest") || Name.contains("Catch2");
  });
}

/// Whether the object of \p Entry needs its own compiler's sanitizer runtime or
/// link-time optimiser, neither of which the tool's link has.
bool needsPlainObject(const DatabaseEntry &Entry) {
  return any_of(Entry.Words, [](StringRef Word) {
    return Word.starts_with("-fsanitize=") || Word.starts_with("-flto");
  });
}

Error compilePlainObject(const DatabaseEntry &Entry, const std::string &Object,
                         const Deadline &Limit) {
  CompileCommand Unit = commandOf(Entry, {});
  append_range(Unit.Words,
               ArrayRef<std::string>{"-fno-sanitize=all", "-fno-lto", "-w"});
  return compileNatively(Unit, Object, {}, Limit);
}

Error cannotReproduce(const LinkStep &Step, const Twine &Reason) {
  return createStringError("cannot link as '" + Step.Output +
                           "' is linked: " + Reason +
                           "; use --ctest, --gtest or --test-command, which "
                           "keep the project's own link");
}

/// The built targets that hold the first of \p Files and suit best. Programs
/// come before libraries, as they name all the libraries that they need, and
/// test programs come after the others.
Expected<StepList> bestTargets(const BuildGraph &Graph, const Program &Files,
                               bool NeedsMain) {
  Expected<Affected> Readers = Graph.affectedUnits({Files[0]}, {});
  if (!Readers)
    return Readers.takeError();
  auto HoldsFile = [&](const LinkStep *Step) {
    return any_of(Step->Words, [&](const LinkStep::Word &Word) {
      return any_of(Readers->Units, [&](const CompileCommand &Unit) {
        return Unit.Object == Word.File && Unit.File == Readers->Units[0].File;
      });
    });
  };
  StepList Programs;
  StepList TestPrograms;
  StepList Libraries;
  for (const LinkStep &Step : Graph.steps()) {
    if (!sys::fs::exists(Step.Output) ||
        none_of(Graph.closureOf(&Step), HoldsFile))
      continue;
    if (Step.Makes == LinkStep::Executable)
      (isTestProgram(Step) ? TestPrograms : Programs).push_back(&Step);
    else if (!NeedsMain)
      Libraries.push_back(&Step);
  }
  if (!Programs.empty())
    return Programs;
  return TestPrograms.empty() ? Libraries : TestPrograms;
}

class ProjectLinker {
public:
  ProjectLinker(BuildRecipe &Recipe, const BuildGraph &Graph,
                const Program &Files, bool NeedsMain,
                ArrayRef<std::string> ExtraFlags, Scratch &Temporary,
                const Deadline &Limit)
      : Recipe(Recipe), Graph(Graph), Files(Files), NeedsMain(NeedsMain),
        ExtraFlags(ExtraFlags), Temporary(Temporary), Limit(Limit) {}

  Error fromSteps(StringRef Executable);
  Error fromDatabase();

private:
  Expected<const LinkStep *> chooseTarget(StringRef Executable);
  Error addUnits(const Affected &Parts);
  Error compilePlainObjects(const LinkStep &Target);
  Error flatten(const LinkStep &Step, bool OnDemand);
  bool refersTo(const LinkStep &Step, StringRef Symbol) const;
  Error checkWrappedSymbols(const LinkStep &Target) const;
  Error addOnDemand(ArrayRef<std::string> Objects);
  void addRuntimesFor(ArrayRef<std::string> Words);

  BuildRecipe &Recipe;
  const BuildGraph &Graph;
  const Program &Files;
  bool NeedsMain;
  ArrayRef<std::string> ExtraFlags;
  Scratch &Temporary;
  const Deadline &Limit;
  /// The objects that the tool compiles itself, and the libraries to flatten.
  StringSet<> Replaced;
  StringSet<> Flattened;
  /// The objects that have been compiled again, by the project's own objects.
  StringMap<std::string> PlainObjects;
  /// The arguments for the tool's link.
  std::vector<std::string> Inputs;
};

Expected<const LinkStep *> ProjectLinker::chooseTarget(StringRef Executable) {
  if (!Executable.empty()) {
    if (const LinkStep *Named = Graph.stepFor(resolvePath(Executable)))
      return Named;
    return createStringError("--program: the build makes no '" + Executable +
                             "'");
  }
  StepList Targets;
  if (Error Problem = bestTargets(Graph, Files, NeedsMain).moveInto(Targets))
    return Problem;
  if (Targets.size() > 1 && NeedsMain)
    return createStringError("both '" + Targets[0]->Output + "' and '" +
                             Targets[1]->Output + "' are built from '" +
                             Files[0].Path + "'; choose with --program");
  if (Targets.empty())
    return createStringError("nothing that has been built in '" +
                             Graph.database().Folder + "' is made from '" +
                             Files[0].Path + "'; build the project first");
  return Targets[0];
}

/// Adds the affected units to the recipe. The named files keep their places in
/// it, but get the flags of this target.
Error ProjectLinker::addUnits(const Affected &Parts) {
  for (const CompileCommand &Unit : Parts.Units) {
    auto Known = find_if(Recipe.Units, [&](const CompileCommand &Named) {
      return Named.Path == Unit.Path ||
             (Named.File == Unit.File && Unit.File != CompileCommand::NoFile);
    });
    if (Known == Recipe.Units.end())
      Recipe.Units.push_back(Unit);
    else
      *Known = Unit;
    Replaced.insert(Unit.Object);
  }
  for (const LinkStep &Step : Parts.Steps)
    Replaced.insert(Step.Output);
  Recipe.UsesProjectObjects = true;

  // In a unity build another source includes a named one, which is then no
  // unit.
  auto IsIncluded = [&](const CompileCommand &Named) {
    return Named.Path.empty() && !isHeader(Files[Named.File].Path) &&
           any_of(Parts.Units, [&](const CompileCommand &Unit) {
             return is_contained(Unit.Reads, Named.File);
           });
  };
  if (!NeedsMain && IsIncluded(Recipe.Units[0]))
    return createStringError(
        "--spec: the project compiles '" + Files[0].Path +
        "' only as a part of another source; configure a build that is no "
        "unity build");
  erase_if(Recipe.Units, IsIncluded);
  return Error::success();
}

/// Compiles again the objects of \p Target that the tool cannot link as they
/// are, and marks the libraries that hold them for flattening.
Error ProjectLinker::compilePlainObjects(const LinkStep &Target) {
  StringMap<const DatabaseEntry *> EntriesByObject;
  for (const DatabaseEntry &Entry : Graph.database().Entries)
    EntriesByObject[Entry.Object] = &Entry;
  std::vector<const DatabaseEntry *> Entries;
  for (const LinkStep *Step : Graph.closureOf(&Target))
    for (const LinkStep::Word &Word : Step->Words) {
      const DatabaseEntry *Entry = EntriesByObject.lookup(Word.File);
      if (Entry && needsPlainObject(*Entry) && !Replaced.contains(Word.File) &&
          PlainObjects.try_emplace(Word.File, Temporary.newPath("unit.o"))
              .second)
        Entries.push_back(Entry);
      if (PlainObjects.contains(Word.File) || Replaced.contains(Word.File))
        Replaced.insert(Step->Output);
    }
  return compileInChildren(
      Entries.size(), Graph.jobs(), Limit, [&](size_t Index) {
        return compilePlainObject(*Entries[Index],
                                  PlainObjects[Entries[Index]->Object], Limit);
      });
}

/// Adds \p Objects as an archive, so that only those that are called are
/// linked.
Error ProjectLinker::addOnDemand(ArrayRef<std::string> Objects) {
  if (Objects.empty())
    return Error::success();
  Inputs.push_back(Temporary.newPath("project.a"));
  return writeThinArchive("ar", Inputs.back(), Objects, Limit);
}

/// Adds the libraries that the project's compiler would add for the command
/// \p Words.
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

/// Adds the inputs and flags of \p Step to the link. With \p OnDemand, its
/// unaffected objects are linked only if they are called.
Error ProjectLinker::flatten(const LinkStep &Step, bool OnDemand) {
  if (!Flattened.insert(Step.Output).second)
    return Error::success();
  std::vector<std::string> Members;
  for (size_t Index = 0; Index < Step.Words.size(); ++Index) {
    const std::string &File = Step.Words[Index].File;
    const LinkStep *Library = Graph.stepFor(File);
    if (File.empty()) {
      LinkFlag Flag = readLinkFlag(Step, Index);
      // The runtime calls the program's main itself, past any wrapper.
      if (NeedsMain &&
          (Flag.IsUnsupported || (Flag.Name == "wrap" && Flag.Value == "main")))
        return cannotReproduce(Step, "the option '" + Flag.Name +
                                         "' changes how the program starts");
      if (!Flag.IsUnsupported)
        append_range(Inputs, Flag.Arguments);
      Index += Flag.Size - 1;
    } else if (Library && Replaced.contains(File)) {
      // A shared library's constructors run before those of its user.
      std::vector<std::string> Outer = std::exchange(Inputs, {});
      if (Error Problem =
              flatten(*Library, Library->Makes == LinkStep::Archive))
        return Problem;
      Inputs.insert(Library->Makes == LinkStep::Shared ? Inputs.end()
                                                       : Inputs.begin(),
                    Outer.begin(), Outer.end());
    } else {
      bool IsMember =
          OnDemand && File.ends_with(".o") && !Replaced.contains(File);
      (IsMember ? Members : Inputs)
          .push_back(PlainObjects.contains(File) ? PlainObjects[File] : File);
    }
  }
  std::vector<std::string> Command{Step.Tool};
  for (const LinkStep::Word &Word : Step.Words)
    Command.push_back(Word.Text);
  addRuntimesFor(Command);
  return addOnDemand(Members);
}

/// Whether an object of \p Step, or of its archives, uses \p Symbol from
/// outside.
bool ProjectLinker::refersTo(const LinkStep &Step, StringRef Symbol) const {
  return any_of(Step.Words, [&](const LinkStep::Word &Word) {
    if (Word.File.ends_with(".o"))
      return hasSymbol(Word.File, Symbol, /*Defined=*/false);
    const LinkStep *Library = Graph.stepFor(Word.File);
    return Library && Library != &Step && Library->Makes == LinkStep::Archive &&
           refersTo(*Library, Symbol);
  });
}

/// --wrap holds for one link. Flattening would extend it to the calls in
/// others.
Error ProjectLinker::checkWrappedSymbols(const LinkStep &Target) const {
  std::vector<std::pair<const LinkStep *, std::set<std::string>>> Links;
  std::set<std::string> AllWrapped;
  for (const LinkStep *Step : Graph.closureOf(&Target)) {
    if (Step->Makes == LinkStep::Archive || !Flattened.contains(Step->Output))
      continue;
    Links.push_back({Step, {}});
    for (const LinkFlag &Flag : linkFlagsOf(*Step))
      if (Flag.Name == "wrap") {
        Links.back().second.insert(Flag.Value);
        AllWrapped.insert(Flag.Value);
      }
  }
  for (const auto &[Step, Wrapped] : Links)
    for (const std::string &Symbol : AllWrapped)
      if (!Wrapped.contains(Symbol) && refersTo(*Step, Symbol))
        return cannotReproduce(Target, "--wrap=" + Symbol +
                                           " does not hold for the calls in '" +
                                           Step->Output + "'");
  return Error::success();
}

Error ProjectLinker::fromSteps(StringRef Executable) {
  Expected<const LinkStep *> Target = chooseTarget(Executable);
  if (!Target)
    return Target.takeError();
  Expected<Affected> Parts = Graph.affectedIn(*Target, Files, ExtraFlags);
  if (!Parts)
    return Parts.takeError();
  if (Error Problem = addUnits(*Parts))
    return Problem;
  if (Error Problem = compilePlainObjects(**Target))
    return Problem;
  if (Error Problem = flatten(**Target, /*OnDemand=*/!NeedsMain))
    return Problem;
  Inputs.insert(Inputs.begin(), "-Wl,--start-group");
  // The project's flags must not hold for the libraries that the tool adds.
  Inputs.emplace_back(
      "-Wl,--end-group,--no-as-needed,--no-whole-archive,-Bdynamic");
  Recipe.LinkFlags.insert(Recipe.LinkFlags.begin(), Inputs.begin(),
                          Inputs.end());
  return checkWrappedSymbols(**Target);
}

/// With no link steps to go by, every other unit is linked on demand.
Error ProjectLinker::fromDatabase() {
  Expected<Affected> Parts = Graph.affectedUnits(Files, ExtraFlags);
  if (!Parts)
    return Parts.takeError();
  bool LacksMain = NeedsMain;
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
    if (!isObject(Object) || Parts->Outdated.contains(Object) ||
        needsPlainObject(Entry))
      if (Error Problem = compilePlainObject(
              Entry, Object = Temporary.newPath("unit.o"), Limit))
        return Problem;
    addRuntimesFor(Entry.Words);
    bool HasMain = hasSymbol(Object, "main", /*Defined=*/true);
    if (Unit.File != CompileCommand::NoFile)
      LacksMain &= !HasMain;
    if (Unit.File == CompileCommand::NoFile && HasMain)
      Mains.emplace_back(Unit, Object);
    else if (Unit.Reads.empty())
      Members.push_back(Object);
    else
      Parts->Units.push_back(Unit);
  }
  if (LacksMain && Mains.size() > 1)
    return createStringError("both '" + Mains[0].first.Path + "' and '" +
                             Mains[1].first.Path +
                             "' have a main; name the one to test as a FILE");
  if (LacksMain && !Mains.empty()) {
    if (Mains[0].first.Reads.empty())
      Inputs.push_back(Mains[0].second);
    else
      Parts->Units.push_back(Mains[0].first);
  }
  if (Error Problem = addUnits(*Parts))
    return Problem;
  if (Error Problem = addOnDemand(Members))
    return Problem;
  Recipe.LinkFlags.insert(Recipe.LinkFlags.begin(), Inputs.begin(),
                          Inputs.end());
  return Error::success();
}

} // namespace

bool needsProjectLink(const BuildGraph &Graph, const Program &Files,
                      bool NeedsMain) {
  if (Graph.steps().empty())
    return false;
  StepList Targets = expectedToOptional(bestTargets(Graph, Files, NeedsMain))
                         .value_or(StepList());
  StringSet<> NamedObjects;
  for (const DatabaseEntry &Entry : Graph.database().Entries)
    if (any_of(Files, [&](const SourceFile &File) {
          return Entry.compiles(File.Path);
        }))
      NamedObjects.insert(Entry.Object);
  // Another object of a program may have constructors, or override a function.
  auto IsOtherObject = [&](const LinkStep::Word &Word) {
    return Word.File.ends_with(".o") && !NamedObjects.contains(Word.File);
  };
  // A spec takes the link of the first target, as chooseTarget() does.
  return any_of(ArrayRef(Targets).take_front(NeedsMain ? Targets.size() : 1),
                [&](const LinkStep *Step) {
                  return (NeedsMain && any_of(Step->Words, IsOtherObject)) ||
                         any_of(linkFlagsOf(*Step),
                                std::mem_fn(&LinkFlag::ChangesBehaviour));
                });
}

Error linkWithProject(BuildRecipe &Recipe, const BuildGraph &Graph,
                      const Program &Files, bool NeedsMain,
                      StringRef Executable, ArrayRef<std::string> ExtraFlags,
                      Scratch &Temporary, const Deadline &Limit) {
  ProjectLinker Linker(Recipe, Graph, Files, NeedsMain, ExtraFlags, Temporary,
                       Limit);
  return Graph.steps().empty() ? Linker.fromDatabase()
                               : Linker.fromSteps(Executable);
}

} // namespace relrepair

// Loads and checks what the user has named.
#include "Setup.h"
#include "relrepair/Workspace/FileRoles.h"
#include "relrepair/Workspace/Git.h"
#include "relrepair/Workspace/Sources.h"

using namespace llvm;

namespace relrepair {
namespace {

Expected<Region> editableIn(const SyntaxTree &Tree, const Options &Given,
                            const Deadline &Limit) {
  Expected<Region> Editable =
      Region::create(Tree, Given.Functions, Given.Lines);
  if (Editable && Given.usesSuite())
    for (auto [Index, File] : enumerate(Tree.Files))
      for (Range Tests : embeddedTestsIn(File.Text))
        Editable->exclude(Index, Tests);
  if (Editable && Given.AroundLine > 0)
    if (Error Problem = Editable->addFunctionAround(Tree, Given.AroundLine))
      return Problem;
  if (!Editable || Given.Since.empty())
    return Editable;
  auto Changed = linesChangedSince(Given.Since, Tree.Files, Limit);
  if (!Changed)
    return Changed.takeError();
  if (all_of(*Changed, [](const auto &Lines) { return Lines.empty(); }))
    return createStringError(
        "--since: the named files have not changed since '" + Given.Since +
        "'");
  Editable->keepOnly(Tree.Files, *Changed);
  return Editable;
}

/// Why no edit can change the text of \p Lines in \p Source.
std::string whyUneditable(const SourceFile &Source, LineRange Lines) {
  const StringRef Line = StringRef(Source.Text)
                             .substr(LineTable(Source.Text).start(Lines.First))
                             .split('\n')
                             .first.trim();
  if (Line.empty() || Line.starts_with("//") || Line.starts_with("/*"))
    return "it holds no code";
  if (Line.starts_with("#"))
    return "of the preprocessor's lines, only the numbers and operators of a "
           "#define that is used are edited";
  return "it holds only names and types that no enabled edit changes, or code "
         "that an #if leaves out";
}

/// Warns of each range of --lines for which no family has an edit.
void checkLines(Session &Open, const SyntaxTree &Tree, const Options &Given) {
  std::vector<LineTable> Tables;
  Tables.reserve(Tree.Files.size());
  for (const SourceFile &File : Tree.Files)
    Tables.emplace_back(File.Text);
  for (LineRange Lines : Given.Lines) {
    const Region Asked = cantFail(Region::create(Tree, {}, Lines));
    std::deque<Edit> Edits;
    auto MayChange = [&](unsigned File, Range Span) {
      return Asked.contains(File, Span);
    };
    // Edits for a node lie on its own lines, or next to them.
    auto Visits = [&](const Node *At) {
      return all_of(Edits, std::mem_fn(&Edit::isProbe)) &&
             (!At || (Tables[At->File].line(At->Span.Begin) <= Lines.Last + 1 &&
                      Lines.First <= Tables[At->File].line(At->Span.End) + 1));
    };
    for (Tier Wanted : {Tier::Likely, Tier::Broad})
      proposeEdits(Tree, {Open.Families, Wanted, MayChange, {}, Visits}, Edits);
    if (all_of(Edits, std::mem_fn(&Edit::isProbe)))
      Open.Warnings.push_back({{Tree.Files[0].Path, Lines.First},
                               "--lines: nothing can be edited here, as " +
                                   whyUneditable(Tree.Files[0], Lines)});
  }
}

} // namespace

Error checkOptions(const Options &Given) {
  if (Given.Files.empty() &&
      (!Given.usesSuite() || !Given.Lines.empty() || Given.AroundLine > 0))
    return createStringError("name the file to repair; see --help");
  if (!Given.CheckMacros.empty() && !Given.usesSuite())
    return createStringError("--check-macro is for the tests of a project");
  const bool Oracles[] = {
      !Given.Spec.empty(), Given.usesInputs(), !Given.GoogleTest.empty(),
      Given.CTest,         Given.Meson,        !Given.TestCommands.empty()};
  if (Given.Tests.empty() && !Given.Generator.empty() &&
      (count(Oracles, true) > 1 ||
       (Given.Reference.empty() && Given.Checker.empty())))
    return createStringError("--generator needs --tests, --reference or "
                             "--checker, and no other oracle");
  if (count(Oracles, true) != 1)
    return createStringError("give exactly one of --spec, --tests, --gtest, "
                             "--ctest, --meson and --test-command");
  bool ComparesOutput = !Given.Reference.empty() || !Given.HeldOut.empty() ||
                        !Given.Extract.empty() || Given.Tolerance ||
                        Given.Match != MatchMode::Lines;
  if (ComparesOutput && !Given.usesInputs())
    return createStringError("--reference, --held-out, --match, --extract and "
                             "--tolerance need --tests");
  if (Given.Prove && Given.Spec.empty())
    return createStringError("--prove needs --spec, as tests do not say what "
                             "is right beyond themselves");
  if (!Given.Checker.empty() && !Given.usesInputs())
    return createStringError("--checker needs --tests or --generator");
  if (!Given.BuildCommand.empty() && !Given.usesSuite())
    return createStringError(
        "--build-command needs --test-command, --gtest or --ctest");
  if (!Given.Executable.empty() && Given.usesSuite())
    return createStringError("--program needs --tests or --spec");
  if (!Given.TestFilter.empty() && !Given.Spec.empty())
    return createStringError("--test-filter needs tests, not a spec");
  for (const std::string &Path : Given.Allowed.Writable)
    if (!sys::fs::exists(Path))
      return createStringError("--allow-write: there is no '" + Path + "'");
  return Error::success();
}

std::vector<std::string> extraLinkFlags(const Options &Given) {
  std::vector<std::string> Flags = linkFlagsIn(Given.CompilerFlags);
  for (const std::string &Text : Given.LinkFlags)
    append_range(Flags, splitWords(Text));
  // A project's link runs in another folder.
  for (std::string &Flag : Flags)
    if (Flag.starts_with("-L") && Flag.size() > 2)
      Flag = "-L" + resolvePath(Flag.substr(2));
    else if (!Flag.starts_with("-") && sys::fs::exists(Flag))
      Flag = resolvePath(Flag);
  return Flags;
}

Expected<std::unique_ptr<Session>> Session::open(const Options &Given,
                                                 const Deadline &Limit) {
  if (Error Problem = checkOptions(Given))
    return Problem;
  Expected<Program> Files = readProgram(
      Given.Files, Given.Spec.empty() ? "" : resolvePath(Given.Spec));
  if (!Files)
    return Files.takeError();
  return open(Given, *Files, nullptr, Limit);
}

Expected<std::unique_ptr<Session>>
Session::open(const Options &Given, const Program &Files,
              std::function<bool(protocol::Place)> MayTolerate,
              const Deadline &Limit) {
  if (Error Problem = checkOptions(Given))
    return Problem;
  auto Opened = std::make_unique<Session>();
  // A patch can be judged with no edits of the tool's own.
  if (Given.Diffs.empty() || Given.Edits != "-*")
    if (Error Problem = selectFamilies(Given.Edits).moveInto(Opened->Families))
      return Problem;
  if (Error Problem = Scratch::create().moveInto(Opened->Temporary))
    return Problem;
  if (!Given.CacheFolder.empty())
    if (std::string Problem =
            toString(Cache::open(Given.CacheFolder).moveInto(Opened->Kept));
        !Problem.empty() && Given.RequiresCache)
      return createStringError("--cache-dir: " + Problem);
  if (std::string Gaps = containmentGaps(); !Gaps.empty())
    Opened->Warnings.push_back({{}, Gaps});

  Parsed Tree = (Given.usesSuite() ? setUpSuite : setUpProgram)(*Opened, Given,
                                                                Files, Limit);
  if (!Tree)
    return Tree.takeError();
  if (Given.Announce)
    Given.Announce(commandLineFor(Given, (*Tree)->Files));
  if (const Node *Deepest = (*Tree)->TooDeep)
    return createStringError(
        (*Tree)->Files[Deepest->File].Path + ":" +
        Twine(LineTable((*Tree)->textOf(Deepest->File))
                  .line(Deepest->Span.Begin)) +
        ":1: error: the code is nested too deeply: statements and expressions "
        "may have " +
        Twine(SyntaxTree::MaxDepth) + " levels");
  if (Error Problem =
          editableIn(**Tree, Given, Limit).moveInto(Opened->Editable))
    return Problem;
  checkLines(*Opened, **Tree, Given);
  EngineOptions ForEngine{Given.Engine,           Given.Jobs,
                          Given.Allowed,          Opened->Project.get(),
                          Opened->Builder.get(),  !Given.Compiler.empty(),
                          std::move(MayTolerate), Given.ReplaysScripts};
  if (Error Problem =
          Engine::create(std::move(*Tree), *Opened->Tools, *Opened->Judge,
                         *Opened->Temporary, std::move(ForEngine), Limit)
              .moveInto(Opened->Runs))
    return Problem;
  return Opened;
}

} // namespace relrepair

#include "relrepair/Workspace/Git.h"
#include "relrepair/Support/Files.h"
#include "relrepair/Support/Process.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace relrepair {
namespace {

Expected<std::string> gitIn(const std::string &Folder,
                            ArrayRef<std::string> Words,
                            const Deadline &Limit) {
  Invocation Asked{
      {"git"}, Folder, {"GIT_OPTIONAL_LOCKS=0", "GIT_LITERAL_PATHSPECS=1"}};
  // A hook inherits these. They may be relative to its working folder, and
  // GIT_DIR alone would make this file's folder the top of the work tree.
  for (const char *Variable : {"GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE"})
    if (const char *Value = getenv(Variable); Value && getenv("GIT_WORK_TREE"))
      Asked.Variables.push_back(Variable + ("=" + resolvePath(Value)));
    else
      Asked.Variables.emplace_back(Variable);
  append_range(Asked.Words, Words);
  return outputOf(std::move(Asked), Limit);
}

/// One file, in whichever repository holds it.
class TrackedFile {
public:
  static Expected<TrackedFile> at(StringRef Revision, const SourceFile &File,
                                  const Deadline &Limit) {
    SmallString<256> Real(File.Path);
    (void)sys::fs::real_path(File.Path, Real);
    TrackedFile Tracked(sys::path::parent_path(Real), sys::path::filename(Real),
                        Limit);
    Expected<std::string> Tree =
        Tracked.git({"rev-parse", "--verify", "--end-of-options",
                     (Revision + "^{tree}").str()});
    if (!Tree)
      return createStringError("'" + Revision + "' is no git revision for '" +
                               File.Path + "': " + toString(Tree.takeError()));
    Tracked.Tree = StringRef(*Tree).trim();
    Tracked.Blob = Tracked.Tree + ":./" + Tracked.Name;
    if (errorToBool(Tracked.git({"cat-file", "-e", Tracked.Blob}).takeError()))
      Tracked.Blob = Tracked.blobBeforeRename();
    return Tracked;
  }

  bool isNew() const { return Blob.empty(); }
  Expected<std::string> text() const { return git({"cat-file", "blob", Blob}); }
  Expected<std::string> differences() const {
    return git({"diff", "--no-ext-diff", "--no-textconv", "--no-color",
                "--inter-hunk-context=0", "--unified=0", "--text", Blob, "--",
                Name});
  }

private:
  TrackedFile(StringRef Folder, StringRef Name, const Deadline &Limit)
      : Folder(Folder), Name(Name), Limit(Limit) {}

  std::string blobBeforeRename() const {
    auto OutputOf = [&](ArrayRef<std::string> Words) {
      return expectedToOptional(git(Words)).value_or("");
    };
    const std::string Path =
        StringRef(OutputOf({"rev-parse", "--show-prefix"})).rtrim('\n').str() +
        Name;
    const std::string Renames = OutputOf(
        {"diff-index", "-M", "--diff-filter=R", "--name-status", "-z", Tree});
    // Each rename has a status, the old path and the new one.
    const auto Fields = to_vector(split(Renames, '\0'));
    for (size_t Index = 2; Index < Fields.size(); Index += 3)
      if (Fields[Index] == Path)
        return Tree + ":" + Fields[Index - 1].str();
    return "";
  }

  Expected<std::string> git(ArrayRef<std::string> Words) const {
    return gitIn(Folder, Words, Limit);
  }

  std::string Folder;
  std::string Name;
  std::string Tree;
  /// Names the file's text in that tree. Empty if the file is new.
  std::string Blob;
  Deadline Limit;
};

} // namespace

Expected<std::vector<std::vector<LineRange>>>
linesChangedSince(StringRef Revision, const Program &Files,
                  const Deadline &Limit) {
  std::vector<std::vector<LineRange>> Changed;
  for (const SourceFile &File : Files) {
    Expected<TrackedFile> InGit = TrackedFile::at(Revision, File, Limit);
    if (!InGit)
      return InGit.takeError();
    std::vector<LineRange> &Lines = Changed.emplace_back();
    if (InGit->isNew()) {
      Lines.push_back({1, LineTable(File.Text).size()});
      continue;
    }
    Expected<std::string> Diff = InGit->differences();
    if (!Diff)
      return Diff.takeError();
    for (StringRef Line : split(*Diff, '\n')) {
      auto [Start, Size] = Line.split('+').second.split(' ').first.split(',');
      unsigned First = 0;
      unsigned Count = 1;
      if (Line.starts_with("@@ ") && to_integer(Start, First) &&
          (Size.empty() || to_integer(Size, Count)))
        Lines.push_back(
            {std::max(First, 1U), Count == 0 ? First + 1 : First + Count - 1});
    }
  }
  return Changed;
}

std::vector<Replacement> recentChangesIn(const Program &Files,
                                         const Deadline &Limit) {
  std::vector<Replacement> Recent;
  for (StringRef Revision : {"HEAD", "HEAD~1"}) {
    auto Changed =
        Recent.empty()
            ? expectedToOptional(linesChangedSince(Revision, Files, Limit))
            : std::nullopt;
    if (!Changed)
      break;
    for (auto [Index, File, Ranges] : enumerate(Files, *Changed))
      for (const LineTable Lines(File.Text); LineRange Part : Ranges)
        Recent.push_back(
            {static_cast<unsigned>(Index),
             {Lines.start(Part.First), Lines.start(Part.Last + 1)}});
  }
  return Recent;
}

std::string gitTopFolder() {
  const std::optional<std::string> Top = expectedToOptional(
      gitIn(resolvePath("."), {"rev-parse", "--show-toplevel"}, Deadline()));
  return StringRef(Top.value_or("")).rtrim('\n').str();
}

Expected<std::vector<std::string>> filesChangedSince(StringRef Revision,
                                                     const Deadline &Limit) {
  const std::string Top = gitTopFolder();
  if (Top.empty())
    return createStringError("the working folder is in no git repository");
  Expected<std::string> Changed =
      gitIn(Top,
            {"diff", "--name-only", "-z", "--end-of-options",
             (Revision + "^{tree}").str(), "--"},
            Limit);
  if (!Changed)
    return createStringError("'" + Revision + "' is no git revision here: " +
                             toString(Changed.takeError()));
  Expected<std::string> Untracked =
      gitIn(Top, {"ls-files", "--others", "--exclude-standard", "-z"}, Limit);
  if (!Untracked)
    return Untracked.takeError();
  *Changed += *Untracked;
  std::vector<std::string> Paths;
  for (StringRef Path : split(*Changed, '\0'))
    if (!Path.empty())
      Paths.push_back(resolvePath(Path, Top));
  return Paths;
}

Expected<Program> filesAt(StringRef Revision, Program Files,
                          const Deadline &Limit) {
  bool HasOld = false;
  for (SourceFile &File : Files) {
    Expected<TrackedFile> InGit = TrackedFile::at(Revision, File, Limit);
    if (!InGit)
      return InGit.takeError();
    File.Text.clear();
    if (InGit->isNew())
      continue;
    HasOld = true;
    if (Error Problem = InGit->text().moveInto(File.Text))
      return Problem;
  }
  if (!HasOld && !Files.empty())
    return createStringError("'" + Files[0].Path +
                             "' is not in the revision '" + Revision + "'");
  return Files;
}

} // namespace relrepair

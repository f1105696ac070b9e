#include "relrepair/Workspace/Git.h"
#include "relrepair/Support/Process.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace relrepair {
namespace {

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
    return Tracked;
  }

  Expected<std::string> text() const {
    return git({"cat-file", "blob", Tree + ":./" + Name});
  }
  Expected<std::string> differences() const {
    return git(
        {"diff-index", "--patch", "--unified=0", "--text", Tree, "--", Name});
  }

private:
  TrackedFile(StringRef Folder, StringRef Name, const Deadline &Limit)
      : Folder(Folder), Name(Name), Limit(Limit) {}

  Expected<std::string> git(ArrayRef<std::string> Words) const {
    Invocation Asked{
        {"git"}, Folder, {"GIT_OPTIONAL_LOCKS=0", "GIT_LITERAL_PATHSPECS=1"}};
    append_range(Asked.Words, Words);
    return outputOf(std::move(Asked), Limit);
  }

  std::string Folder;
  std::string Name;
  std::string Tree;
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
    if (errorToBool(InGit->text().takeError())) {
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

Expected<Program> filesAt(StringRef Revision, Program Files,
                          const Deadline &Limit) {
  for (SourceFile &File : Files) {
    Expected<TrackedFile> InGit = TrackedFile::at(Revision, File, Limit);
    if (!InGit)
      return InGit.takeError();
    if (errorToBool(InGit->text().moveInto(File.Text)))
      return createStringError("'" + File.Path + "' is not in the revision '" +
                               Revision + "'");
  }
  return Files;
}

} // namespace relrepair

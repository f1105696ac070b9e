#include "relrepair/Frontend/Reformat.h"
#include "clang/Format/Format.h"

using namespace llvm;

namespace relrepair {
namespace {

/// The formatter's changes of white space around the patch, in the offsets of
/// \p Patched and from the last to the first.
std::vector<Replacement> layoutFor(const SourceFile &Patched, unsigned File,
                                   ArrayRef<Replacement> Applied) {
  std::vector<clang::tooling::Range> Written;
  int64_t Growth = 0;
  for (const Replacement &Part : Applied) {
    if (Part.File != File)
      continue;
    Written.emplace_back(Part.Span.Begin + Growth, Part.Text.size());
    Growth += std::ssize(Part.Text) - Part.Span.size();
  }
  if (Written.empty())
    return {};
  std::optional<clang::format::FormatStyle> Style = expectedToOptional(
      clang::format::getStyle("file", Patched.Path, "none", Patched.Text,
                              nullptr, /*AllowUnknownOptions=*/true));
  if (!Style || Style->DisableFormat)
    return {};
  auto IsOnWrittenLine = [&](unsigned Offset) {
    const StringRef Text = Patched.Text;
    const size_t Begin = Text.rfind('\n', Offset) + 1;
    const size_t End = Text.find('\n', Offset);
    return any_of(Written, [&](clang::tooling::Range Part) {
      return Part.getOffset() <= End &&
             Begin <= Part.getOffset() + Part.getLength();
    });
  };
  std::vector<Replacement> Layout;
  for (const clang::tooling::Replacement &Part :
       clang::format::reformat(*Style, Patched.Text, Written, Patched.Path)) {
    const Range Span{Part.getOffset(), Part.getOffset() + Part.getLength()};
    const StringRef Old = Span.in(Patched.Text);
    const StringRef New = Part.getReplacementText();
    // Joining lines would change one that the patch has left alone, and so
    // would aligning with them.
    if (Old == " " && New.size() > 1 && !New.contains('\n') &&
        Patched.Text[Span.Begin - 1] != '\n')
      continue;
    if (Old.trim().empty() && New.trim().empty() && IsOnWrittenLine(Span.End) &&
        (New.contains('\n') || IsOnWrittenLine(Span.Begin)))
      Layout.push_back({File, Span, New.str()});
  }
  std::ranges::reverse(Layout);
  return Layout;
}

/// The change with a replacement nearest to \p Space.
Change &nearestTo(const Replacement &Space, MutableArrayRef<Change> Changes) {
  return *std::ranges::min_element(Changes, {}, [&](const Change &Edit) {
    int64_t Least = INT64_MAX;
    for (const Replacement &Part : Edit.Replacements)
      if (Part.File == Space.File)
        Least = std::min(Least,
                         std::abs(int64_t{Part.Span.Begin} - Space.Span.Begin));
    return Least;
  });
}

} // namespace

Patch reformatted(const Program &Original, Patch Changes) {
  for (unsigned File = 0; File < Original.size(); ++File)
    for (const Replacement &Space :
         layoutFor(applyPatch(Original, Changes)[File], File,
                   replacementsOf(Changes))) {
      Patch Joined = compose(Changes, applyPatch(Original, Changes),
                             {Change{"layout", {Space}}});
      if (Joined.size() > Changes.size()) {
        const Replacement Added = Joined.back().Replacements.front();
        Joined.pop_back();
        if (any_of(replacementsOf(Joined), [&](const Replacement &Part) {
              return conflict(Part, Added);
            }))
          continue;
        nearestTo(Added, Joined).Replacements.push_back(Added);
      }
      // White space that would tie two changes together stays as it is.
      if (Joined.size() == Changes.size())
        for (auto [Old, New] : zip(Changes, Joined)) {
          // Messages point at the first replacement, which must be no blank.
          std::ranges::stable_partition(
              New.Replacements, [&](const Replacement &Part) {
                return !StringRef(Part.Text).trim().empty() ||
                       !Part.Span.in(Original[Part.File].Text).trim().empty();
              });
          Old.Replacements = std::move(New.Replacements);
        }
    }
  return Changes;
}

} // namespace relrepair

// override: makes a method override the one that it only hides.
#include "../Proposer.h"
#include "../Syntax.h"
#include "../Visitors.h"

namespace relrepair::edits {
namespace {

bool hides(const Symbol &Method, const Symbol &Base) {
  auto IsDestructor = [](const Symbol &Named) {
    return Named.Name.starts_with("~");
  };
  return Base.Callable.HasThis &&
         llvm::is_contained(Method.Owner->Bases, Base.Owner) &&
         (Method.Name == Base.Name ||
          (IsDestructor(Method) && IsDestructor(Base))) &&
         std::ranges::equal(Method.Callable.Parameters,
                            Base.Callable.Parameters,
                            [](const Parameter &Left, const Parameter &Right) {
                              return Left.ValueType == Right.ValueType &&
                                     Left.IsReference == Right.IsReference;
                            });
}

/// Adds the const of \p Method to each of its declarations, or drops it.
std::vector<Replacement> flipConst(const Symbol &Method,
                                   const SyntaxTree &Tree) {
  std::vector<Replacement> Parts = Method.Callable.ListEnds;
  for (Replacement &Part : Parts) {
    llvm::StringRef Rest = Tree.textOf(Part.File).substr(Part.Span.Begin);
    if (Method.Callable.IsConst)
      Part.Span.End += Rest.find("const") + strlen("const");
    else
      Part.Text = " const";
  }
  return Parts;
}

} // namespace

void overrideMethod(const Node &At, Proposer &Out) {
  if (!At.is(NodeKind::Function) || !At.Named || At.Named->Declaration != &At ||
      !At.Named->Callable.HasThis || At.Named->Owner->Bases.empty())
    return;
  const Symbol &Method = *At.Named;
  for (const Symbol &Base : Out.tree().Symbols) {
    if (!hides(Method, Base))
      continue;
    std::vector<Replacement> Parts;
    if (Method.Callable.IsConst != Base.Callable.IsConst) {
      if (Method.Callable.IsVirtual && !At.Text.starts_with("virtual"))
        continue;
      Parts = flipConst(Method, Out.tree());
    }
    if (!Base.Callable.IsVirtual && Base.Declaration)
      Parts.push_back({Base.Declaration->File,
                       Range::at(Base.Declaration->Span.Begin), "virtual "});
    Out.propose(nullptr, Parts, Feature::MethodOverrides);
  }
}

} // namespace relrepair::edits

#include "LinkFlags.h"
#include "relrepair/Support/Files.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace relrepair {
namespace {

enum Trait : uint8_t {
  /// The value is the next word, unless it is joined by `=`.
  TakesValue = 1,
  /// The value is a path, which may be relative to the folder of the link.
  IsPath = 2,
  /// It bears only on compiling, on messages or on the form of the output.
  Dropped = 4,
  ChangesBehaviour = 8,
  Unsupported = 16,
};

struct Rule {
  /// Names without dashes, separated by spaces. One that ends in `*` is a
  /// prefix.
  StringLiteral Names;
  unsigned Traits;
};

// In both tables the first rule that matches decides.
constexpr Rule LinkerRules[] = {
    {"wrap defsym", TakesValue | ChangesBehaviour},
    {"T script", TakesValue | IsPath | ChangesBehaviour},
    {"u undefined require-defined", TakesValue | ChangesBehaviour},
    {"whole-archive", ChangesBehaviour},
    {"e entry init fini", TakesValue | Unsupported},
    {"rpath R rpath-link dynamic-list just-symbols", TakesValue | IsPath},
    {"z", TakesValue},
    {"soname h version-script exclude-libs plugin plugin-opt O",
     TakesValue | Dropped},
    // The tool's link puts all inputs into one group, and groups do not nest.
    {"start-group end-group ( )", Dropped},
    {"s S x X strip-* discard-* O* build-id no-undefined "
     "no-allow-shlib-undefined fatal-warnings warn-* print-* cref trace "
     "color-diagnostics gdb-index compress-debug-sections pie no-pie "
     "thinlto-* lto-*",
     Dropped}};

constexpr Rule DriverRules[] = {
    // These add start-up code that flushes tiny reals to zero.
    {"ffast-math funsafe-math-optimizations Ofast", ChangesBehaviour},
    {"fno-fast-math fopenmp* stdlib", 0},
    {"T", TakesValue | IsPath | ChangesBehaviour},
    {"u", TakesValue | ChangesBehaviour},
    {"z", TakesValue},
    {"e entry", TakesValue | Unsupported},
    {"nostartfiles nostdlib", Unsupported},
    {"D U I x include isystem iquote idirafter param mllvm Xclang Xassembler "
     "Xpreprocessor",
     TakesValue | Dropped},
    {"D* U* I* O* W* f* g* m* std ansi pedantic* pipe w v s pg coverage specs "
     "shared shared-* static static-* pie no-pie nodefaultlibs",
     Dropped}};

/// The keywords of -z that only harden or lay out the output, or check it.
constexpr StringLiteral DroppedKeywords =
    "relro norelro now lazy defs noexecstack separate-code "
    "pack-relative-relocs";

bool isAmong(StringRef Name, StringRef Names) {
  return any_of(split(Names, ' '), [&](StringRef Pattern) {
    return Pattern.consume_back("*") ? Name.starts_with(Pattern)
                                     : Name == Pattern;
  });
}

unsigned traitsOf(StringRef Name, ArrayRef<Rule> Rules) {
  for (const Rule &Candidate : Rules)
    if (isAmong(Name, Candidate.Names))
      return Candidate.Traits;
  return 0;
}

/// Resolves each path in a list such as a run path.
std::string resolveList(StringRef Paths, const LinkStep &Step) {
  std::vector<std::string> Resolved;
  for (StringRef Path : split(Paths, ':'))
    if (Path.consume_front("$ORIGIN") || Path.consume_front("${ORIGIN}"))
      Resolved.push_back((sys::path::parent_path(Step.Output) + Path).str());
    else if (!Path.empty())
      Resolved.push_back(resolvePath(Path, Step.Directory));
  return join(Resolved, ":");
}

} // namespace

LinkFlag readLinkFlag(const LinkStep &Step, size_t Index) {
  auto TextOf = [&](size_t At) {
    return Step.Words[At].linkerArgument().value_or(Step.Words[At].Text);
  };
  const bool IsForLinker = Step.Words[Index].linkerArgument().has_value();
  StringRef Text = TextOf(Index);
  LinkFlag Flag;
  if (Text.consume_front("-L")) {
    Flag.Arguments = {"-L" + resolvePath(Text, Step.Directory)};
    return Flag;
  }
  if (Text.starts_with("-l")) {
    Flag.Arguments = {Text.str()};
    return Flag;
  }
  if (!Text.starts_with("-")) {
    // The linker takes a file of unknown type for a script, and an unknown
    // option may have left its value here.
    std::string Path = resolvePath(Text, Step.Directory);
    Flag.Arguments = {"-Xlinker",
                      sys::fs::is_regular_file(Path) ? Path : Text.str()};
    return Flag;
  }

  auto [Option, Value] = Text.split('=');
  bool HasValue = Text.contains('=');
  // -Tscript, but not -Ttext=ADDRESS and its like.
  if (!HasValue && Option.size() > 2 && Option.starts_with("-T") &&
      sys::fs::exists(resolvePath(Option.drop_front(2), Step.Directory))) {
    Value = Option.drop_front(2);
    Option = "-T";
    HasValue = true;
  }
  Flag.Name = Option.ltrim('-');
  const unsigned Traits = IsForLinker ? traitsOf(Flag.Name, LinkerRules)
                                      : traitsOf(Flag.Name, DriverRules);
  if ((Traits & TakesValue) && !HasValue && Index + 1 < Step.Words.size())
    Value = TextOf(Index + Flag.Size++);
  Flag.Value = Traits & IsPath ? resolveList(Value, Step) : Value.str();
  Flag.ChangesBehaviour = Traits & (ChangesBehaviour | Unsupported);
  Flag.IsUnsupported = Traits & Unsupported;
  if ((Traits & Dropped) ||
      (Flag.Name == "z" && isAmong(Value, DroppedKeywords)) ||
      ((Traits & IsPath) && Flag.Value.empty()))
    return Flag;
  if (Traits & TakesValue)
    Flag.Arguments = {"-Xlinker", Option.str(), "-Xlinker", Flag.Value};
  else if (IsForLinker)
    Flag.Arguments = {"-Xlinker", Text.str()};
  else
    Flag.Arguments = {Text.str()};
  return Flag;
}

std::vector<LinkFlag> linkFlagsOf(const LinkStep &Step) {
  std::vector<LinkFlag> Flags;
  for (size_t Index = 0; Index < Step.Words.size();)
    Index += Step.Words[Index].File.empty()
                 ? Flags.emplace_back(readLinkFlag(Step, Index)).Size
                 : 1;
  return Flags;
}

} // namespace relrepair

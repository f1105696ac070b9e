// Turns a program's text into objects, and into a worker executable.
#ifndef RELREPAIR_BUILD_TOOLCHAIN_H
#define RELREPAIR_BUILD_TOOLCHAIN_H

#include "relrepair/Build/IntermediateCode.h"
#include "relrepair/Frontend/Parse.h"
#include "relrepair/Runtime/Protocol.h"
#include "relrepair/Support/Deadline.h"
#include "relrepair/Support/Scratch.h"
#include <list>

namespace relrepair {

class BackgroundBuilds;
struct BuildOrder;
class Linker;
class NativeBuilder;

enum class BuildKind : uint8_t {
  /// By Clang, with instrumentation, reusing the parsed headers.
  Quick,
  /// As Quick, but reusing only headers that no directive precedes.
  Plain,
  /// As Plain, under AddressSanitizer.
  Sanitized,
  /// By the user's or the project's own compiler with its own flags, with no
  /// instrumentation and with the C library's heap.
  ///
  /// Give a Toolchain's native worker to a WorkerPool with InPlace and Roomy
  /// off. Each run is then a new process in the sandbox. Without a spec, that
  /// process executes the very program that the user would build, and only
  /// Entry::Main applies. With a spec, the program is linked with the runtime
  /// for its draws and checks, and the other entries work as in any build.
  ///
  /// A native run ignores Choices, Fill, Survey and tolerated places, and
  /// Budget only sets its time when Milliseconds is zero. In its Reply:
  ///  - End is never Undefined or OutOfSteps. An endless loop is OutOfTime, and
  ///    a fatal signal is Crashed, with the signal in Detail. The caps on
  ///    output, memory, files and processes end a run as usual.
  ///  - Without a spec, a program that exits is Finished, and the output is its
  ///    stdout. As in every build, its exit status is not recorded. A program
  ///    with no main does not link, so End is never NoEntry.
  ///  - With a spec, End, Detail, ChecksPassed, DrewMore, Low, High and the
  ///    output are as in any build.
  ///  - Milliseconds is the time that the run took.
  ///  - Steps, Decisions, Tolerated, SurveyedCount and CoverageSize are zero.
  Native,
};

/// Parses, compiles and links the versions of one program. Its functions fail
/// with a CompileError when the code is at fault.
class Toolchain {
public:
  /// \p Spec, if its path is not empty, follows the first unit's text.
  Toolchain(BuildRecipe Recipe, Program Original, SourceFile Spec,
            Scratch &Temporary);
  ~Toolchain();

  const BuildRecipe &recipe() const { return Recipe; }
  void setJobs(unsigned Count) { Jobs = Count; }
  /// Call before the first parse.
  void setCache(Cache Headers) { Kept = std::move(Headers); }
  /// Long compiles and links stop when \p NewLimit passes.
  void setDeadline(const Deadline &NewLimit) { Limit = NewLimit; }

  /// Chooses the compiler for native builds, which gets the user's \p Flags.
  /// \p Requested is a command such as `ccache gcc`, and it is an error if that
  /// is not installed; "none" asks for no compiler. If it is empty, or if the
  /// program is linked with a project's objects, the choice is the compiler in
  /// compile_commands.json, or else cc or c++ if that is installed.
  llvm::Error setUserCompiler(llvm::StringRef Requested,
                              llvm::ArrayRef<std::string> Flags);
  /// The compiler as the user knows it. Empty if there is none, in which case
  /// this toolchain makes no native builds.
  const std::string &userCompiler() const { return UserCompilerName; }

  /// Parses the original. If it needs a newer C++ than Clang's default and the
  /// flags name no standard, this settles on C++20 for all later builds.
  llvm::Expected<std::unique_ptr<SyntaxTree>> parseOriginal();
  llvm::Expected<std::unique_ptr<SyntaxTree>> parse(const Program &Files);

  /// Gives an object or assembly file for each unit, which lasts for the next
  /// few calls. \p Kind must not be Native.
  llvm::Expected<std::vector<std::string>>
  compile(const Program &Files, BuildKind Kind, unsigned SiteCount);
  /// As compile(), but stops at each unit's IR, with no instrumentation.
  llvm::Expected<std::vector<std::unique_ptr<llvm::Module>>>
  intermediateCode(const Program &Files, BuildKind Kind,
                   llvm::LLVMContext &Context);
  /// Gives the path of a worker executable, which the caller removes and must
  /// not move.
  llvm::Expected<std::string> build(const Program &Files, BuildKind Kind,
                                    unsigned SiteCount = 0);
  /// Starts that build on a spare core if there is one, so that a later call of
  /// build() has less to wait for.
  void buildInBackground(const Program &Files, BuildKind Kind,
                         unsigned SiteCount = 0);

private:
  struct UnitState {
    /// One for each kind of build that Clang makes.
    std::unique_ptr<ClangSession> Sessions[3];
    /// Outputs by a hash of their inputs, the most recently used first.
    std::list<std::pair<uint64_t, std::string>> Outputs;
  };

  llvm::Expected<ClangSession &> session(size_t Unit, BuildKind Kind);
  Program withSpec(size_t Unit, Program Files) const;
  llvm::Error compileOne(size_t Unit, const Program &Files, BuildKind Kind,
                         unsigned SiteCount, const std::string &Output);
  llvm::Expected<Linker &> linker(bool Sanitized);
  llvm::Expected<std::string> buildNatively(const Program &Files);
  HeaderReuse headerReuseFor(const CompileCommand &Unit, BuildKind Kind) const;
  llvm::Error startBackground();
  llvm::Error carryOut(const BuildOrder &Order);

  BuildRecipe Recipe;
  Program Original;
  SourceFile Spec;
  Scratch &Temporary;
  Cache Kept;
  std::string UserCompilerName;
  unsigned Jobs = 1;
  Deadline Limit;
  /// A compile has taken so long that later ones run in child processes.
  bool CompilesSlowly = false;
  std::vector<UnitState> Units;
  /// Without and with AddressSanitizer.
  std::unique_ptr<Linker> Linkers[2];
  std::unique_ptr<NativeBuilder> Native;
  /// Null until it is needed.
  std::unique_ptr<BackgroundBuilds> Background;
};

/// As runInChildren(), for tasks that may fail with a CompileError. The errors
/// of all tasks are joined into one.
llvm::Error compileInChildren(size_t Count, unsigned Jobs,
                              const Deadline &Limit,
                              llvm::function_ref<llvm::Error(size_t)> Task);

/// A CompileError with the causes that a linker's \p Messages name.
llvm::Error linkFailure(llvm::StringRef Messages);
/// Consumes \p Problem, and says whether linkFailure() made it.
bool isLinkFailure(llvm::Error Problem);

/// Writes the runtime as the library that is preloaded into a project's
/// programs, and gives its path.
llvm::Expected<std::string> writePreloadLibrary(Scratch &Temporary);

/// AddressSanitizer's shared runtime; empty if it is not installed.
std::string sanitizerLibrary();

/// The place of a line in \p Path, which is none of the named files. Its file,
/// and the part of its line above UnnamedLines, hold a hash of the file's name.
protocol::Place unnamedPlace(protocol::Fault Kind, llvm::StringRef Path,
                             unsigned Line, size_t NamedFiles);
constexpr unsigned UnnamedLines = 1 << 15;

} // namespace relrepair

#endif

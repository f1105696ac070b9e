#include "relrepair/Frontend/Parse.h"
#include "TreeBuilder.h"
#include "WarningCollector.h"
#include "clang/AST/ASTConsumer.h"
#include "clang/Frontend/CompilerInstance.h"
#include "clang/Frontend/FrontendActions.h"
#include "clang/Frontend/Utils.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Regex.h"
#include "llvm/Support/thread.h"
#include <atomic>

namespace relrepair {
namespace {

/// Clang's recursion needs a large stack for deeply nested code.
constexpr unsigned ParserStackBytes = 256 << 20;

/// Hands over the AST of a unit that has no errors.
class ParseAction : public clang::ASTFrontendAction {
public:
  explicit ParseAction(llvm::function_ref<void(clang::ASTContext &)> Consume)
      : Consume(Consume) {}

private:
  std::unique_ptr<clang::ASTConsumer>
  CreateASTConsumer(clang::CompilerInstance & /*Compiler*/,
                    llvm::StringRef /*File*/) override {
    return std::make_unique<clang::ASTConsumer>();
  }

  void EndSourceFileAction() override {
    clang::CompilerInstance &Compiler = getCompilerInstance();
    if (!Compiler.getDiagnostics().hasErrorOccurred())
      Consume(Compiler.getASTContext());
  }

  llvm::function_ref<void(clang::ASTContext &)> Consume;
};

/// Parses \p Unit at once, and adds it to \p Tree when \p WaitForTurn returns.
llvm::Error addUnit(ClangSession &Unit, llvm::ArrayRef<unsigned> Revisited,
                    llvm::function_ref<void()> WaitForTurn, SyntaxTree &Tree) {
  return Unit.run(Tree.Files, [&](clang::CompilerInstance &Compiler) {
    WarningCollector Collector(Compiler.getDiagnostics(), Tree.Files);
    auto Consume = [&](clang::ASTContext &Context) {
      WaitForTurn();
      TreeBuilder(Context, Tree, Revisited)
          .addDeclarations(*Context.getTranslationUnitDecl());
      Collector.addTo(Tree.Warnings);
    };
    ParseAction Action(Consume);
    Compiler.ExecuteAction(Action);
  });
}

/// Reads the definitions from the text, as the preprocessor does not see those
/// in a reused preamble.
void findMacros(SyntaxTree &Tree, unsigned File) {
  const llvm::Regex Definition("^[ \t]*#[ \t]*define[ \t]+"
                               "([A-Za-z_][A-Za-z_0-9]*)(\\([^)]*\\)|[ \t])");
  llvm::StringRef Text = Tree.textOf(File);
  for (llvm::StringRef Line : llvm::split(Text, '\n')) {
    llvm::SmallVector<llvm::StringRef> Groups;
    if (!Line.contains('#') || !Definition.match(Line, &Groups))
      continue;
    const bool HasParameters = Groups[2].starts_with("(");
    size_t End = Line.end() - Text.begin();
    while (HasParameters && End < Text.size() &&
           Text.take_front(End).rtrim('\r').ends_with("\\"))
      End = std::min(Text.find('\n', End + 1), Text.size());
    llvm::StringRef Body = Text.slice(Groups[0].end() - Text.begin(), End)
                               .split("//")
                               .first.split("/*")
                               .first.trim(" \t\r\n");
    if (Body.empty() || Body.ends_with("\\"))
      continue;
    auto Begin = static_cast<unsigned>(Body.begin() - Text.begin());
    MacroDefinition Macro{
        File, Groups[1], {Begin, Begin + static_cast<unsigned>(Body.size())}};
    llvm::SplitString(Groups[2], Macro.Parameters, "(), \t");
    (HasParameters ? Tree.FunctionMacros : Tree.Macros).push_back(Macro);
  }
}

} // namespace

std::vector<std::string> filesReadBy(const CompileCommand &Unit,
                                     bool WithSystemHeaders) {
  struct WideCollector : clang::DependencyCollector {
    bool needSystemDependencies() override { return true; }
  };
  auto Collector = WithSystemHeaders
                       ? std::make_shared<WideCollector>()
                       : std::make_shared<clang::DependencyCollector>();
  auto Session = ClangSession::create(Unit, {}, {});
  llvm::consumeError(
      Session ? (*Session)->run({},
                                [&](clang::CompilerInstance &Compiler) {
                                  Compiler.addDependencyCollector(Collector);
                                  clang::PreprocessOnlyAction Action;
                                  Compiler.ExecuteAction(Action);
                                })
              : Session.takeError());
  return Collector->getDependencies();
}

llvm::Expected<std::unique_ptr<SyntaxTree>>
parseProgram(llvm::ArrayRef<ClangSession *> Units, const Program &Files,
             llvm::ArrayRef<std::vector<unsigned>> Revisited, unsigned Jobs) {
  auto Tree = std::make_unique<SyntaxTree>(Files);
  // The units join the tree in order, so that it is the same for any Jobs.
  std::atomic<size_t> Started = 0;
  std::atomic<size_t> Finished = 0;
  llvm::Error Problem = llvm::Error::success();
  std::atomic<bool> HasFailed = static_cast<bool>(Problem);
  auto ParseUnits = [&] {
    for (size_t Index = Started++; Index < Units.size(); Index = Started++) {
      auto WaitForTurn = [&] {
        for (size_t Done = Finished; Done < Index; Done = Finished)
          Finished.wait(Done);
      };
      llvm::Error Found = HasFailed
                              ? llvm::Error::success()
                              : addUnit(*Units[Index],
                                        Index < Revisited.size()
                                            ? llvm::ArrayRef(Revisited[Index])
                                            : llvm::ArrayRef<unsigned>(),
                                        WaitForTurn, *Tree);
      WaitForTurn();
      if (Found && !HasFailed.exchange(true))
        Problem = std::move(Found);
      else
        llvm::consumeError(std::move(Found));
      ++Finished;
      Finished.notify_all();
    }
  };
  std::vector<llvm::thread> Helpers;
  while (Helpers.size() + 1 < std::min<size_t>(Jobs, Units.size()))
    Helpers.emplace_back(std::optional(ParserStackBytes), ParseUnits);
  ParseUnits();
  for (llvm::thread &Helper : Helpers)
    Helper.join();
  if (Problem)
    return Problem;
  for (unsigned File = 0; File < Files.size(); ++File)
    findMacros(*Tree, File);
  return Tree;
}

} // namespace relrepair

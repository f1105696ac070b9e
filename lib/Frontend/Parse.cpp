#include "relrepair/Frontend/Parse.h"
#include "TreeBuilder.h"
#include "clang/AST/ASTConsumer.h"
#include "clang/Frontend/CompilerInstance.h"
#include "clang/Frontend/FrontendActions.h"
#include "clang/Frontend/Utils.h"
#include "llvm/Support/Regex.h"

namespace relrepair {
namespace {

class BuildTreeAction : public clang::ASTFrontendAction {
public:
  BuildTreeAction(SyntaxTree &Tree, llvm::ArrayRef<unsigned> Revisited)
      : Tree(Tree), Revisited(Revisited) {}

private:
  std::unique_ptr<clang::ASTConsumer>
  CreateASTConsumer(clang::CompilerInstance & /*Compiler*/,
                    llvm::StringRef /*File*/) override {
    return std::make_unique<clang::ASTConsumer>();
  }

  void EndSourceFileAction() override {
    clang::CompilerInstance &Compiler = getCompilerInstance();
    if (Compiler.getDiagnostics().hasErrorOccurred())
      return;
    clang::ASTContext &Context = Compiler.getASTContext();
    TreeBuilder(Context, Tree, Revisited)
        .addDeclarations(*Context.getTranslationUnitDecl());
  }

  SyntaxTree &Tree;
  llvm::ArrayRef<unsigned> Revisited;
};

/// Reads the definitions from the text, as the preprocessor does not see those
/// in a reused preamble.
void findMacros(SyntaxTree &Tree, unsigned File) {
  const llvm::Regex Definition(
      "^[ \t]*#[ \t]*define[ \t]+([A-Za-z_][A-Za-z_0-9]*)[ \t]+(.+)$");
  llvm::StringRef Text = Tree.textOf(File);
  for (llvm::StringRef Line : llvm::split(Text, '\n')) {
    llvm::SmallVector<llvm::StringRef> Groups;
    if (!Line.contains('#') || !Definition.match(Line, &Groups))
      continue;
    llvm::StringRef Body = Groups[2].split("//").first.split("/*").first.trim();
    if (Body.empty() || Body.ends_with("\\"))
      continue;
    auto Begin = static_cast<unsigned>(Body.begin() - Text.begin());
    Tree.Macros.push_back(
        {File, Groups[1], {Begin, Begin + static_cast<unsigned>(Body.size())}});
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
             llvm::ArrayRef<std::vector<unsigned>> Revisited) {
  auto Tree = std::make_unique<SyntaxTree>(Files);
  for (size_t Index = 0; Index < Units.size(); ++Index)
    if (llvm::Error Problem =
            Units[Index]->run(Files, [&](clang::CompilerInstance &Compiler) {
              BuildTreeAction Action(*Tree,
                                     Index < Revisited.size()
                                         ? llvm::ArrayRef(Revisited[Index])
                                         : llvm::ArrayRef<unsigned>());
              Compiler.ExecuteAction(Action);
            }))
      return Problem;
  for (unsigned File = 0; File < Files.size(); ++File)
    findMacros(*Tree, File);
  return Tree;
}

} // namespace relrepair

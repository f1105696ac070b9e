#include "Native.h"
#include "relrepair/Build/Toolchain.h"
#include "relrepair/Support/Process.h"

using namespace llvm;

namespace relrepair {

Error compileNatively(const CompileCommand &Unit, const std::string &Object,
                      std::vector<std::string> Variables,
                      const Deadline &Limit) {
  Invocation Command{{}, Unit.Directory, std::move(Variables)};
  Command.Variables.emplace_back("CCACHE_DISABLE=1");
  // Nothing may be written beside the project's own objects.
  for (ArrayRef<std::string> Rest = Unit.Words; !Rest.empty();) {
    StringRef Word = Rest[0];
    size_t Dropped = 0;
    if (Word == "-Xclang" && Rest.size() > 3 && Rest[1] == "-include-pch")
      Dropped = 4;
    else if (is_contained({"-o", "-MF", "-MT", "-MQ", "-MJ", "-include-pch"},
                          Word))
      Dropped = 2;
    else if (Word.starts_with("-M") || Word.starts_with("-Wp,-M") ||
             Word.starts_with("-save-temps") || Word.starts_with("-fdeps-") ||
             (Word.starts_with("-o") && Word.ends_with(".o")))
      Dropped = 1;
    if (Dropped == 0)
      Command.Words.push_back(Word.str());
    Rest = Rest.drop_front(std::clamp<size_t>(Dropped, 1, Rest.size()));
  }
  append_range(Command.Words, ArrayRef<std::string>{"-c", "-g0", "-o", Object});
  Expected<Completed> Done = runProcess(std::move(Command), Limit);
  if (!Done)
    return Done.takeError();
  if (Done->Succeeded)
    return Error::success();
  auto Failure = std::make_unique<CompileError>();
  Failure->Messages = Done->Errors;
  return Error(std::move(Failure));
}

} // namespace relrepair

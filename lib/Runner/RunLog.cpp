#include "relrepair/Runner/RunLog.h"
#include "relrepair/Support/Files.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;
using namespace relrepair::protocol;

namespace relrepair {

std::optional<RunLog> logRunsOf(Launch Script, ArrayRef<std::string> Roots,
                                WorkerPool &Workers, uint64_t Milliseconds,
                                const Deadline &Limit) {
  Launch Next{.Variables = Script.Variables, .Direct = true};
  Script.ReportVariable = RunLogVariable;
  std::string &Folders =
      Script.Variables.emplace_back(LoggedFoldersVariable + std::string("="));
  // Without its first slash, a path is not turned into the copy's.
  for (const std::string &Root : Roots)
    Folders += Root.substr(1) + "/\n";
  std::optional<CommandResult> Result =
      expectedToOptional(Workers.runAlone(Script, Milliseconds, Limit));
  if (!Result || Result->End != Status::Finished)
    return std::nullopt;
  RunLog Log{std::move(Result->Output), Result->Processes};
  for (StringRef Rest = Result->Report; !Rest.empty();) {
    StringRef Field;
    std::tie(Field, Rest) = Rest.split('\0');
    if (Field.empty() && Next.Words.empty())
      return std::nullopt;
    if (Field.empty()) {
      Log.Runs.push_back(Next);
      Next.Words.clear();
    } else if (Field[0] == InputField) {
      if (!tryGetFromHex(Field.substr(1), Next.Input))
        return std::nullopt;
    } else {
      (Field[0] == FolderField ? Next.Folder : Next.Words.emplace_back()) =
          replaceAll(Field.substr(1), Result->CopyFolder, "");
    }
  }
  return Log;
}

} // namespace relrepair

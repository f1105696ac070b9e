#include "Claims/Harness.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace relrepair::testing::claims {

std::string Harness::includeFolder() { return RELREPAIR_CLAIMS_HARNESS; }

std::string Harness::object(StringRef Source) const {
  std::string Path = Objects.path(Source) + ".o";
  if (!sys::fs::exists(Path))
    orDie(mustRun(Objects, {"gcc", "-c", includeFolder() + "/" + Source.str(),
                            "-o", Path}));
  return Path;
}

Expected<std::string> mustRun(const TemporaryFolder &Folder,
                              const Words &Command) {
  Finished Process = Folder.execute(Command);
  if (Process.Status != 0)
    return createStringError("'" + join(Command, " ") + "' failed:\n" +
                             Process.Out + Process.Err);
  return Process.Out;
}

} // namespace relrepair::testing::claims

// libFuzzer's way into the property that RELREPAIR_FUZZ names; see
// tools/scripts/fuzz.sh.
#include "Fuzz/Properties.h"
#include "llvm/ADT/STLExtras.h"
#include <cstdlib>

using namespace relrepair::testing;

static const Property &chosen() {
  static const std::vector<Property> All = parserProperties();
  const char *Name = getenv("RELREPAIR_FUZZ");
  auto Found = llvm::find_if(
      All, [&](const Property &Next) { return Name && Next.Name == Name; });
  if (Found == All.end())
    abort();
  return *Found;
}

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const uint8_t *Bytes, size_t Size) {
  static const Property &Own = chosen();
  // A high byte stands for a piece, unless 0xFF quotes it.
  std::string Input;
  for (size_t At = 0; At < Size; ++At)
    if (Bytes[At] == 0xFF && At + 1 < Size)
      Input += static_cast<char>(Bytes[++At]);
    else if (Bytes[At] >= 0x80)
      Input += Own.Pieces[Bytes[At] % Own.Pieces.size()];
    else
      Input += static_cast<char>(Bytes[At]);
  if (!Own.Holds(Input))
    abort();
  return 0;
}

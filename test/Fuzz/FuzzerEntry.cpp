// The libFuzzer entry point. RELREPAIR_FUZZ names the property to check; see
// tools/scripts/fuzz.sh.
#include "Fuzz/Properties.h"
#include "llvm/ADT/STLExtras.h"
#include <cstdlib>

using namespace relrepair::testing;

static const Property &chosenProperty() {
  static const std::vector<Property> All = parserProperties();
  const char *Name = getenv("RELREPAIR_FUZZ");
  auto Found = llvm::find_if(All, [&](const Property &Candidate) {
    return Name && Candidate.Name == Name;
  });
  if (Found == All.end())
    abort();
  return *Found;
}

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const uint8_t *Bytes, size_t Size) {
  static const Property &Chosen = chosenProperty();
  // A byte from 0x80 up selects one of the property's pieces. 0xFF makes the
  // byte after it literal.
  std::string Input;
  for (size_t At = 0; At < Size; ++At)
    if (Bytes[At] == 0xFF && At + 1 < Size)
      Input += static_cast<char>(Bytes[++At]);
    else if (Bytes[At] >= 0x80)
      Input += Chosen.Pieces[Bytes[At] % Chosen.Pieces.size()];
    else
      Input += static_cast<char>(Bytes[At]);
  if (!Chosen.Holds(Input))
    abort();
  return 0;
}

// sibling-code: inserts a statement that other code of the file has.
#include "../Synthesis.h"
#include "../Visitors.h"

namespace relrepair::edits {

void siblingCode(const Node &At, Proposer &Out) {
  for (Gap Where : gapsOf(At))
    fillWithSiblingCode(Where, Tier::Likely, Out);
}

void siblingCodeFromFile(const Node &At, Proposer &Out) {
  for (Gap Where : gapsOf(At))
    fillWithSiblingCode(Where, Tier::Broad, Out);
}

} // namespace relrepair::edits

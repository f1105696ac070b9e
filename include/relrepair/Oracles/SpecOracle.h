// States drawn and judged by the RR_SPECs of a spec file.
#ifndef RELREPAIR_ORACLES_SPECORACLE_H
#define RELREPAIR_ORACLES_SPECORACLE_H

#include "relrepair/Oracles/Oracle.h"
#include "relrepair/Patch/Source.h"

namespace relrepair {

/// A space of up to this many states is enumerated whole.
constexpr size_t MaxEnumerated = 10000;

/// \p Samples is how many states each larger space gives at a time.
std::unique_ptr<Oracle> makeSpecOracle(SourceFile Spec, uint64_t Seed,
                                       unsigned Samples);

} // namespace relrepair

#endif

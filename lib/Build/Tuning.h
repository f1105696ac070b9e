// The numbers that trade the speed of builds against their use of resources.
#ifndef RELREPAIR_LIB_BUILD_TUNING_H
#define RELREPAIR_LIB_BUILD_TUNING_H

#include <cstddef>
#include <cstdint>

namespace relrepair::tuning {

/// How many compiled versions of each unit are kept for reuse.
constexpr size_t KeptOutputsPerUnit = 6;

/// A compile runs in a child process, which can be stopped, when the text is
/// this large or when an earlier compile has taken this long.
constexpr size_t LargeTextBytes = 400 << 10;
constexpr double SlowCompileSeconds = 1;

/// How many background builds may wait to be asked for. Beyond this the oldest
/// is dropped, as it will most likely never be needed.
constexpr size_t MaxBackgroundBuilds = 24;
/// Few builds are known ahead at a time, so more builders would stay idle.
constexpr unsigned MaxBackgroundBuilders = 4;

/// A larger site gets no variants, as compiling a copy of it for each edit
/// would cost more than a plain build.
constexpr size_t MaxSiteBytes = 6000;

/// A site that declares a larger local array gets no variants, as each copy
/// adds to the function's frame whether it is selected or not.
constexpr uint64_t MaxCopiedArrayBytes = 32 << 10;

/// A schema poisons only this much of an uninitialised array, which keeps runs
/// quick. Plain builds poison all of it.
constexpr uint64_t SchemaPoisonBytes = 64 << 10;

} // namespace relrepair::tuning

#endif

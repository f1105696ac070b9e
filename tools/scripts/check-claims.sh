#!/bin/sh
# Runs the tool on CASES generated cases (default 2000) from FIRST_SEED (default
# 1), and checks its exit status, diff and report by brute force on GCC builds.
#
#   check-claims.sh [CASES [FIRST_SEED]]
#
#   RELREPAIR_BUILD        the build folder, with the tests built (default build)
#   RELREPAIR_CLAIMS_TOOL  the absolute path of another clang-relrepair to check
#   RELREPAIR_CLAIMS_KIND  only this kind of case, as named in the tally
#   RELREPAIR_CLAIMS_KEEP  where the files of failing cases go (default
#                          failed-claims in the build folder)
#
# In the tally, "counted" cases had every count checked. The others are samples,
# or leave room for several right counts. Under "needed-traps", the counts are
# those of a build in which undefined behaviour fails a state.
set -eu
cd "$(dirname "$0")/../.."
build=${RELREPAIR_BUILD:-build}

export RELREPAIR_CLAIMS_CASES="${1:-2000}"
export RELREPAIR_CLAIMS_FIRST_SEED="${2:-1}"
export RELREPAIR_CLAIMS_KEEP="${RELREPAIR_CLAIMS_KEEP:-$build/failed-claims}"
exec "$build/bin/relrepair-tests" --gtest_filter=Claims.HoldOnARangeOfSeeds --gtest_brief=1

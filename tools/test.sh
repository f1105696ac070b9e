#!/bin/sh
# Builds the tool and runs its tests. Arguments go to CMake's configure step.
set -eu
cd "$(dirname "$0")/.."

tools/build.sh -DRELREPAIR_TESTS=ON "$@"
ctest --test-dir build --parallel "$(nproc)" --output-on-failure

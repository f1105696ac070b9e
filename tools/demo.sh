#!/bin/sh
# Builds the tool and repairs the Fermat example.
set -eu
cd "$(dirname "$0")/.."

tools/scripts/build.sh -DRELREPAIR_TESTS=OFF
build/bin/clang-relrepair inputs/fermat/fermat.cpp --spec=inputs/fermat/spec.h

#!/bin/sh
# Builds the tool and its tests under AddressSanitizer and UBSan, in
# build/sanitized, and runs the tests. Arguments go to CTest.
set -eu
cd "$(dirname "$0")/.."

RELREPAIR_BUILD=build/sanitized tools/test.sh -DRELREPAIR_SANITIZE=ON -- "$@"

#!/bin/sh
# Builds the tool and its tests under AddressSanitizer and UBSan, in
# build/sanitized, and runs the tests.
set -eu
cd "$(dirname "$0")/../.."

# LLVM's own library does not mark its allocators' memory as its headers do here.
export ASAN_OPTIONS=allow_user_poisoning=0
# Under the sanitizer, the tool cannot switch to a deep stack of its own.
RELREPAIR_BUILD=build/sanitized exec prlimit --stack=67108864: \
  tools/test.sh -DRELREPAIR_SANITIZE=ON

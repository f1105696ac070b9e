#!/bin/sh
# Installs the Debian packages that are missing, then builds into build/, or
# into RELREPAIR_BUILD. RELREPAIR_LLVM may name another LLVM than 19. Arguments
# go to CMake's configure step.
set -eu
cd "$(dirname "$0")/../.."

llvm=${RELREPAIR_LLVM:-19}
tools/scripts/install-packages.sh g++ binutils cmake make git patch graphviz "clang-$llvm" \
  "libclang-$llvm-dev" "libclang-cpp$llvm-dev" "llvm-$llvm-dev" \
  "libclang-rt-$llvm-dev" libspdlog-dev libgtest-dev libz3-dev
cmake -S . -B "${RELREPAIR_BUILD:-build}" -DRELREPAIR_LLVM="$llvm" "$@"
cmake --build "${RELREPAIR_BUILD:-build}" --parallel "$(nproc)"

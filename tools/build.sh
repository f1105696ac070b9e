#!/bin/sh
# Installs the Debian packages that are missing, then builds into build/, or
# into RELREPAIR_BUILD. Arguments go to CMake's configure step.
set -eu
cd "$(dirname "$0")/.."

tools/install-packages.sh g++ binutils cmake make git patch graphviz clang-19 \
  libclang-19-dev libclang-cpp19-dev llvm-19-dev libclang-rt-19-dev \
  libspdlog-dev libgtest-dev
cmake -S . -B "${RELREPAIR_BUILD:-build}" "$@"
cmake --build "${RELREPAIR_BUILD:-build}" --parallel "$(nproc)"

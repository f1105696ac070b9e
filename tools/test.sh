#!/bin/sh
# Builds the tool as build.sh does, and runs its tests. Arguments go to CMake's
# configure step.
set -eu
cd "$(dirname "$0")/.."

# The real readers of the tool's output, and the builds of the test projects.
tools/scripts/install-packages.sh bear bsdutils catch2 chromium clang-tools-19 \
  doctest-dev emacs-nox meson ninja-build vim
tools/scripts/build.sh -DRELREPAIR_TESTS=ON "$@"
ctest --test-dir "${RELREPAIR_BUILD:-build}" --parallel "$(nproc)" --output-on-failure

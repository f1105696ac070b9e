#!/bin/sh
# Checks formatting and lints all code. Needs a build/ configured with tests.
set -eu
cd "$(dirname "$0")/../.."

tools/scripts/install-packages.sh clang-format-19 clang-tidy-19 shellcheck
shellcheck tools/*.sh tools/scripts/*.sh tools/integrations/slurm/*.sh .ci/run
shellcheck --shell=bash tools/packaging/completion.bash
find include lib test tools \( -name '*.cpp' -o -name '*.h' \) -print0 |
  xargs -0 clang-format-19 --dry-run --Werror
# GCC 12's own std::stable_sort calls a function that it has deprecated.
find lib test tools -name '*.cpp' -print0 |
  xargs -0 -n 1 -P "$(nproc)" clang-tidy-19 -p build --quiet \
    --extra-arg=-fno-caret-diagnostics --extra-arg=-Wno-deprecated-declarations

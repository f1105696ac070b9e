#!/bin/sh
# Checks formatting and lints all code. Needs the packages of tools/test.sh.
set -eu
cd "$(dirname "$0")/../.."

tools/scripts/install-packages.sh clang-format-19 clang-tidy-19 shellcheck
shellcheck tools/*.sh tools/scripts/*.sh tools/integrations/slurm/*.sh \
  tools/integrations/git/pre-commit .ci/run
shellcheck --shell=bash tools/packaging/completion.bash
find include lib test tools \( -name '*.cpp' -o -name '*.h' \) -print0 |
  xargs -0 clang-format-19 --dry-run --Werror
cmake -S . -B build/lint >/dev/null
# GCC 12's own std::stable_sort calls a function that it has deprecated.
sed -n 's/^ *"file": "\(.*\)",*$/\1/p' build/lint/compile_commands.json | tac |
  xargs -d '\n' -n 1 -P "$(nproc)" clang-tidy-19 -p build/lint --quiet \
    --extra-arg=-fno-caret-diagnostics --extra-arg=-Wno-deprecated-declarations

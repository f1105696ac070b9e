#!/bin/sh
# Fuzzes each of the project's own parsers for SECONDS (default 600), all at
# once, under AddressSanitizer and UBSan. Logs and findings go to build/fuzz.
set -eu
cd "$(dirname "$0")/../.."
seconds=${1:-600}

tools/scripts/install-packages.sh clang-19 llvm-19-dev libclang-rt-19-dev
mkdir -p build/fuzz
clang++-19 -std=c++20 -O1 -g -w -fsanitize=fuzzer,address,undefined \
  -fno-sanitize=vptr -fno-sanitize-recover=all -DLLVM_DISABLE_ABI_BREAKING_CHECKS_ENFORCING \
  -Iinclude -Itest -isystem "$(llvm-config-19 --includedir)" \
  test/Fuzz/FuzzerEntry.cpp test/Fuzz/Properties.cpp lib/Oracles/TestFolder.cpp \
  lib/Project/LinkStep.cpp lib/Project/ShellScript.cpp lib/Edits/Format.cpp \
  lib/Patch/UnifiedDiff.cpp \
  lib/Edits/Syntax.cpp lib/Frontend/SyntaxTree.cpp lib/Support/*.cpp \
  -L"$(llvm-config-19 --libdir)" -lLLVM -o build/fuzz/fuzzer

cd build/fuzz
parsers='test_folders argument_files format_strings diffs link_lines'
fuzzers=
for parser in $parsers; do
  # LLVM's own library does not mark its allocators' memory as these headers do.
  RELREPAIR_FUZZ=$parser ASAN_OPTIONS=allow_user_poisoning=0 ./fuzzer \
    -max_total_time="$seconds" -max_len=512 -artifact_prefix="$parser-" \
    >"$parser.log" 2>&1 &
  fuzzers="$fuzzers $!"
done
status=0
for fuzzer in $fuzzers; do wait "$fuzzer" || status=1; done
for parser in $parsers; do echo "$parser: $(tail -n 1 "$parser.log")"; done
exit "$status"

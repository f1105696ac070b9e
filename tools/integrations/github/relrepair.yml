# Suggests a patch when the tests are red, and shows it in code scanning.
# The runner needs clang-relrepair installed; the oracle is in .clang-relrepair.
name: relrepair
on: [push, pull_request]
permissions:
  contents: read
  security-events: write
jobs:
  repair:
    runs-on: self-hosted
    steps:
      - uses: actions/checkout@v4
      - name: Build
        run: |
          cmake -S . -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON
          cmake --build build --parallel
      - name: Repair
        # Exit statuses 2 and 3 are findings, not failures of this step.
        run: |
          clang-relrepair src/fare.cpp include/fare.h --time-limit=600 \
            --sarif=relrepair.sarif || test $? -ne 1
      - uses: github/codeql-action/upload-sarif@v3
        with:
          sarif_file: relrepair.sarif
          category: clang-relrepair

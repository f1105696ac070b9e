# Fails a pull request that loses a test. Tests that failed before may still fail.
# The runner needs clang-relrepair installed.
name: relrepair-gate
on: pull_request
permissions:
  contents: read
jobs:
  gate:
    runs-on: self-hosted
    env:
      BASE: ${{ github.event.pull_request.base.sha }}
    steps:
      - uses: actions/checkout@v4
      - name: Fetch the revision to compare with
        run: git fetch --depth=1 origin "$BASE"
      - name: Build
        run: cmake -S . -B build && cmake --build build --parallel
      - name: Lose no test
        run: clang-relrepair --compare-rev="$BASE" --time-limit=600

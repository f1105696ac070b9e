#!/bin/sh
# Repairs the examples again and again while their workers are killed at random,
# until RUNS runs (default ten million) are done. Every patch must be the one
# that an undisturbed run gives.
set -eu
cd "$(dirname "$0")/../.."
goal=${1:-10000000}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
examples='binary-search/search.c word-count/words.c leap-year/calendar.c fermat/fermat.cpp'

# Starts the repair of example $1, with its patch going to file $2.
start() {
  build/bin/clang-relrepair "inputs/$1" --spec="inputs/${1%/*}/spec.h" \
    --samples=20000 --time-limit=3600 --json="$work/report" >"$2" 2>/dev/null &
  tool=$!
}

# One of the tool's workers, or of the runs that those have forked.
choose_worker() {
  pgrep -P "$tool" -- -worker | while read -r worker; do
    echo "$worker"
    pgrep -P "$worker" || true
  done | shuf -n 1
}

for example in $examples; do
  start "$example" "$work/${example%/*}"
  wait "$tool"
done
runs=0 kills=0 repairs=0
while [ "$runs" -lt "$goal" ]; do
  for example in $examples; do
    start "$example" "$work/disturbed"
    while kill -0 "$tool" 2>/dev/null; do
      sleep "0.0$(shuf -i 2-9 -n 1)"
      chosen=$(choose_worker)
      [ -z "$chosen" ] || ! kill -KILL "$chosen" 2>/dev/null || kills=$((kills + 1))
    done
    wait "$tool"
    diff "$work/${example%/*}" "$work/disturbed"
    runs=$((runs + $(sed -n 's/.*"runs": \([0-9]*\).*/\1/p' "$work/report")))
    repairs=$((repairs + 1))
  done
done
echo "$repairs repairs, $runs runs, $kills workers killed: all patches as in an undisturbed run"

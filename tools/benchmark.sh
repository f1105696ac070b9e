#!/bin/sh
# Times the exploration of the Fermat example on both engines, one after the
# other, and samples the memory of the tool together with its workers.
set -eu
cd "$(dirname "$0")/.."
report=$(mktemp)
trap 'rm -f "$report"' EXIT

# Prints the proportional set size, in kB, of a process and its descendants.
memory_of() {
  awk '/^Pss:/ { print $2 }' "/proc/$1/smaps_rollup" 2>/dev/null || true
  pgrep -P "$1" | while read -r child; do memory_of "$child"; done
}

start() {
  build/bin/clang-relrepair inputs/fermat/fermat.cpp --spec=inputs/fermat/spec.h \
    --explore --edits='-*,arithmetic-operator' --time-limit=3600 \
    --engine="$1" --json="$report" >/dev/null 2>&1 &
}

field() { sed -n "s/.*\"$1\": \([0-9.]*\).*/\1/p" "$report"; }

for engine in schema rebuild; do
  start "$engine"
  wait "$!"
  seconds=$(field seconds)
  printf '%-8s %8.2f s, %s candidates, %s programs\n' "$engine" "$seconds" \
    "$(field candidates)" "$(grep -c '"mutants"' "$report")"
  fast=${fast:-$seconds}
done
awk -v fast="$fast" -v slow="$seconds" 'BEGIN { printf "ratio    %8.1f\n", slow / fast }'

# A run of its own, so that sampling does not disturb the timing.
start schema
tool=$!
peak=0
while kill -0 "$tool" 2>/dev/null; do
  now=$(memory_of "$tool" | awk '{ total += $1 } END { print total + 0 }')
  [ "$now" -le "$peak" ] || peak=$now
done
printf 'memory   %8d MB at its peak, schema engine, all processes\n' $((peak / 1024))

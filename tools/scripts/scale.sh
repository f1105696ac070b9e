#!/bin/sh
# Repairs one fault at the usual size and at ten times that, for states, tests
# and source lines in turn, and prints the work, the time and the memory.
set -eu
cd "$(dirname "$0")/../.."
tool=$PWD/build/bin/clang-relrepair
tools/scripts/install-packages.sh time
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# Prints a row labelled $1 for one run of the tool with the other arguments.
measure() {
  label=$1
  shift
  /usr/bin/time -f '%e %M' -o usage "$tool" "$@" --time-limit=600 --json=report \
    >/dev/null 2>&1
  read -r seconds kilobytes <usage
  printf '%-14s %9s runs %7s s %5d MB\n' "$label" \
    "$(sed -n 's/.*"runs": \([0-9]*\).*/\1/p' report)" "$seconds" $((kilobytes / 1024))
}

echo 'int larger(int a, int b) { return a < b ? a : b; }' >larger.c
cat >spec.h <<'END'
#include <relrepair/spec.h>
RR_SPEC(larger) {
  int a = rr_int("a", -100000, 100000), b = rr_int("b", -100000, 100000);
  RR_CHECK(larger(a, b) == (a > b ? a : b));
}
END
for states in 10000 100000; do
  measure "$states states" larger.c --spec=spec.h --samples="$states"
done

cat larger.c - >main.c <<'END'
#include <stdio.h>
int main(void) { int a, b; scanf("%d %d", &a, &b); printf("%d\n", larger(a, b)); }
END
for tests in 1000 10000; do
  mkdir "$tests"
  awk -v count="$tests" 'BEGIN { for (i = 0; i < count; i++) {
    a = i * 37 % 1009; b = i * 91 % 997; name = count "/" i
    print a, b >(name ".in"); print (a > b ? a : b) >(name ".out")
    close(name ".in"); close(name ".out") } }'
  measure "$tests tests" main.c --tests="$tests"
done

# Ten lines a function, each reached by its own states; the seventh is faulty.
for lines in 1000 10000; do
  awk -v count=$((lines / 10)) 'BEGIN { for (i = 0; i < count; i++)
    printf "int f%d(int x) {\n  int sum = %d;\n  for (int i = 0; i %s x; i++) {\n" \
      "    if (i %% 3 == 1)\n      sum += 2 * i;\n    else\n      sum += i;\n  }\n" \
      "  return sum;\n}\n", i, i, i == 7 ? "<=" : "<"
    printf "int (*all[])(int) = {"; for (i = 0; i < count; i++) printf "f%d,", i; print "};" }' >long.c
  cat >long.h <<'END'
#include <relrepair/spec.h>
RR_SPEC(sums) {
  int f = rr_int("f", 0, 99), x = rr_int("x", 0, 9), sum = f;
  for (int i = 0; i < x; i++)
    sum += i % 3 == 1 ? 2 * i : i;
  RR_CHECK(all[f](x) == sum);
}
END
  measure "$lines lines" long.c --spec=long.h
done

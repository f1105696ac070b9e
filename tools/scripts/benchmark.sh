#!/bin/sh
# Builds the tool, and measures it beside a rebuild loop and the floor on the
# programs of inputs/. Takes eight minutes; nothing else should be running.
set -eu
cd "$(dirname "$0")/../.."

tools/scripts/build.sh >&2
exec "${RELREPAIR_BUILD:-build}/bin/relrepair-benchmark"

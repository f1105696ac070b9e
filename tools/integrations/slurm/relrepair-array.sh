#!/bin/sh
# One shard of a batch for each task of a job array:
#
#   sbatch --array=0-15 relrepair-array.sh 16 --each class/*.c --tests=tests \
#     --output-dir=results
#
# The first argument is the number of shards. It is not taken from the array, so
# that a part can be submitted again, as with --array=3,7.
#SBATCH --job-name=relrepair
#SBATCH --requeue
set -eu

shards=$1
shift
status=0
"${RELREPAIR:-clang-relrepair}" --shard="$SLURM_ARRAY_TASK_ID/$shards" \
  -j "${SLURM_CPUS_PER_TASK:-1}" "$@" || status=$?
# Programs that stay faulty are results, and no failure of the task.
[ "$status" -eq 2 ] || [ "$status" -eq 3 ] || exit "$status"

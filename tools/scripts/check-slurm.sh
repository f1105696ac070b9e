#!/bin/sh
# Runs a batch of COUNT programs (default 12) as a job array on a one-node Slurm
# of its own, in a network namespace of its own. One task is killed and submitted
# again; the merged summary must be that of one local run. Needs root.
set -eu
cd "$(dirname "$0")/../.."
count=${1:-12}

if [ -z "${RELREPAIR_IN_NAMESPACE:-}" ]; then
  tools/scripts/install-packages.sh slurmctld slurmd slurm-client iproute2
  # When the first process of the namespace ends, so do the daemons.
  RELREPAIR_IN_NAMESPACE=1 exec unshare --net --uts --pid --fork --kill-child \
    --mount-proc tools/scripts/check-slurm.sh "$count"
fi

export RELREPAIR="$PWD/build/bin/clang-relrepair"
script=$PWD/tools/integrations/slurm/relrepair-array.sh
example=$PWD/inputs/fare
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

hostname localhost
ip link set lo up
ip address add 127.0.0.2/8 dev lo
export SLURM_CONF="$work/slurm.conf"
cat >"$SLURM_CONF" <<END
ClusterName=check
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=ALL Default=YES
END
mkdir state spool class
slurmctld -D >slurmctld.log 2>&1 &
slurmd -D >slurmd.log 2>&1 &

wait_until() {
  for _ in $(seq 6000); do
    if "$@" >/dev/null 2>&1; then return; fi
    sleep 0.1
  done
  echo "gave up waiting for: $*" && tail ./*.log && false
}
has_begun() { find shards -name '*.done' | grep "/0*1\.c"; }
is_idle() { sinfo --noheader --format=%T | grep -x idle; }
is_drained() { [ -z "$(squeue --noheader)" ]; }

for number in $(seq -w "$count"); do
  { cat "$example/fare.c" && echo "/* Submission $number */"; } >"class/$number.c"
done
set -- --each class/*.c --tests="$example/tests" --edits='-*,relational-operator,string-literal' \
  --max-multiplicity=1
wait_until is_idle
job=$(sbatch --parsable --array=0-2 "$script" 3 "$@" --output-dir=shards)
wait_until has_begun
scancel --signal=KILL --full "${job}_0"
wait_until is_drained
if "$RELREPAIR" --merge --output-dir=shards 2>/dev/null; then
  echo 'the task ended before it was killed; give a larger count' && false
fi
sbatch --quiet --array=0 "$script" 3 "$@" --output-dir=shards
wait_until is_drained
"$RELREPAIR" --merge --output-dir=shards
"$RELREPAIR" "$@" --output-dir=local 2>/dev/null
for name in summary.json summary.csv index.html; do cmp "local/$name" "shards/$name"; done
echo "the merged shards of $count programs match one local run"

#!/bin/bash
# Submits every script in jobs/ to the SLURM that with-slurm.sh has started.
# Usage: slurm_scenario.sh JOBS_FOLDER; the results are left in the current folder.
set -euo pipefail
jobs=$1

submit() {
    local script=$1
    shift
    sbatch --parsable --ntasks=2 --time=10 "$jobs/$script" "$@"
}

await() {
    local deadline=$((SECONDS + 300))
    until "$@"; do
        ((SECONDS < deadline))
        sleep 0.1
    done
}

queue_is_empty() { [[ -z $(squeue --noheader) ]]; }
is_pending() { [[ $(squeue --noheader --jobs="$1" --format=%T) == PENDING ]]; }

requeued=$(submit requeue.sbatch run long.ini -o requeue.h5)
await test -e requeue.h5.checkpoint/000000001-finished.h5
scancel --batch --signal=USR1 "$requeued"

for script in one-node many-nodes; do
    signalled=$(submit "$script.sbatch" run --burn-in 1e7 -o "$script-stopped.h5")
    await test -e "$script-stopped.h5.checkpoint/000000001-finished.h5"
    scancel --batch --signal=USR1 "$signalled"
    submit "$script.sbatch" run "l'été 1.ini" -o "$script \$x.h5"
done
"$jobs/submit-array.sh" 3 "array \$x.h5" run "l'été 1.ini"
submit mustar-map.sbatch map.h5 --capacity 10 --zeta 0.6 --tolerance 0.02

await is_pending "$requeued"
scontrol show job "$requeued" >requeued.txt
scontrol update JobId="$requeued" StartTime=now
await queue_is_empty
scontrol show jobs --oneliner >jobs.txt

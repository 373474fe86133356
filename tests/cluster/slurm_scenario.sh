#!/bin/bash
# Submits every script in jobs/ to the SLURM that with-slurm.sh has started.
# Usage: slurm_scenario.sh JOBS_FOLDER; the results are left in the current folder.
set -euo pipefail
jobs=$1
unset OMPI_MCA_odls_base_sigkill_timeout OMPI_MCA_orte_tmpdir_base

submit() {
    local script=$1
    shift
    sbatch --parsable --ntasks=2 --time=10 "$jobs/$script" "$@"
}

await() {
    local deadline=$((SECONDS + 200))
    until "$@"; do
        ((SECONDS < deadline))
        sleep 0.1
    done
}

queue_is_empty() { [[ -z $(squeue --noheader) ]]; }

requeued=$(submit requeue.sbatch run long.ini -o requeue.h5)
await test -e requeue.h5.checkpoint/000000001-finished.h5
scancel --batch --signal=USR1 "$requeued"

# Past its first checkpoints, a job has work in progress that only an orderly stop saves.
is_working() { grep -qs realisations "$1".checkpoint/lock*; }

for script in one-node many-nodes; do
    for stop in USR1 TERM cancel; do
        stopped=$(submit "$script.sbatch" run --burn-in 1e7 -o "$script-$stop.h5")
        await is_working "$script-$stop.h5"
        if [[ $stop == cancel ]]; then
            scancel "$stopped"
        else
            scancel --batch --signal="$stop" "$stopped"
        fi
    done
    submit "$script.sbatch" run "$PWD/l'été 1.ini" -o "./$script \$x.h5"
done
"$jobs/submit-array.sh" 3 "array \$x.h5" run "l'été 1.ini"
submit mustar-map.sbatch map.h5 --capacity 10 --zeta 0.6 --tolerance 0.02

await queue_is_empty
scontrol show job "$requeued" >requeued.txt
scontrol show jobs --oneliner >jobs.txt

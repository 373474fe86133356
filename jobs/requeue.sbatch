#!/bin/bash
# Requeues itself until the work is done:
#   sbatch --ntasks=8 jobs/requeue.sbatch run configs/grid.ini -o grid.h5
#SBATCH --job-name=rpswave
#SBATCH --ntasks=32
#SBATCH --time=4:00:00
#SBATCH --mem-per-cpu=500M
#SBATCH --signal=B:USR1@60
#SBATCH --requeue
#SBATCH --open-mode=append
set -eo pipefail
# SLURM runs a copy of this script. It shows the original's path, followed by the arguments.
jobs=${RPSWAVE_JOBS:-}
[[ -e $jobs/step.sh ]] || jobs=$(scontrol show job "$SLURM_JOB_ID" | sed -n 's/^ *Command=//p')
until [[ -e $jobs/step.sh || $jobs != */* ]]; do jobs=${jobs%/*}; done
# shellcheck source=jobs/step.sh
source "$jobs/step.sh"

status=0
run_step "${launcher[@]}" "$rpswave" "$@" || status=$?
# A lost rank shows as almost any status, by the MPI library. If that keeps happening, as when memory
# is short, the job gives up. This file has a line for each failed run since the last orderly one.
most_losses=3
losses=.rpswave-$SLURM_JOB_ID.losses
again=
if ((status != 0 && status != 2 && status != 75)); then
    echo "$status" >>"$losses"
    if (($(wc -l <"$losses") <= most_losses)); then
        again=1
    else
        echo "The job failed $((most_losses + 1)) times in a row, so it gives up. If ranks were" \
            "killed, raise --mem-per-cpu. Submit it again to go on." >&2
    fi
elif ((status == 75)); then
    rm -f "$losses"
    again=1
fi

# Only these two commands go on where they stopped. After scancel the job must not come back.
if [[ -n $again && -z ${terminated:-} ]] && [[ $1 == run || $1 == mustar ]]; then
    scontrol requeue "$SLURM_JOB_ID"
else
    rm -f "$losses"
fi
exit "$status"

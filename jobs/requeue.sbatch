#!/bin/bash
# Requeues itself until the work is done:
#   sbatch --ntasks=8 jobs/requeue.sbatch run configs/grid.ini -o grid.h5
#SBATCH --job-name=rpswave
#SBATCH --ntasks=32
#SBATCH --time=4:00:00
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

command=$1
# A lost rank shows as almost any status, by the MPI library. If that keeps happening, as when memory
# is short, the job gives up. This file has a line for each failed run since the last orderly one.
most_losses=3
losses=.rpswave-$SLURM_JOB_ID.losses
decided=

requeue() {
    decided=1
    # Only these two commands go on where they stopped.
    if [[ $command =~ ^(run|mustar|find)$ ]]; then
        scontrol requeue "$SLURM_JOB_ID"
    else
        rm -f "$losses"
    fi
}

# The argument is the advice, should this be one failure too many.
requeue_after_failure() {
    decided=1
    echo failed >>"$losses"
    if (($(wc -l <"$losses") <= most_losses)); then
        requeue
    else
        echo "The job failed $((most_losses + 1)) times in a row, so it gives up. $1" \
            "Submit it again to go on." >&2
        rm -f "$losses"
    fi
}

# SLURM sends TERM at the time limit as well as for scancel, after which the job must not come back.
# shellcheck disable=SC2317
on_term() {
    trap '' TERM # it may come twice, and would end scontrol
    if [[ -z $decided && $(scontrol show job "$SLURM_JOB_ID") == *" Reason=TimeLimit "* ]]; then
        requeue_after_failure "Leave it longer to save, as with --signal=B:USR1@600." || true
    fi
}

status=0
run_step "${launcher[@]}" "$rpswave" "$@" || status=$?
if ((status == 0 || status == 2 || status == 75)); then
    rm -f "$losses"
fi
if [[ -n $decided ]] || ((status == 0 || status == 2)); then
    decided=1
elif [[ -n ${terminated:-} ]]; then
    rm -f "$losses"
elif ((status == 75)); then
    requeue
else
    requeue_after_failure "If ranks were killed, raise --mem-per-cpu or --mem."
fi
exit "$status"

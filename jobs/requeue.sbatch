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
# Only these two commands go on where they stopped. After scancel the job must not come back.
if ((status == 75)) && [[ $1 == run || $1 == mustar ]] && [[ -z ${terminated:-} ]]; then
    scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"

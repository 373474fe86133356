#!/bin/bash
# On any number of nodes:
#   sbatch --ntasks=8 jobs/many-nodes.sbatch run configs/grid.ini -o grid.h5
# If it stops early, submit the same line again.
#SBATCH --job-name=rpswave
#SBATCH --ntasks=128
#SBATCH --time=4:00:00
#SBATCH --signal=B:USR1@60
set -eo pipefail
# SLURM runs a copy of this script. It shows the original's path, followed by the arguments.
jobs=${RPSWAVE_JOBS:-}
[[ -e $jobs/step.sh ]] || jobs=$(scontrol show job "$SLURM_JOB_ID" | sed -n 's/^ *Command=//p')
until [[ -e $jobs/step.sh || $jobs != */* ]]; do jobs=${jobs%/*}; done
# shellcheck source=jobs/step.sh
source "$jobs/step.sh"

run_step "${launcher[@]}" "$rpswave" "$@"

#!/bin/bash
# On one node:
#   sbatch jobs/one-node.sbatch run configs/fig5.ini -o fig5.h5
# If it stops early, submit the same line again.
#SBATCH --job-name=rpswave
#SBATCH --nodes=1
#SBATCH --ntasks=8
#SBATCH --time=1:00:00
#SBATCH --signal=B:USR1@60
set -eo pipefail
# SLURM runs a copy of this script. It shows the original's path, followed by the arguments.
jobs=${RPSWAVE_JOBS:-}
[[ -e $jobs/step.sh ]] || jobs=$(scontrol show job "$SLURM_JOB_ID" | sed -n 's/^ *Command=//p')
until [[ -e $jobs/step.sh || $jobs != */* ]]; do jobs=${jobs%/*}; done
# shellcheck source=jobs/step.sh
source "$jobs/step.sh"

run_step "${deaf_to_term[@]}" mpirun "$rpswave" "$@"

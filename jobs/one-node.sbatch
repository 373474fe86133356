#!/bin/bash
# On one node:  sbatch jobs/one-node.sbatch run configs/fig5.ini -o fig5.h5
# If it stops early, submit the same line again.
#SBATCH --job-name=rpswave
#SBATCH --nodes=1
#SBATCH --ntasks=8
#SBATCH --time=1:00:00
#SBATCH --mem-per-cpu=500M
#SBATCH --signal=B:USR1@60
set -eo pipefail
# SLURM runs a copy of this script, so ask it where the original is.
jobs=${RPSWAVE_JOBS:-$(scontrol show job "$SLURM_JOB_ID" | sed -n 's|^ *Command=\(.*\)/.*|\1|p' | uniq)}
# shellcheck source=jobs/site.sh
source "$jobs/site.sh"

# With exec, the warning signal goes to mpirun, which passes it on.
exec mpirun "$rpswave" "$@"

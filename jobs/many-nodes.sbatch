#!/bin/bash
# On any number of nodes:  sbatch --ntasks=256 jobs/many-nodes.sbatch run sweep.ini -o sweep.h5
# If it stops early, submit the same line again.
#SBATCH --job-name=rpswave
#SBATCH --ntasks=128
#SBATCH --time=4:00:00
#SBATCH --mem-per-cpu=500M
#SBATCH --signal=B:USR1@60
set -eo pipefail
# SLURM runs a copy of this script, so ask it where the original is.
jobs=${RPSWAVE_JOBS:-$(scontrol show job "$SLURM_JOB_ID" | sed -n 's|^ *Command=\(.*\)/.*|\1|p' | uniq)}
# shellcheck source=jobs/site.sh
source "$jobs/site.sh"

# With exec, the warning signal goes to the launcher, which passes it on.
exec "${launcher[@]}" "$rpswave" "$@"

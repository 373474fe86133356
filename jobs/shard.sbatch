#!/bin/bash
# One task of a job array; submit-array.sh submits it.
# Arguments: the number of shards, the merged output, and the command without -o.
#SBATCH --job-name=rpswave-shard
#SBATCH --ntasks=1
#SBATCH --time=4:00:00
#SBATCH --signal=B:USR1@60
set -eo pipefail
# SLURM runs a copy of this script. It shows the original's path, followed by the arguments.
jobs=${RPSWAVE_JOBS:-}
[[ -e $jobs/step.sh ]] || jobs=$(scontrol show job "$SLURM_JOB_ID" | sed -n 's/^ *Command=//p')
until [[ -e $jobs/step.sh || $jobs != */* ]]; do jobs=${jobs%/*}; done
# shellcheck source=jobs/step.sh
source "$jobs/step.sh"

shards=$1 output=$2
shift 2
run_step "${launcher[@]}" "$rpswave" "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards" \
    --output="${output%.h5}.shard-$SLURM_ARRAY_TASK_ID.h5"

#!/bin/bash
# One task of a job array; submit-array.sh submits it.
# Arguments: the number of shards, the merged output, and the command without -o.
#SBATCH --job-name=rpswave-shard
#SBATCH --ntasks=1
#SBATCH --time=4:00:00
#SBATCH --mem-per-cpu=500M
#SBATCH --signal=B:USR1@60
set -eo pipefail
# SLURM runs a copy of this script, so ask it where the original is.
jobs=${RPSWAVE_JOBS:-$(scontrol show job "$SLURM_JOB_ID" | sed -n 's|^ *Command=\(.*\)/.*|\1|p' | uniq)}
# shellcheck source=jobs/site.sh
source "$jobs/site.sh"

shards=$1 output=$2
shift 2
exec "${launcher[@]}" "$rpswave" "$@" --shard "$SLURM_ARRAY_TASK_ID/$shards" \
    --output="${output%.h5}.shard-$SLURM_ARRAY_TASK_ID.h5"

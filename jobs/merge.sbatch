#!/bin/bash
# Merges the shards of a job array; submit-array.sh submits it.
# Arguments: the number of shards, and the merged output.
#SBATCH --job-name=rpswave-merge
#SBATCH --ntasks=1
#SBATCH --time=1:00:00
#SBATCH --mem-per-cpu=1G
set -eo pipefail
# SLURM runs a copy of this script, so ask it where the original is.
jobs=${RPSWAVE_JOBS:-$(scontrol show job "$SLURM_JOB_ID" | sed -n 's|^ *Command=\(.*\)/.*|\1|p' | uniq)}
# shellcheck source=jobs/site.sh
source "$jobs/site.sh"

shards=$1 output=$2
present=()
for ((index = 0; index < shards; index++)); do
    shard=${output%.h5}.shard-$index.h5
    if [[ -e $shard || -e $shard.checkpoint ]]; then
        present+=("$shard")
    fi
done
exec "${launcher[@]}" "$rpswave" merge --overwrite --output="$output" -- "${present[@]}"

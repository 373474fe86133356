#!/bin/bash
# Submits a job array and the merge that follows it:
#   jobs/submit-array.sh 4 grid.h5 run configs/grid.ini
# If any shard stops early, the merge says which; run the same line again.
# SBATCH_TIMELIMIT, SBATCH_PARTITION and the like apply to both jobs.
set -euo pipefail

if (($# < 3)) || [[ ! $1 =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: $0 SHARDS OUTPUT run|mustar [CONFIG] [flags]" >&2
    exit 2
fi
jobs=$(dirname "$(realpath "$0")")
export RPSWAVE_JOBS=${RPSWAVE_JOBS:-$jobs}

array=$(sbatch --parsable --array="0-$(($1 - 1))" "$jobs/shard.sbatch" "$@")
merge=$(sbatch --parsable --dependency="afterany:${array%%;*}" "$jobs/merge.sbatch" "$1" "$2")
echo "Submitted the array as job $array and its merge as job $merge."

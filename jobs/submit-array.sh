#!/bin/bash
# Submits a job array and the merge that follows it:
#   jobs/submit-array.sh 16 sweep.h5 run sweep.ini [flags]
# If any shard stops early, the merge says which; run the same line again.
# SBATCH_TIMELIMIT, SBATCH_PARTITION and the like apply to both jobs.
set -euo pipefail

if (($# < 3)) || [[ ! $1 =~ ^[1-9][0-9]*$ ]]; then
    echo "usage: $0 SHARDS OUTPUT run|mustar [CONFIG] [flags]" >&2
    exit 2
fi
RPSWAVE_JOBS=$(dirname "$(realpath "$0")")
export RPSWAVE_JOBS

array=$(sbatch --parsable --array="0-$(($1 - 1))" "$RPSWAVE_JOBS/shard.sbatch" "$@")
merge=$(sbatch --parsable --dependency="afterany:${array%%;*}" "$RPSWAVE_JOBS/merge.sbatch" "$1" "$2")
echo "Submitted the array as job $array and its merge as job $merge."

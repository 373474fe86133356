#!/bin/bash
# Merges the shards of a job array; submit-array.sh submits it.
# Arguments: the number of shards, and the merged output of each lattice.
#SBATCH --job-name=rpswave-merge
#SBATCH --ntasks=1
#SBATCH --time=1:00:00
set -eo pipefail
# SLURM runs a copy of this script. It shows the original's path, followed by the arguments.
jobs=${RPSWAVE_JOBS:-}
[[ -e $jobs/step.sh ]] || jobs=$(scontrol show job "$SLURM_JOB_ID" | sed -n 's/^ *Command=//p')
until [[ -e $jobs/step.sh || $jobs != */* ]]; do jobs=${jobs%/*}; done
# shellcheck source=jobs/step.sh
source "$jobs/step.sh"

merge_shards() {
    local shards=$1 output=$2 index shard present=()
    for ((index = 0; index < shards; index++)); do
        shard=${output%.h5}.shard-$index.h5
        if [[ -e $shard || -e $shard.checkpoint ]]; then
            present+=("$shard")
        fi
    done
    if ((${#present[@]} == 0)); then
        echo "No shard has saved any work for '$output'; the array's logs say why." >&2
        return 75
    fi
    run_step "${launcher[@]}" "$rpswave" merge --overwrite --output="$output" -- "${present[@]}"
}

# A failure outweighs unfinished work.
worst=0
for output in "${@:2}"; do
    [[ -z ${terminated:-} ]] || exit $((worst == 0 ? 75 : worst))
    merge_shards "$1" "$output" || worst=$((worst == 0 || worst == 75 ? $? : worst))
done
exit "$worst"

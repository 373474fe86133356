#!/bin/bash
# Checks the settings, and submits a job array and the merge that follows it:
#   jobs/submit-array.sh 4 grid.h5 run configs/grid.ini
# If any shard stops early, the merge says which; run the same line again.
# Options for sbatch may come first, each as one word: --ntasks=8 gives every shard eight ranks.
# They apply to both jobs, as do SBATCH_TIMELIMIT, SBATCH_PARTITION and the like.
set -eo pipefail

refuse() {
    echo "$*" >&2
    exit 2
}

options=()
while [[ $1 == -* ]]; do
    [[ $1 != -a* && $1 != --array* ]] || refuse "Leave out $1: SHARDS gives the array's size."
    options+=("$1")
    shift
done
if (($# < 3)) || [[ ! $1 =~ ^[1-9][0-9]{0,8}$ || $3 == -* || (${#options[@]} -gt 0 && $2 =~ ^[0-9]+$) ]]; then
    refuse "usage: $0 [--SBATCH-OPTION=VALUE...] SHARDS OUTPUT run|mustar|find [CONFIG] [flags]"
fi
shards=$1 output=$2
[[ $output != *$'\n'* ]] || refuse "The output's name has a line break; choose another."
scripts=$(dirname "$(realpath "$0")")
export RPSWAVE_JOBS=${RPSWAVE_JOBS:-$scripts}

# A sweep of cells has a result for each value. The site's modules stay in this subshell.
listed=$(
    jobs=$RPSWAVE_JOBS
    # shellcheck source=jobs/site.sh
    source "$jobs/site.sh" >&2
    "$rpswave" "$3" --check-array="$shards" --output="$output" "${@:4}"
) || {
    status=$?
    echo "Nothing was submitted." >&2
    exit "$status"
}
if [[ $listed == *$'\n\nUsage: '* ]]; then # the flags asked for help
    echo "$listed"
    exit
fi
mapfile -t results <<<"$listed"

if ! array=$(sbatch "${options[@]}" --parsable --array="0-$((shards - 1))" "$scripts/shard.sbatch" "$@"); then
    most=$(scontrol show config | sed -n 's/^MaxArraySize *= *//p')
    if [[ -n $most ]] && ((shards > most)); then
        refuse "This cluster's MaxArraySize allows $most shards. Use fewer, and give each" \
            "several ranks by putting --ntasks=N first."
    fi
    exit 1
fi

# sbatch answers JOB;CLUSTER where there are several, and the merge must wait on the same one.
place=
if [[ $array == *\;* ]]; then
    options+=("--clusters=${array#*;}")
    place=" on ${array#*;}"
fi
array=${array%%;*}
if ! merge=$(sbatch "${options[@]}" --parsable --dependency="afterany:$array" "$scripts/merge.sbatch" \
    "$shards" "${results[@]}"); then
    echo "The array is job $array$place, but its merge was refused. When the array has ended," \
        "join its shards with rpswave merge." >&2
    exit 1
fi
echo "Submitted the array as job $array and its merge as job ${merge%%;*}$place."

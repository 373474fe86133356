#!/bin/bash
# The map of mu*, with its table:  sbatch jobs/mustar-map.sbatch map.h5 [--tolerance 0.001 ...]
# Submit it again to go on, or to tighten the tolerance.
#SBATCH --job-name=rpswave-map
#SBATCH --ntasks=16
#SBATCH --time=0:30:00
#SBATCH --mem-per-cpu=500M
set -eo pipefail
# SLURM runs a copy of this script, so ask it where the original is.
jobs=${RPSWAVE_JOBS:-$(scontrol show job "$SLURM_JOB_ID" | sed -n 's|^ *Command=\(.*\)/.*|\1|p' | uniq)}
# shellcheck source=jobs/site.sh
source "$jobs/site.sh"

output=${1:?name the output, as in map.h5}
shift
"${launcher[@]}" "$rpswave" mustar "$jobs/../configs/mustar-map.ini" --output="$output" "$@"
"$rpswave" export --table mustar -- "$output" >"${output%.h5}.csv"

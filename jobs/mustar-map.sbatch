#!/bin/bash
# The map of mu*, with its table:
#   sbatch --ntasks=8 jobs/mustar-map.sbatch map.h5
# Flags may follow. Submit it again to go on, or with a tighter --tolerance.
#SBATCH --job-name=rpswave-map
#SBATCH --ntasks=16
#SBATCH --time=0:30:00
#SBATCH --signal=B:USR1@60
set -eo pipefail
# SLURM runs a copy of this script. It shows the original's path, followed by the arguments.
jobs=${RPSWAVE_JOBS:-}
[[ -e $jobs/step.sh ]] || jobs=$(scontrol show job "$SLURM_JOB_ID" | sed -n 's/^ *Command=//p')
until [[ -e $jobs/step.sh || $jobs != */* ]]; do jobs=${jobs%/*}; done
# shellcheck source=jobs/step.sh
source "$jobs/step.sh"

output=${1:?name the output, as in map.h5}
shift
run_step "${launcher[@]}" "$rpswave" mustar "$configs/mustar-map.ini" --output="$output" "$@"
"$rpswave" export --table mustar --output="${output%.h5}.csv" -- "$output"

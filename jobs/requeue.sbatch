#!/bin/bash
# Requeues itself until the work is done:  sbatch jobs/requeue.sbatch run sweep.ini -o sweep.h5
#SBATCH --job-name=rpswave
#SBATCH --ntasks=32
#SBATCH --time=4:00:00
#SBATCH --mem-per-cpu=500M
#SBATCH --signal=B:USR1@60
#SBATCH --requeue
#SBATCH --open-mode=append
set -eo pipefail
# SLURM runs a copy of this script, so ask it where the original is.
jobs=${RPSWAVE_JOBS:-$(scontrol show job "$SLURM_JOB_ID" | sed -n 's|^ *Command=\(.*\)/.*|\1|p' | uniq)}
# shellcheck source=jobs/site.sh
source "$jobs/site.sh"

"${launcher[@]}" "$rpswave" "$@" &
step=$!
trap 'kill -USR1 "$step"' USR1
# scancel sends TERM. The ranks then save their work, and the job must not come back.
trap 'cancelled=1' TERM

# A signal interrupts `wait`, so wait until the step has really ended.
while :; do
    status=0
    wait "$step" || status=$?
    if ((status <= 128)) || ! kill -0 "$step" 2>/dev/null; then
        break
    fi
done
if ((status == 75)) && [[ -z ${cancelled:-} ]]; then
    scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"

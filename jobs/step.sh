# shellcheck shell=bash disable=SC2034,SC2154
# What the job scripts share. Each sources this file, with $jobs set to its folder.

configs=$jobs/../configs
jobs=${RPSWAVE_JOBS:-$jobs}
# shellcheck source=jobs/site.sh
source "$jobs/site.sh"

# After sbatch --export=NONE, srun would not pass on what site.sh has just loaded.
export SLURM_EXPORT_ENV=ALL

# The scripts ask for no memory, since sbatch refuses --mem beside a script's --mem-per-cpu.
# A job sent from within another inherits that one's request, and srun refuses to have two.
if [[ -n ${!SLURM_MEM_PER_*} ]]; then
    case $(scontrol show job "$SLURM_JOB_ID" || true) in
    *" MinMemoryCPU="*) unset SLURM_MEM_PER_NODE SLURM_MEM_PER_GPU ;;
    *" MinMemoryNode=0 "*) unset "${!SLURM_MEM_PER_@}" ;;
    *" MinMemoryNode="*) unset SLURM_MEM_PER_CPU SLURM_MEM_PER_GPU ;;
    esac
fi
# If it was sent from within a step, it also inherits a binding to CPUs that it may not have.
if [[ -n ${SLURM_STEP_ID:-} ]]; then
    unset SLURM_STEPID "${!SLURM_STEP_@}" "${!SLURM_CPU_BIND@}"
fi

# When one rank dies, as after running out of memory, srun would leave the others waiting for it.
export SLURM_KILL_BAD_EXIT=1

# scancel sends TERM to mpirun itself, and Open MPI 5 then kills its ranks before they can save.
# This runs a command with that signal held back.
deaf_to_term=(env --block-signal=TERM)
if ! "${deaf_to_term[@]}" true 2>/dev/null; then
    deaf_to_term=(perl -MPOSIX -e 'sigprocmask(SIG_BLOCK, POSIX::SigSet->new(SIGTERM)); exec @ARGV' --)
fi

# What a script does at once on TERM; SLURM may kill it before its step has ended.
on_term() { :; }

# Runs a launcher and returns its status. A launcher answers TERM by killing the ranks, but passes
# USR1 on, so both reach it as USR1 and the ranks save their work. TERM also sets $terminated.
run_step() {
    local step status
    "$@" &
    step=$!
    trap 'kill -USR1 "$step" 2>/dev/null || true' USR1
    trap 'terminated=1; kill -USR1 "$step" 2>/dev/null || true; on_term' TERM
    # A signal interrupts `wait`, so wait until the step has really ended.
    while :; do
        status=0
        wait "$step" || status=$?
        if ((status <= 128)); then
            return "$status"
        elif ! kill -0 "$step" 2>/dev/null; then
            wait "$step"
            return
        fi
    done
}

# shellcheck shell=bash disable=SC2034,SC2154
# What the job scripts share. Each sources this file, with $jobs set to its folder.

configs=$jobs/../configs
jobs=${RPSWAVE_JOBS:-$jobs}
# shellcheck source=jobs/site.sh
source "$jobs/site.sh"

# When one rank dies, as after running out of memory, srun would leave the others waiting for it.
export SLURM_KILL_BAD_EXIT=1

# scancel sends TERM to mpirun itself, and Open MPI 5 then kills its ranks before they can save.
# This runs a command with that signal held back.
deaf_to_term=(env --block-signal=TERM)
if ! "${deaf_to_term[@]}" true 2>/dev/null; then
    deaf_to_term=(perl -MPOSIX -e 'sigprocmask(SIG_BLOCK, POSIX::SigSet->new(SIGTERM)); exec @ARGV' --)
fi

# Runs a launcher and returns its status. A launcher answers TERM by killing the ranks, but passes
# USR1 on, so both reach it as USR1 and the ranks save their work. TERM also sets $terminated.
run_step() {
    local step status
    "$@" &
    step=$!
    trap 'kill -USR1 "$step" 2>/dev/null || true' USR1
    trap 'terminated=1; kill -USR1 "$step" 2>/dev/null || true' TERM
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

#!/bin/bash
# Submits the job scripts to the SLURM that with-nodes.sh has started, and makes trouble for them.
# Usage: scenarios.sh JOBS_FOLDER SCENARIO; the results are left in the current folder.
set -euo pipefail
jobs=$1

# One rank on each of the three hosts, unless the script is for one.
submit() {
    local script=$1 shape=(--nodes=3 --ntasks=3)
    shift
    [[ $script != one-node.sbatch ]] || shape=(--ntasks=2)
    sbatch --parsable "${shape[@]}" --time=10 "$jobs/$script" "$@"
}

await_for() {
    local deadline=$((SECONDS + $1))
    until "${@:2}"; do
        if ((SECONDS > deadline)); then
            echo "waited in vain for: ${*:2}" >&2
            tail -n 20 slurm-*.out >&2
            return 1
        fi
        sleep 0.1
    done
}
await() { await_for 200 "$@"; }

queue_is_empty() { [[ -z $(squeue --noheader) ]]; }
is_working() { grep -qs realisations "$1".checkpoint/lock*; }
has_saved() { compgen -G "$1.checkpoint/*-paused.h5" >/dev/null; }

# The rank of this cluster's one job that is on a host.
kill_rank() { kill -KILL "$(node_rank "$1")"; }
node_rank() {
    local process
    for process in $(pgrep --exact rpswave); do
        if grep -qsz "^SLURMD_NODENAME=$1$" "/proc/$process/environ"; then
            echo "$process"
        fi
    done
}

scripts() {
    local requeued stopped script stop
    requeued=$(submit requeue.sbatch run long.ini -o requeue.h5)
    await test -e requeue.h5.checkpoint/000000001-finished.h5
    scancel --batch --signal=USR1 "$requeued"
    for script in one-node many-nodes; do
        for stop in USR1 TERM cancel; do
            stopped=$(submit "$script.sbatch" run --burn-in 1e7 -o "$script-$stop.h5")
            # The job now has work in progress that only an orderly stop saves.
            await is_working "$script-$stop.h5"
            if [[ $stop == cancel ]]; then
                scancel "$stopped"
            else
                scancel --batch --signal="$stop" "$stopped"
            fi
        done
        submit "$script.sbatch" run "$PWD/l'été 1.ini" -o "./$script \$x.h5"
    done
    "$jobs/submit-array.sh" 3 "array \$x.h5" run "l'été 1.ini"
    submit mustar-map.sbatch map.h5 --capacity 10 --zeta 0.6 --tolerance 0.02
    await queue_is_empty
}

# The controller looks at time limits twice a minute, so the other cases run in the meantime.
site_habits() {
    local tiny=(run tiny.ini) late cancelled
    # Its first run never ends its saving.
    # shellcheck disable=SC2016
    printf '#!/bin/sh\n[ -z "$SLURM_RESTART_COUNT" ] || exec "%s" "$@"\n%s\n' "$RPSWAVE" \
        'trap "" USR1 TERM; touch "$4.began"; exec sleep 600' >slow
    chmod +x slow
    late=$(RPSWAVE=$PWD/slow sbatch --parsable -n1 "$jobs/requeue.sbatch" "${tiny[@]}" -o late.h5)
    cancelled=$(RPSWAVE=$PWD/slow sbatch --parsable -n1 "$jobs/requeue.sbatch" "${tiny[@]}" -o gone.h5)
    await test -e late.h5.began -a -e gone.h5.began
    scontrol update JobId="$late" EndTime=now+2
    scancel "$cancelled"

    sbatch -n1 --mem=2G "$jobs/one-node.sbatch" "${tiny[@]}" -o mem.h5
    SBATCH_MEM_PER_NODE=3G sbatch -n1 "$jobs/many-nodes.sbatch" "${tiny[@]}" -o variable.h5
    salloc --mem=1G sbatch -n1 "$jobs/many-nodes.sbatch" "${tiny[@]}" -o nested.h5
    salloc --mem-per-cpu=1G sbatch -n1 --mem=1G "$jobs/many-nodes.sbatch" "${tiny[@]}" -o inverse.h5

    # Here the program is found only through what site.sh exports.
    cp -r "$jobs" bare
    {
        export -p | grep -E '^declare -x (OMPI_|ASAN_|RPSWAVE)'
        cat "$jobs/site.sh"
        echo "rpswave=$PWD/by-module"
    } >bare/site.sh
    # shellcheck disable=SC2016
    printf '#!/bin/sh\nexec "${RPSWAVE:?}" "$@"\n' >by-module
    chmod +x by-module
    sbatch -n1 --export=NONE bare/many-nodes.sbatch "${tiny[@]}" -o bare.h5

    "$jobs/submit-array.sh" --ntasks=2 --mem=1G 2 sizes.h5 "${tiny[@]}" --cells '[2, 3]'
    "$jobs/submit-array.sh" 1002 wide.h5 "${tiny[@]}" 2>wide.txt || true
    await queue_is_empty
}

lost_rank() {
    submit many-nodes.sbatch run --burn-in 1e7 --checkpoint 0.2 -o endless.h5
    await has_saved endless.h5
    kill_rank n2
    await_for 60 queue_is_empty
    submit requeue.sbatch run long.ini --checkpoint 0.2 -o job.h5
    await has_saved job.h5
    kill_rank n3
    await queue_is_empty
}

always_lost() {
    printf '#!/bin/sh\necho to do\nkill -KILL $$\n' >dying
    chmod +x dying
    RPSWAVE=$PWD/dying sbatch --parsable --ntasks=1 "$jobs/requeue.sbatch" run
    await queue_is_empty
}

# The host of rank 0 goes, and the job must go on with the other two.
lost_host() {
    sbatch --nodes=2 --ntasks=2 "$jobs/requeue.sbatch" run long.ini --checkpoint 0.2 -o job.h5
    await has_saved job.h5
    "$@"
    await queue_is_empty
}
killed_node() { lost_host node_kill n1; }
cut_link() { lost_host node_link n1 down; }

one_bad_node() {
    # shellcheck disable=SC2016
    printf '#!/bin/sh\n[ $(hostname) != n2 ] || export RPSWAVE_ISA=none\nexec "%s" "$@"\n' \
        "$RPSWAVE" >wrapper
    chmod +x wrapper
    RPSWAVE=$PWD/wrapper submit many-nodes.sbatch run long.ini -o job.h5
    await_for 60 queue_is_empty
}

"$2"
scontrol show jobs --oneliner >jobs.txt

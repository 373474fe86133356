"""Time limits, signals, launchers and dead nodes."""

import json
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest
from program import (
    ENVIRONMENT,
    SMALL,
    assert_same_bits,
    checkpoints,
    command_line,
    load,
    preloading,
    rpswave,
    started,
    wait_for_checkpoints,
    wait_until,
)

DAYS = "meanfield --cells 512 --length 1 --burn-in 100 --mu [0.02,0.03,0.04] -o job.h5"


@pytest.mark.parametrize("ranks", [3, 4, 8])
def test_no_send_relies_on_buffering(ranks):
    words = (
        "run --capacity 5 --cells 4 --samples 16 --burn-in 500 --mu [0.1,0.2] --realisations 3000"
    )
    rpswave(f"{words} -o plain.h5")
    often = f"{words} --checkpoint 0.005 -o job.h5"
    with started(often, ranks, preloading("synchronous_sends")) as job:
        wait_for_checkpoints(job, "job.h5", 2)
        assert job.communicate(timeout=900)[1].count("synchronous_sends: a send waits") == ranks
        assert job.returncode == 0
    assert_same_bits("plain.h5", "job.h5")


def test_mean_field_shows_progress_and_obeys_the_time_limit():
    errors = rpswave(f"{DAYS} --time-limit 0:04", ranks=2, status=75).stderr
    assert "% done, " in errors
    assert errors.count("stopped by the time limit") == 1
    assert not list(Path().iterdir())


def test_spectrum_and_mean_field_stop_on_a_signal():
    rpswave("run --capacity 1 --cells 8 --samples 65536 --realisations 1 -o long.h5")
    for words in (DAYS, "spectrum long.h5 --segment 8192 --overlap 0.99 -o job.h5"):
        with started(words) as job:
            wait_until(Path("job.h5.checkpoint").exists)
            job.send_signal(signal.SIGUSR1)
            assert job.wait() == 75
            assert "nothing was written" in job.stderr.read()
        assert list(Path().iterdir()) == [Path("long.h5")]


def test_lone_tasks_name_the_launcher_unless_each_has_its_own_output():
    def launch(*outputs):
        tasks = [
            subprocess.Popen(
                command_line(f"run {SMALL} -o {output}"),
                env={**ENVIRONMENT, "SLURM_STEP_NUM_TASKS": "4"},
                stdout=subprocess.DEVNULL,
                stderr=subprocess.PIPE,
                text=True,
            )
            for output in outputs
        ]
        assert all("MPI did not join them" in task.communicate()[1] for task in tasks)
        return [task.returncode for task in tasks]

    assert launch("same.h5", "same.h5", "a.h5", "b.h5") == [2, 2, 0, 0]
    assert sorted(map(str, Path().iterdir())) == ["a.h5", "b.h5"]


def test_merge_keeps_what_there_is_after_a_node_died():
    for index in range(2):
        rpswave(f"run {SMALL} --shard {index}/3 -o {index}.h5")
    for index in (1, 2):
        Path(f"{index}.h5.checkpoint").mkdir()
    Path("1.h5.checkpoint/lock").write_text(f"elsewhere 1 {int(time.time()) - 27}\n")
    assert "of 3 shards: 2." in rpswave("merge 0.h5 1.h5 2.h5 -o all.h5", status=75).stderr
    assert load("all.h5")["realisations"] == 8
    assert "no shard has saved" in rpswave("merge 2.h5 -o none.h5", status=75).stderr


def test_work_is_not_complete_until_the_result_is_written():
    rpswave(f"run {SMALL} -o done.h5")
    Path("job.h5.checkpoint").mkdir()
    shutil.copy("done.h5", "job.h5.checkpoint/000000001-finished.h5")
    status = json.loads(rpswave("status --json job.h5").stdout)
    assert (status["state"], status["realisations_done"]) == ("stopped", 12)


def test_a_job_whose_lock_was_taken_publishes_nothing_more():
    with started("run --burn-in 1e7 --samples 8 --checkpoint 0.05 -o job.h5") as job:
        wait_until(lambda: checkpoints("job.h5"))
        next(Path("job.h5.checkpoint").glob("lock*")).unlink()
        assert job.wait() == 1
        assert "another took over" in job.stderr.read()


def test_only_a_later_run_of_the_same_job_takes_a_live_lock():
    endless = "run --burn-in 1e7 --samples 8 -o job.h5"
    first = ["env", "SLURM_JOB_ID=7", "SLURM_RESTART_COUNT=1"]
    with started(f"{endless} --time-limit 10", under=first):
        wait_until(lambda: "% done" in rpswave("status job.h5", status=None).stdout)
        assert "its work last advanced" in rpswave("status job.h5").stdout
        words = f"{endless} --time-limit 0:01"
        refusal = rpswave(words, status=2, SLURM_JOB_ID="8", SLURM_RESTART_COUNT="2").stderr
        assert "Waiting up to 30 s" in refusal
        rpswave(words, status=75, SLURM_JOB_ID="7", SLURM_RESTART_COUNT="2")


def test_status_says_how_long_a_job_has_been_stuck():
    rpswave(f"run {SMALL} -o job.h5")
    Path("job.h5.checkpoint").mkdir()
    now = int(time.time())
    Path("job.h5.checkpoint/lock").write_text(f"n1 1 {now}\n14 s left\n{now - 7200} - 0\n")
    assert "its work last advanced 2.0 h ago" in rpswave("status job.h5").stdout


def test_squeue_variables_do_not_hide_the_time_limit():
    squeue = Path("squeue")
    squeue.write_text("#!/bin/sh\nenv | grep -q ^SQUEUE_ || echo 7=0:01\n")
    squeue.chmod(0o755)
    variables = {"SLURM_JOB_ID": "7", "SQUEUE_STATES": "PD", "SQUEUE_FORMAT2": "x"}
    path = f"{Path.cwd()}:{ENVIRONMENT['PATH']}"
    rpswave("run --burn-in 1e7 --samples 8 -o job.h5", status=75, PATH=path, **variables)

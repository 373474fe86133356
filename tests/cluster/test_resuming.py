import json
import random
import shutil
import signal
import subprocess
import time
from pathlib import Path

import h5py
import pytest
from program import (
    ENVIRONMENT,
    ROOT,
    SMALL,
    assert_same_bits,
    checkpoints,
    command_line,
    kill,
    load,
    rpswave,
    run,
    scratch_files,
    started,
    wait_until,
)

# About two seconds of work. The tests stop it as soon as it has saved something.
SWEEP = (
    "run --capacity 200 --cells 8 --samples 128 --burn-in 900 --mu [0.05,0.2] "
    "--realisations 60 --trajectories 2"
)
OFTEN = f"{SWEEP} --checkpoint 0.02 -o job.h5"
ENDLESS = "run --burn-in 1e7 --samples 8 -o job.h5"


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    path = tmp_path_factory.mktemp("whole") / "whole.h5"
    rpswave(f"{SWEEP} -o", path, ranks=2)
    return path


def saved_realisations(output="job.h5"):
    return json.loads(rpswave(f"status --json {output}").stdout)["realisations_done"]


def leave_checkpoints():
    with started(OFTEN) as job:
        wait_until(lambda: len(checkpoints("job.h5")) >= 4)
        kill(job)
    assert len(checkpoints("job.h5")) >= 4, "the job ended before it was killed"


@pytest.mark.parametrize(
    ("stop", "ranks"), [(signal.SIGUSR1, 2), (signal.SIGTERM, 1), (signal.SIGINT, 1)]
)
def test_a_signal_leaves_a_readable_result_that_resumes(whole, stop, ranks):
    with started(OFTEN, ranks) as job:
        wait_until(lambda: len(checkpoints("job.h5")) >= 2)
        job.send_signal(stop)
        assert job.wait() == 75
    assert 0 < load("job.h5")["realisations"].sum() == saved_realisations() < 120
    assert not Path("job.h5.checkpoint").exists()
    rpswave(OFTEN, ranks=3)
    assert_same_bits(whole, "job.h5")


def test_a_realisation_longer_than_a_job_finishes_over_several():
    def short_job(words, ranks):
        command = command_line(f"{words} --time-limit 0:01 -o job.h5", ranks=ranks)
        job = subprocess.run(command, env=ENVIRONMENT, capture_output=True, text=True)
        assert job.returncode in (0, 75), job.stderr
        return job.returncode

    # How much outlasts a job depends on the machine.
    for capacity in (50, 200, 800, 3200, 12800):
        long = f"run --capacity {capacity} --cells 16 --interval 60 --samples 256 --realisations 2"
        Path("job.h5").unlink(missing_ok=True)
        if (status := short_job(long, ranks=2)) == 75 and saved_realisations() == 0:
            break
    assert status == 75
    assert saved_realisations() == 0
    # One rank must carry the second paused realisation along while it works on the first.
    for _ in range(200):
        if (status := short_job(long, ranks=1)) != 75:
            break
    assert status == 0
    rpswave(f"{long} -o whole.h5", ranks=2)
    assert_same_bits("whole.h5", "job.h5")


def test_the_slurm_jobs_own_end_is_the_default_limit():
    done = rpswave(ENDLESS, status=75, SLURM_JOB_END_TIME=str(int(time.time()) + 2))
    assert "Run the same command" in done.stderr


def test_kill_9_at_any_moment_loses_nothing_that_was_saved(whole):
    choices = random.Random(3)
    saved = inside_a_write = 0
    for attempt in range(10):
        before = set(checkpoints("job.h5"))
        with started(OFTEN, ranks=choices.choice([1, 2, 3])) as job:
            wait_until(
                lambda old=before: set(checkpoints("job.h5")) - old or job.poll() is not None
            )
            time.sleep(choices.uniform(0, 0.08))
            if attempt % 2:
                wait_until(lambda: scratch_files("job.h5") or job.poll() is not None, pause=0)
        inside_a_write += bool(scratch_files("job.h5"))
        assert saved <= (saved := saved_realisations())
    assert inside_a_write > 0
    rpswave(OFTEN, ranks=2)
    assert_same_bits(whole, "job.h5")


def test_checkpoints_that_outlive_their_result_are_not_counted_twice(whole):
    leave_checkpoints()
    shutil.copy(whole, "job.h5")
    assert "0 realisations to do and 120 saved" in rpswave(OFTEN).stderr
    assert_same_bits(whole, "job.h5")


def test_more_realisations_and_points_reuse_what_is_there():
    base = "run --capacity 20 --cells 4 --samples 32 --burn-in 10"
    rpswave(f"{base} --mu linspace(0.1,0.3,3) --realisations 100 -o job.h5", ranks=2)
    larger = f"{base} --mu linspace(0.1,0.3,5) --realisations 150"
    assert "450 realisations to do and 300 saved" in rpswave(f"{larger} -o job.h5", ranks=3).stderr
    rpswave(f"{larger} -o whole.h5")
    assert_same_bits("whole.h5", "job.h5")
    assert (
        "Nothing to do"
        in rpswave(f"{base} --mu linspace(0.1,0.3,5) --realisations 9 -o job.h5").stderr
    )
    assert_same_bits("whole.h5", "job.h5")


def test_other_settings_and_another_random_stream_are_refused():
    rpswave(f"run {SMALL} -o job.h5")
    before = Path("job.h5").read_bytes()
    refusal = rpswave(f"run {SMALL} --seed 2 --interval 2 --mu 0.05 -o job.h5", status=2).stderr
    for difference in ("seed is 1 there and 2 here", "interval is 1 there and 2", "mu has 0.043"):
        assert difference in refusal
    assert "made by `rpswave run`" in rpswave(f"mustar {SMALL} -o job.h5", status=2).stderr
    assert Path("job.h5").read_bytes() == before
    with h5py.File("job.h5", "r+") as file:
        file.attrs["stream_version"] = 0
    assert "stream version 0" in rpswave(f"run {SMALL} -o job.h5", status=2).stderr


def test_a_live_job_holds_its_file_and_can_be_watched():
    with started(f"{ENDLESS} --checkpoint 0.01"):
        wait_until(lambda: checkpoints("job.h5"))
        for _ in range(10):
            assert json.loads(rpswave("status --json job.h5").stdout)["state"] == "running"
        assert "another job (process" in rpswave(ENDLESS, status=2).stderr
        assert len(checkpoints("job.h5", "paused")) in (1, 2)
    assert "stopped" in rpswave("status job.h5").stdout
    rpswave(f"{ENDLESS} --time-limit 0:01", status=75)


def test_merged_shards_equal_one_run():
    sweep = f"run {SMALL} --mu [0.1,0.2,0.3] --trajectories 4"
    rpswave(f"{sweep} -o whole.h5")
    for index in range(3):
        rpswave(f"{sweep} --shard {index}/3 -o {index}.h5")
    rpswave("merge 2.h5 0.h5 1.h5 -o merged.h5", ranks=2)
    assert_same_bits("whole.h5", "merged.h5")

    assert "of 3 shards: 1." in rpswave("merge 0.h5 2.h5 -o part.h5", status=75).stderr
    rpswave(f"{sweep} --shard 1/3 --seed 2 -o seed.h5")
    rpswave(f"{sweep} --shard 1/2 -o half.h5")
    for other, message in (
        ("0.h5", "overlap"),
        ("part.h5", "overlap"),
        ("seed.h5", "seed is 1"),
        ("half.h5", "shard 1/2"),
    ):
        assert message in rpswave(f"merge 0.h5 {other} -o bad.h5", status=2).stderr
    assert not Path("bad.h5").exists()
    rpswave(f"{sweep} -o part.h5")
    assert_same_bits("whole.h5", "part.h5")


@pytest.mark.parametrize("damage", ["truncated", "emptied", "flipped"])
def test_a_damaged_checkpoint_is_named_and_the_rest_survives(whole, damage):
    leave_checkpoints()
    victim = checkpoints("job.h5")[2]
    content = bytearray(victim.read_bytes())
    content[-100] ^= 1
    victim.write_bytes(
        content[: {"truncated": len(content) // 2, "emptied": 0, "flipped": None}[damage]]
    )
    others = {path: path.read_bytes() for path in checkpoints("job.h5")}
    assert rpswave(OFTEN, ranks=2, status=1).stderr.count(f"{victim}' is damaged") == 1
    assert others == {path: path.read_bytes() for path in checkpoints("job.h5")}
    victim.unlink()
    assert saved_realisations() > 0
    rpswave(OFTEN, ranks=2)
    assert_same_bits(whole, "job.h5")


def test_a_disk_that_fills_gives_an_error_and_keeps_the_saved_work(whole):
    if subprocess.run(["unshare", "--mount", "true"], capture_output=True).returncode != 0:
        pytest.skip("a small private disk cannot be mounted here")
    Path("disk").mkdir()
    script = """
        mount -t tmpfs -o size=8m tmpfs disk && cd disk || exit
        "$@" & job=$!
        until [ "$(ls job.h5.checkpoint | grep -c '[0-9]-finished')" -ge 3 ]
        do sleep 0.002; done 2>&-
        while kill -0 $job; do cat /dev/zero >>filler; done 2>/dev/null
        wait $job; status=$?
        cp -r job.h5.checkpoint ..
        exit $status
    """
    done = run(
        ["unshare", "--mount", "bash", "-c", script, "bash", *command_line(OFTEN, ranks=2)],
        status=1,
    )
    assert "disk is full" in done.stderr or "No space left" in done.stderr
    assert saved_realisations() > 0
    rpswave(OFTEN, ranks=2)
    assert_same_bits(whole, "job.h5")


@pytest.mark.parametrize("name", ["complete.h5", "stopped.h5", "killed.h5"])
@pytest.mark.parametrize(
    ("version", "more"), [(1, 7), (2, 36), ("2-bits", 68), (3, 36), ("3-circuit", 20)]
)
def test_every_format_still_opens_and_goes_on(name, version, more):
    shutil.copytree(ROOT / f"tests/fixtures/format-{version}", ".", dirs_exist_ok=True)
    expected = load("complete.h5")
    assert saved_realisations(name) > 0
    assert rpswave("export complete.h5").stdout.count("\n") == 1 + len(expected["capacity"])
    rpswave(f"run fixture.ini -o {name}")
    found = load(name)
    assert (found["events"] == expected["events"]).all()
    assert (found["trajectory"] == expected["trajectory"]).all()
    # The last bits of a transform may differ from those on the machine that made the fixture.
    assert found["power"] == pytest.approx(expected["power"], rel=1e-10)
    rpswave(f"run fixture.ini --realisations {more} -o {name}")
    assert (load(name)["realisations"] == more).all()

"""On a disk that caches names and tells of a full quota late, or not at all."""

import json
import os
import random
import re
import signal
import time
from pathlib import Path

import pytest
from program import (
    DEEP,
    SMALL,
    assert_same_bits,
    checkpoints,
    kill,
    network_disk,
    rpswave,
    started,
    wait_until,
)

SWEEP = "run --capacity 100 --cells 8 --samples 128 --burn-in 900 --mu [0.05,0.2] --trajectories 2"


def test_stale_names_change_no_bit():
    rpswave(f"{SWEEP} --realisations 40 -o plain.h5")
    for count in (20, 40):
        words = f"{SWEEP} --realisations {count} --checkpoint 0.01 -o job.h5"
        done = rpswave(words, ranks=3, under=network_disk(stale=1, tell=1))
        # The other ranks cached the names of a checkpoint and of the result, at least.
        assert len(set(re.findall(r"network_disk: cached (.*\.tmp)", done.stderr))) > 1
    assert_same_bits("plain.h5", "job.h5")


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    for index in range(2):
        rpswave(f"run {SMALL} --trajectories 4 --shard {index}/2 -o {folder}/{index}.h5")
    return folder


WRITERS = {
    "run": f"run {SMALL} --mu [0.1,0.2]",
    "mustar": "mustar --capacity 10 --cells 2 --burn-in 20 --samples 256 --tolerance 0.05",
    "theory": "theory --samples 256 --mu [0.1,0.2] --overwrite",
    "meanfield": f"meanfield {SMALL} --mu [0.1,0.2] --overwrite",
    "spectrum": "spectrum {inputs}/0.h5 --overwrite",
    "merge": "merge {inputs}/0.h5 {inputs}/1.h5 --overwrite",
}


@pytest.mark.parametrize("prompt", [0, 1])
@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize("command", WRITERS)
def test_a_full_quota_gives_a_message_and_no_false_result(inputs, command, ranks, prompt):
    words = WRITERS[command].format(inputs=inputs)
    rpswave(f"{words} -o plain.h5", ranks=ranks)
    size = Path("plain.h5").stat().st_size
    rpswave(words.replace(",0.2]", "]").replace("0.05", "0.2") + " -o job.h5")
    old = Path("job.h5").read_bytes()
    if command == "mustar":
        Path("job.h5").unlink()  # even the looser search may have met the tolerance
    failures = 0
    for share in [step / 20 for step in range(60)] if DEEP else (0.1, 0.45, 0.8):
        disk = network_disk(quota=int(share * size), prompt=prompt)
        done = rpswave(f"{words} -o job.h5", ranks=ranks, under=disk, status=None)
        if done.returncode == 0:
            assert_same_bits("plain.h5", "job.h5")
            break
        failures += 1
        assert done.returncode == 1, done.stderr
        assert "in the quota" in done.stderr
        assert "Signal:" not in done.stderr
        assert not Path("job.h5").exists() or Path("job.h5").read_bytes() == old
    assert failures > 0
    if command in ("run", "mustar"):
        rpswave(f"{words} -o job.h5")
        assert_same_bits("plain.h5", "job.h5")


def test_a_picture_that_does_not_fit_leaves_the_old_one(inputs):
    Path("a.png").write_text("old")
    done = rpswave(f"plot {inputs}/0.h5 -o a.png", under=network_disk(quota=1000), status=1)
    assert "quota" in done.stderr
    assert [path.read_text() for path in Path().iterdir()] == ["old"]


def test_a_table_that_does_not_fit_leaves_the_old_one(inputs):
    Path("a.csv").write_text("old")
    words = f"export {inputs}/0.h5 --table spectrum -o a.csv"
    assert "too large" in rpswave(words, under=["prlimit", "--fsize=1000"], status=1).stderr
    assert [path.read_text() for path in Path().iterdir()] == ["old"]


def test_ranks_make_no_files_of_their_own():
    seen = set()
    with started(f"{SWEEP} --realisations 20 --checkpoint 0.01 -o job.h5", ranks=3) as job:
        while job.poll() is None:
            for _, _, names in os.walk("job.h5.checkpoint"):
                seen.update(names)
    assert len([name for name in seen if name.endswith(".tmp")]) > 1
    assert [
        name for name in seen if not name.endswith((".tmp", ".h5")) and name[:5] != "lock-"
    ] == []


def test_extending_keeps_the_permissions():
    rpswave(f"run {SMALL} -o job.h5")
    Path("job.h5").chmod(0o640)
    rpswave(f"run {SMALL} --mu [0.043,0.1] -o job.h5")
    assert Path("job.h5").stat().st_mode & 0o777 == 0o640


@pytest.mark.skipif(not DEEP, reason="part of tools/deep-check")
def test_soak_of_kills_and_signals():
    choices = random.Random(10)
    words = f"{SWEEP} --realisations 400"
    rpswave(f"{words} -o plain.h5")
    often = f"{words} --checkpoint 0.02 -o job.h5"
    stops = saved = 0
    while stops < 200:
        with started(often, choices.randint(1, 4), network_disk(stale=1)) as job:
            before = set(checkpoints("job.h5"))
            wait_until(
                lambda old=before: set(checkpoints("job.h5")) - old or job.poll() is not None
            )
            time.sleep(choices.uniform(0, 0.12))
            stop = choices.choice([signal.SIGKILL, signal.SIGUSR1, signal.SIGTERM, signal.SIGINT])
            stops += job.poll() is None
            kill(job) if stop == signal.SIGKILL else job.send_signal(stop)
            job.wait()
        status = json.loads(rpswave("status --json job.h5").stdout)
        assert saved <= (saved := status["realisations_done"])
        if status["state"] == "complete":
            assert_same_bits("plain.h5", "job.h5")
            Path("job.h5").unlink()
            saved = 0
    rpswave(f"{words} -o job.h5", ranks=3, under=network_disk(stale=1))
    assert_same_bits("plain.h5", "job.h5")

"""Old checkpoints are folded into one, so that a long job does not fill the disk."""

import contextlib
import json
import re
import shutil
import signal
from pathlib import Path

import pytest
from program import (
    ROOT,
    assert_same_bits,
    checkpoints,
    preloading,
    rpswave,
    started,
    wait_until,
)

# Each checkpoint has about half a megabyte of sums, however little work is in it.
WORK = "--capacity 2 --cells 32 --samples 1024 --burn-in 0 --mu [0.2,0.3] --trajectories 2"
OFTEN = "--checkpoint 0.001 -o job.h5"
RUN = f"run {WORK} --realisations 40"
KILLED = -signal.SIGKILL


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    path = tmp_path_factory.mktemp("whole") / "whole.h5"
    rpswave(f"{RUN} -o", path)
    return path


def saved():
    return json.loads(rpswave("status --json job.h5").stdout)["realisations_done"]


def kill_in_a_fold(words, step):
    under = preloading("fatal_step", FATAL_FROM="-folded.h5", FATAL_STEP=step)
    rpswave(f"{words} {OFTEN}", under=under, status=KILLED)


def bytes_on_disk():
    total = 0
    for path in Path("job.h5.checkpoint").iterdir():
        with contextlib.suppress(FileNotFoundError):
            total += path.stat().st_size
    return total


def planned_bytes(words):
    size, unit = re.search(r"up to ([\d.]+) (.)B on disk", rpswave(f"plan {words}").stdout).groups()
    return float(size) * {"k": 1e3, "M": 1e6, "G": 1e9}[unit]


def test_a_kill_at_each_step_of_a_fold_keeps_the_same_work(whole):
    kill_in_a_fold(RUN, 1)
    assert not checkpoints("job.h5", "folded")
    before, files = saved(), len(checkpoints("job.h5"))
    shutil.move("job.h5.checkpoint", "unfolded")
    # The next job folds before it simulates: it gets as far as the rename, half way, or to the end.
    for step in (files + 2, files // 2 + 2, 2):
        shutil.rmtree("job.h5.checkpoint", ignore_errors=True)
        shutil.copytree("unfolded", "job.h5.checkpoint")
        kill_in_a_fold(RUN, step)
        assert len(checkpoints("job.h5", "folded")) == 1
        assert len(checkpoints("job.h5")) == files + 3 - step
        assert saved() == before > 0
    rpswave("merge job.h5 -o merged.h5", status=75)
    rpswave(f"{RUN} {OFTEN}", ranks=3)
    assert_same_bits(whole, "job.h5")
    assert not Path("job.h5.checkpoint").exists()


def test_a_fold_leaves_out_what_the_result_has(whole):
    """Also where checkpoints have outlived the result that they went into."""
    under = preloading("fatal_step", FATAL_FROM="job.h5", FATAL_STEP=2)
    rpswave(f"run {WORK} --realisations 1 -o job.h5", under=under, status=KILLED)
    assert Path("job.h5").exists()
    assert checkpoints("job.h5")
    kill_in_a_fold(RUN, 3)
    with_result = saved()
    Path("job.h5").rename("result.h5")
    assert saved() == with_result - 2
    Path("result.h5").rename("job.h5")
    rpswave(f"{RUN} {OFTEN}")
    assert_same_bits(whole, "job.h5")


def test_the_room_stays_within_the_plan_while_status_reads():
    words = f"{WORK} --realisations 1e6"
    planned, sizes = planned_bytes(f"{words} --ranks 1"), []

    def has_written(count):
        sizes.append(bytes_on_disk())
        return any(int(path.name[:9]) >= count for path in checkpoints("job.h5"))

    with started(f"run {words} {OFTEN}"):
        wait_until(lambda: checkpoints("job.h5", "folded"))
        counts = [saved() for _ in range(3)]
        last = max(int(path.name[:9]) for path in Path("job.h5.checkpoint").glob("0*"))
        wait_until(lambda: has_written(last + 40))
    assert 0 < counts[0] <= counts[1] <= counts[2] <= saved()
    assert planned / 3 < max(sizes) <= planned


def test_plan_counts_paused_packs_and_names_the_script_for_long_work():
    words = "--capacity 20 --cells 64 --samples 1024 --realisations 1e7"
    record = 64 * 1024 * 3 * 4
    more = planned_bytes(f"{words} --ranks 1001") - planned_bytes(f"{words} --ranks 1")
    assert more == pytest.approx(2 * 1000 * record, rel=0.05)
    assert "requeue.sbatch" in rpswave(f"plan {words} --burn-in 1e6 --ranks 1").stdout
    assert "requeue.sbatch" not in rpswave(f"plan {WORK}").stdout


def test_the_checkpoints_of_the_first_release_are_folded_too():
    shutil.copytree(ROOT / "tests/fixtures/format-1", ".", dirs_exist_ok=True)
    shutil.copytree("killed.h5.checkpoint", "job.h5.checkpoint")
    # Three large files make a fold due before any work is done. The first has only settings.
    shutil.copy(checkpoints("job.h5")[0], "job.h5.checkpoint/000000002-finished.h5")
    for path in checkpoints("job.h5"):
        with path.open("ab") as file:
            file.write(bytes(5_000_000))
    before = saved()
    kill_in_a_fold("run fixture.ini", 2)
    assert saved() == before > 0
    rpswave("run fixture.ini -o job.h5")
    rpswave("run fixture.ini -o killed.h5")
    assert_same_bits("killed.h5", "job.h5")

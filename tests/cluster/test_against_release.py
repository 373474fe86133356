"""Against a build of release 1.0.0, which tools/deep-check makes and names in RPSWAVE_RELEASE."""

import os
import signal
import subprocess
from pathlib import Path

import pytest
from program import ENVIRONMENT, SMALL, checkpoints, load, rpswave, run, wait_until

RELEASE = os.environ.get("RPSWAVE_RELEASE")
pytestmark = pytest.mark.skipif(not RELEASE, reason="part of tools/deep-check")

GRID = "run --capacity 100 --cells 8 --burn-in 900 --samples 256 --mu linspace(0.2,0.4,5)"
SEARCH = "mustar --capacity 50 --cells 4 --burn-in 20 --interval 0.5 --samples 512 --zeta [0,0.6]"
WORK = {"run": f"{GRID} --realisations 32", "mustar": f"{SEARCH} --tolerance 0.003"}


def release(words):
    run([RELEASE, *words.split()])


def assert_has_the_bits_of(old, new):
    expected, found = load(old), load(new)
    for name in expected.keys() - {"species", "resume/index", "resume/bytes"}:
        # Two corrections: a wide bracket's error counts its bend, and flags have a status.
        if name == "mu_star_error":
            assert not (found[name] < expected[name]).any()
        elif name != "mu_star_status" or not found["flags"].any():
            assert found[name].tobytes() == expected[name].tobytes(), name


@pytest.mark.parametrize(
    "words",
    [
        *WORK.values(),
        f"run {SMALL} --engine direct --dimensions 2 --exchange 0.2 --mu 0.2",
        "run --capacity 40000 --cells 3 --samples 33 --burn-in 2 --realisations 2",
        "theory --zeta [0,1] --mu [0.01,0.1]",
        "meanfield --mu [0.02,0.1] --capacity 200 --samples 100",
    ],
)
def test_the_same_commands_give_the_same_bits(words):
    release(f"{words} -o old.h5")
    rpswave(f"{words} --estimator plain -o new.h5", ranks=2)
    assert_has_the_bits_of("old.h5", "new.h5")
    if "trajectory" in load("old.h5"):
        release("spectrum old.h5 --segment 20 -o old-again.h5")
        rpswave("spectrum old.h5 --segment 20 -o new-again.h5")
        assert_has_the_bits_of("old-again.h5", "new-again.h5")


@pytest.mark.parametrize("stop", [signal.SIGUSR1, signal.SIGKILL])
@pytest.mark.parametrize("command", WORK)
def test_its_unfinished_work_goes_on_to_its_bits(command, stop):
    words = f"{WORK[command]} --checkpoint 0.1 -o job.h5"
    with subprocess.Popen([RELEASE, *words.split()], env=ENVIRONMENT) as job:
        wait_until(lambda: len(checkpoints("job.h5")) > 3)
        wait_until(lambda: command == "mustar" or checkpoints("job.h5", "paused"))
        job.send_signal(stop)
    assert job.returncode != 0
    rpswave(words, ranks=2)
    release(f"{WORK[command]} -o old.h5")
    assert_has_the_bits_of("old.h5", "job.h5")
    assert not Path("job.h5.checkpoint").exists()


@pytest.mark.parametrize("command", WORK)
def test_its_shard_merges_with_ours(command):
    plain = "--estimator plain" if command == "mustar" else ""  # or ours takes another path
    release(f"{WORK[command]} --shard 0/2 -o 0.h5")
    rpswave(f"{WORK[command]} {plain} --shard 1/2 -o 1.h5")
    rpswave("merge 1.h5 0.h5 -o merged.h5")
    release(f"{WORK[command]} -o old.h5")
    assert_has_the_bits_of("old.h5", "merged.h5")

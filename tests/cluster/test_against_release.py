"""Against builds of the releases, which tools/deep-check makes and names in RPSWAVE_RELEASES."""

import os
import re
import signal
import subprocess
from pathlib import Path

import pytest
from pins import SAVED_WORK, assert_close, assert_close_or_moved, assert_modes_hold, is_moved
from program import ENVIRONMENT, ROOT, SMALL, checkpoints, load, rpswave, run, wait_until
from test_release_1_2_0 import assert_has_values_of_1_2_0

RELEASES = dict(
    item.split("=", 1) for item in os.environ.get("RPSWAVE_RELEASES", "").split("\n") if item
)
pytestmark = pytest.mark.skipif(not RELEASES, reason="part of tools/deep-check")

GRID = "run --capacity 100 --cells 8 --burn-in 900 --samples 256 --mu linspace(0.2,0.4,5)"
SEARCH = "mustar --capacity 50 --cells 4 --burn-in 20 --interval 0.5 --samples 512 --zeta [0,0.6]"
MODELS = ROOT / "configs/models"
OWN = (
    f"run --model {MODELS}/predator-prey.model --set birth=[0.2,0.25,0.3] --capacity 300 --cells 8 "
    "--burn-in 900 --samples 128 --observables spectrum,structure,series,extinction"
)
WORK = {
    "run": f"{GRID} --realisations 32",
    "mustar": f"{SEARCH} --tolerance 0.003",
    "own model": f"{OWN} --realisations 512 --engine auto",
}
BEFORE_1_2_0 = ("1.0.0", "1.1.0")


@pytest.fixture(params=RELEASES or ["none"])
def version(request):
    return request.param


def skip_unless_it_can(version, words):
    if version in BEFORE_1_2_0 and ("--model" in words or "--observables" in words):
        pytest.skip("models and observables came with 1.2.0")


def release(version, words):
    run([RELEASES[version], *words.split()])


def as_in(version):
    return "--estimator plain" if version == "1.0.0" else ""


def work_of(version, command):
    """The refined estimator needs a tighter tolerance to be worth stopping."""
    return WORK[command] if version == "1.0.0" else WORK[command].replace("0.003", "0.0004")


def assert_has_the_values_of(version, old, new):
    if version not in BEFORE_1_2_0:
        assert_has_values_of_1_2_0(new, old)
        return
    expected, found = load(old), load(new)
    for name in expected.keys() - SAVED_WORK:
        if name == "flags":  # a point that cannot be trusted may now give other reasons
            assert ((found[name] == 0) == (expected[name] == 0)).all()
        # 1.0.0 gave a mu* beside flagged points too.
        elif not is_moved(name) and (name != "mu_star_status" or not found["flags"].any()):
            assert_close_or_moved(name, found[name], expected[name])
    assert_modes_hold(found, expected, same_sums=False)


@pytest.mark.parametrize(
    "words",
    [
        WORK["run"],
        f"run {SMALL} --engine direct --dimensions 2 --exchange 0.2 --mu 0.2",
        "run --capacity 40000 --cells 3 --samples 33 --burn-in 2 --realisations 2",
        "theory --zeta [0,1] --mu [0.01,0.1]",
        "meanfield --mu [0.02,0.1] --capacity 200 --samples 100",
        WORK["own model"].replace("auto", "lanes"),  # auto now takes circuit for a new file
        f"run {SMALL} --engine bits --observables spectrum,modes,structure,series,extinction",
        f"run --model {MODELS}/brusselator.model {SMALL} --dimensions 2 --interval 0.1",
        f"theory --model {MODELS}/five-species.model --samples 32",
    ],
)
def test_the_same_commands_give_the_same_values(version, words):
    skip_unless_it_can(version, words)
    release(version, f"{words} -o old.h5")
    rpswave(f"{words} {as_in(version)} -o new.h5", ranks=2)
    assert_has_the_values_of(version, "old.h5", "new.h5")
    if "trajectory" in load("old.h5"):
        release(version, "spectrum old.h5 --segment 20 -o old-again.h5")
        rpswave("spectrum old.h5 --segment 20 -o new-again.h5")
        assert_has_the_values_of(version, "old-again.h5", "new-again.h5")


@pytest.mark.parametrize("stop", [signal.SIGUSR1, signal.SIGKILL])
@pytest.mark.parametrize("command", WORK)
def test_its_unfinished_work_goes_on_to_its_values(version, command, stop):
    skip_unless_it_can(version, WORK[command])
    words = f"{work_of(version, command)} --checkpoint 0.05 -o job.h5"
    with subprocess.Popen([RELEASES[version], *words.split()], env=ENVIRONMENT) as job:
        wait_until(lambda: len(checkpoints("job.h5")) > 3)
        wait_until(lambda: command == "mustar" or checkpoints("job.h5", "paused"))
        job.send_signal(stop)
    assert job.returncode == (75 if stop == signal.SIGUSR1 else -stop)
    assert re.search(r"and \d+ saved", rpswave(words, ranks=2).stderr)
    release(version, f"{work_of(version, command)} -o old.h5")
    assert_has_the_values_of(version, "old.h5", "job.h5")
    assert not Path("job.h5.checkpoint").exists()


@pytest.mark.parametrize("command", WORK)
def test_its_shard_merges_with_ours(version, command):
    words = work_of(version, command)
    skip_unless_it_can(version, words)
    # With an array's names, our shard follows the engines of the other.
    release(version, f"{words} --shard 0/2 -o merged.shard-0.h5")
    rpswave(f"{words} --shard 1/2 -o merged.shard-1.h5")
    rpswave("merge merged.shard-1.h5 merged.shard-0.h5 -o merged.h5")
    release(version, f"{words} -o old.h5")
    if command != "mustar" or version not in BEFORE_1_2_0:
        assert_has_the_values_of(version, "old.h5", "merged.h5")
    else:  # our curve takes a path of its own
        merged, old = load("merged.h5"), load("old.h5")
        assert list(merged["mu_star_status"]) == [0, 0]
        assert_close("mu_star", merged["mu_star"][:1], old["mu_star"][:1])

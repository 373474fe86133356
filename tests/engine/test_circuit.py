"""The engine `circuit`: its width, its ties, and when `auto` takes it."""

import signal
from pathlib import Path

import numpy as np
import pytest
from program import assert_same_bits, checkpoints, distance, load, rpswave, started, wait_until

TIED = 4096
DECAY = "species: A\nA -> E : 1\nstart: A = 1"
STICKING = "species: A\nE | E -> A | A : 1\nstart: A = 0"
FLIPS = "species: A\nE <-> A : 0.3, 0.2\nhop A : 0.5\nstart: A = 0.6"
TRANSIENT = "--burn-in 0 --samples 9 --observables series --trajectories 0"


def run(model, words, output="a.h5", **options):
    Path("own.model").write_text(model)
    return rpswave(f"run --model own.model {words} -o {output}", **options)


def test_one_pack_in_a_steady_state_measures_its_own_ties():
    words = "--capacity 40 --cells 2 --burn-in 20 --samples 128 --engine circuit"
    run(FLIPS, f"{words} --realisations 256")
    one = load("a.h5")
    assert (one["flags"], one["point_width"]) == (0, 256)
    assert 1 <= one["inflation"] <= 4
    assert one["effective_realisations"] == pytest.approx(256 / one["inflation"])
    assert distance(one, "density", 0.6) < 4.5 < distance(one, "density", 0.61)


def test_lanes_that_flip_at_the_same_moments_widen_the_errors_of_the_spectrum():
    swaps = "species: A B\nu = 1\nA <-> B : u, u\nstart: A = 0.5, B = 0.5"
    words = "--capacity 10 --cells 8 --burn-in 10 --interval 0.5 --samples 32 --trajectories 0"
    # The points differ too little to matter, so they are 40 repeats.
    run(swaps, f"{words} --set u=linspace(1,1.00001,40) --engine circuit --realisations 512")
    data = load("a.h5")
    assert not data["flags"].any()
    ratios = data["power"].var(axis=0, ddof=1) / (data["power_error"] ** 2).mean(axis=0)
    # Each is known to √(2/39), and 5 wavenumbers have 8 independent frequencies each.
    tolerance = 4.5 * np.sqrt(2 / 39 / 40)
    assert ratios.mean() == pytest.approx(1, abs=tolerance)
    assert ratios.mean() * data["inflation"].mean() > 1 + tolerance


def test_few_packs_of_a_transient_are_flagged_and_many_give_their_worth():
    words = f"--capacity 100 --cells 4 --interval 0.25 {TRANSIENT} --engine circuit"
    assert "4096, or width = 32" in run(DECAY, f"{words} --realisations 512").stderr
    few = load("a.h5")
    assert few["flags"] & TIED
    assert np.isnan(few["effective_realisations"])
    assert "are worth about" in run(DECAY, f"{words} --realisations 16384").stderr
    many = load("a.h5")
    assert many["flags"] == 0
    assert many["effective_realisations"] < 16384 / 4
    left = np.exp(-2)
    assert distance(many, "final_density", left) < 4.5 < distance(many, "final_density", 1.1 * left)


def test_wholly_tied_lanes_are_worth_one_realisation_and_auto_avoids_them():
    words = f"--capacity 1 --cells 1024 {TRANSIENT} --realisations 16384"
    run(STICKING, f"{words} --engine circuit")
    assert load("a.h5")["effective_realisations"] == pytest.approx(16384 / 256, rel=0.5)
    run(STICKING, f"{words} --engine auto", "auto.h5")
    assert load("auto.h5")["point_width"] == 1


def test_auto_narrows_the_packs_of_a_transient_until_there_are_sixteen():
    contact = "species: A\nA | E -> A | A : 3.3\nA -> E : 1\nstart: A = 1"
    words = f"--capacity 1 --cells 512 --interval 64 {TRANSIENT} --engine auto"
    run(contact, f"{words} --realisations 1024")
    data = load("a.h5")
    assert (data["point_engine"], data["point_width"], data["flags"]) == (b"circuit", 64, 0)
    rpswave("run a.h5 --realisations 4096")
    assert load("a.h5")["point_width"] == 64


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--engine circuit --width 48", "power of two"),
        ("--engine circuit --width 512", "256"),
        ("--engine circuit --capacity 1e8 --cells 8", "slots"),
    ],
)
def test_it_says_what_it_cannot_do(flags, message):
    assert message in rpswave(f"run --samples 8 {flags} -o a.h5", status=2).stderr


def test_a_file_keeps_its_width():
    words = "run --capacity 20 --cells 2 --samples 8 --engine circuit --realisations 16 -o a.h5"
    rpswave(f"{words} --width 8")
    assert "width" in rpswave(f"{words} --width 16", status=2).stderr
    assert "width = auto" in rpswave("run a.h5 --engine pairs -o b.h5", status=2).stderr
    rpswave("run a.h5 --engine pairs --width auto -o b.h5")
    assert load("b.h5")["point_width"] == 1


def test_a_stop_among_the_samples_of_a_census_loses_nothing():
    Path("own.model").write_text(FLIPS)
    words = (
        "run --model own.model --capacity 500 --cells 8 --burn-in 0 --interval 100 --samples 128 "
        "--observables series,extinction --engine circuit --realisations 40 --trajectories 2"
    )
    with started(f"{words} --checkpoint 0.02 -o job.h5") as job:
        wait_until(lambda: checkpoints("job.h5", "paused"))
        job.send_signal(signal.SIGUSR1)
        assert job.wait() == 75
    rpswave(f"{words} -o job.h5")
    rpswave(f"{words} -o whole.h5")
    assert_same_bits("whole.h5", "job.h5")


def test_plan_and_run_name_a_narrower_engine_that_would_finish_sooner():
    words = "--capacity 20000 --cells 32 --samples 512 --engine circuit --realisations 2"
    assert "would finish sooner" in rpswave(f"plan {words} --ranks 2").stderr
    done = rpswave(f"run {words} --time-limit 0:02 -o a.h5", ranks=2, status=75)
    assert "a new file with --engine" in done.stderr

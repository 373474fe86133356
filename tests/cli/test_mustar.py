import csv
import signal

import numpy as np
import pytest
from program import (
    SIGMAS,
    assert_same_bits,
    checkpoints,
    distance,
    load,
    rpswave,
    started,
    wait_until,
)

# The refined estimator would resolve the shift at finite N, which linear-noise theory lacks.
LARGE = (
    "--capacity 500 --cells 2 --interval 0.5 --samples 256 --burn-in 20 --trajectories 0 "
    "--estimator plain"
)
QUICK = "mustar --capacity 20 --cells 4 --interval 0.5 --samples 256 --burn-in 20 --zeta [0,0.6]"


@pytest.mark.parametrize(
    ("criterion", "tolerance"), [("peak", 0.008), ("quality", 0.002), ("length", 0.002)]
)
def test_large_capacity_agrees_with_theory(criterion, tolerance):
    done = rpswave(
        f"mustar {LARGE} --criterion {criterion} --tolerance {tolerance} -o map.h5", ranks=2
    )
    assert f"'{criterion}'" in done.stdout
    data = load("map.h5")
    assert data["mu_star_error"] <= tolerance
    assert distance(data, "mu_star", data["mu_star_theory"]) < SIGMAS
    assert distance(data, "mu_star", 1.25 * data["mu_star_theory"]) > SIGMAS


def test_errors_match_the_scatter_between_seeds():
    pulls = []
    for seed in range(40):
        rpswave(
            "mustar --capacity 500 --cells 1 --samples 128 --burn-in 20 --trajectories 0 "
            f"--estimator plain --criterion quality --tolerance 0.003 --seed {seed} -o {seed}.h5"
        )
        data = load(f"{seed}.h5")
        pulls.extend((data["mu_star"] - data["mu_star_finite"]) / data["mu_star_error"])
    # Of 40 intervals that each cover with chance 0.95, fewer than 31 do so twice in 100,000.
    assert np.sum(np.abs(pulls) < 2) >= 31
    assert np.sum(np.abs(3 * np.array(pulls)) < 2) < 31
    # χ² with 40 degrees of freedom lies outside these as rarely.
    assert 12 < np.sum(np.square(pulls)) < 92


def test_resumed_tightened_and_sharded_searches_give_the_same_bits():
    rpswave(f"{QUICK} --tolerance 0.001 -o whole.h5")
    rpswave(f"{QUICK} --tolerance 0.02 -o steps.h5", ranks=3)
    saved = load("steps.h5")["realisations"].sum()
    with started(f"{QUICK} --tolerance 0.001 -o steps.h5") as job:
        wait_until(lambda: checkpoints("steps.h5"))
        job.send_signal(signal.SIGUSR1)
        assert job.wait() == 75
    assert np.isnan(load("steps.h5")["mu_star"]).any()
    rpswave(f"{QUICK} --tolerance 0.001 -o steps.h5", ranks=2)
    assert_same_bits("whole.h5", "steps.h5")
    assert load("steps.h5")["realisations"].sum() > saved

    for index in range(2):
        rpswave(f"{QUICK} --tolerance 0.001 --shard {index}/2 -o {index}.h5")
    rpswave("merge 0.h5 1.h5 -o merged.h5")
    assert_same_bits("whole.h5", "merged.h5")


@pytest.mark.parametrize(
    ("flags", "status", "words"),
    [
        ("--mu [0.5,0.7]", "no_crossing", "widen it, in a new file"),
        ("--budget 40", "budget_spent", "budget of 40"),
    ],
)
def test_no_number_is_invented(flags, status, words):
    done = rpswave(f"{QUICK} {flags} -o map.h5")
    assert f"({status})" in done.stdout
    assert words in done.stderr
    rows = list(csv.DictReader(rpswave("export map.h5 --table mustar").stdout.splitlines()))
    assert [(row["status"], row["mu_star"], row["criterion"]) for row in rows] == [
        (status, "nan", "peak")
    ] * 2


def test_a_grid_gives_mu_star_where_it_brackets_it_under_any_criterion():
    grid = f"run {LARGE} --mu linspace(0.06,0.14,5) --realisations 32 -o grid.h5"
    rpswave(grid, ranks=2)
    assert np.isnan(load("grid.h5")["mu_star"])
    assert "0 realisations to do" in rpswave(f"{grid} --criterion quality").stderr
    data = load("grid.h5")
    assert distance(data, "mu_star", 0.1210523) < SIGMAS
    assert distance(data, "mu_star", 0.14) > SIGMAS


def test_poor_sampling_is_warned_about_with_the_value_to_use():
    warnings = rpswave(
        "run --capacity 1e5 --cells 2 --burn-in 1 --samples 16 --interval 5 --realisations 2 "
        "-o a.h5"
    ).stderr
    for advice in ("use burn-in = 7", "use samples = 512", "use interval = 3.2"):
        assert warnings.count(advice) == 1

"""What `find` answers, against exact crossings."""

import math
from pathlib import Path

import numpy as np
import pytest
from program import ROOT, SIGMAS, distance, load, rpswave
from scipy import optimize

MODELS = ROOT / "configs/models"
MORAN = (
    f"find {MODELS}/moran.ini --vary s --between [-0.2,0.3] --measure final_survival --species A "
    "--engine direct --interval 500 --samples 3"
)
FOUND, NO_CROSSING, BUDGET_SPENT, UNRELIABLE, SEVERAL_CROSSINGS = 0, 1, 2, 6, 8


def fixation(s):
    """Of 10 mutants among 50, which is the gambler's ruin."""
    return (1 - (1 + s) ** -10) / (1 - (1 + s) ** -50)


def moran_crossing(level):
    return optimize.brentq(lambda s: fixation(s) - level, -0.2, 0.3, xtol=1e-12)


def search(words, *more):
    done = rpswave(f"{words} -o found.h5", *more)
    data = load("found.h5")
    Path("found.h5").unlink()
    return data, done.stderr


def decay(rate, words, *more):
    """The share of a full cell that is left at time 1 is exp(−rate)."""
    Path("decay.model").write_text(f"species: A\nk = 1\nA -> E : {rate}\nstart: A = 1\n")
    return search(
        "find --model decay.model --capacity 20 --cells 1 --burn-in 0 --interval 0.5 --samples 3 "
        f"--trajectories 0 --vary k --measure final_density {words}",
        *more,
    )


def assert_found(data, exact, tolerance):
    assert data["crossing_status"] == FOUND
    assert data["crossing_error"] <= tolerance
    assert distance(data, "crossing", exact) < SIGMAS


@pytest.mark.parametrize(("level", "exact"), [(0.5, 0.0678268), (0.05, -0.0535635)])
def test_selection_that_fixes_a_mutant(level, exact):
    assert moran_crossing(level) == pytest.approx(exact, abs=5e-8)
    data, _ = search(f"{MORAN} --level {level} --tolerance 0.003")
    assert_found(data, exact, 0.003)
    assert data["crossing_realisations"] == data["realisations"].sum()


def test_it_needs_under_a_third_of_an_even_grids_realisations():
    # The grid interpolates between two of its points. Its bias is not held against it.
    grid = np.linspace(-0.2, 0.3, 11)
    after = np.searchsorted(grid, moran_crossing(0.5))
    low, high = fixation(grid[after - 1 : after + 1])
    weight, slope = (0.5 - low) / (high - low), (high - low) / (grid[1] - grid[0])
    variance = ((1 - weight) ** 2 * low * (1 - low) + weight**2 * high * (1 - high)) / slope**2
    shares = []
    for seed in range(1, 7):
        data, _ = search(f"{MORAN} --level 0.5 --tolerance 0.002 --seed {seed}")
        assert_found(data, moran_crossing(0.5), 0.002)
        of_grid = len(grid) * variance / data["crossing_error"][0] ** 2
        shares.append(data["crossing_realisations"][0] / of_grid)
    print("Shares of the grid's realisations:", np.round(shares, 3))
    assert np.mean(shares) < 1 / 3


def test_onset_of_the_brusselators_pattern():
    words = (
        f"find {MODELS}/brusselator.ini --cells 16 --vary b --between [2.5,6] --trajectories 0 "
        "--measure spatial_contrast --species X --tolerance 0.3"
    )
    data, _ = search(f"{words} --level 1.5 --burn-in 6 --samples 64")
    assert data["crossing_theory"] == pytest.approx(4.040819, abs=5e-7)
    assert_found(data, 4.040819, 0.3)
    # The theory is the same at any N.
    tiny = "--capacity 3 --burn-in 0 --samples 8 --engine direct --budget 480"
    data, _ = search(f"{words} --level 2 {tiny}")
    assert data["crossing_theory"] == pytest.approx(5.399195, abs=5e-7)


def test_end_of_the_predators_cycles():
    # It starts near the fixed point, since the shipped start would lose the predator on the way.
    data, _ = search(
        f"find {MODELS}/predator-prey.ini --cells 1 --capacity 4000 --burn-in 100 --samples 256 "
        "--vary death --between [0.28,0.42] --measure temporal_contrast --species predator "
        "--level 2 --tolerance 0.015 --engine direct --trajectories 0",
        "--start=counts: 300 2800",
    )
    assert data["crossing_theory"] == pytest.approx(0.368389, abs=5e-7)
    assert_found(data, 0.368389, 0.015)


@pytest.mark.parametrize(
    ("rate", "between", "exact"),
    [
        ("k", "[0,3]", math.log(2)),
        ("k", "[0.001,100]", math.log(2)),
        ("1 / k", "[0.2,5]", 1 / math.log(2)),
        ("3 + k", "[-3,-1]", math.log(2) - 3),
        ("1 / (k * k)", "[-0.5,3.5]", math.log(2) ** -0.5),  # the scan meets k = 0
    ],
)
def test_a_number_that_falls_or_rises_along_any_axis(rate, between, exact):
    data, _ = decay(rate, f"--between {between} --level 0.5 --tolerance 0.01")
    assert_found(data, exact, 0.01)


def test_two_crossings_get_a_bracket_each():
    data, said = decay("k * k", "--between [-2,2] --level 0.5")
    assert data["crossing_status"] == SEVERAL_CROSSINGS
    assert np.isnan(data["crossing"])
    for bracket, exact in (1, -math.sqrt(math.log(2))), (2, math.sqrt(math.log(2))):
        low, high = (data[f"bracket_{bracket}_{end}"][0] for end in ("low", "high"))
        assert low < exact < high
        assert f"[{low:.6g}, {high:.6g}]" in said
    assert np.isnan(data["bracket_3_low"])


@pytest.mark.parametrize("level", [0.9, 0.01, -1])
def test_a_level_that_is_never_reached(level):
    data, said = decay("k", f"--between [0.5,2] --level={level}")
    assert data["crossing_status"] == NO_CROSSING
    assert np.isnan(data["crossing"])
    assert "on one side" in said


def test_a_spent_budget_leaves_a_bracket():
    data, said = decay("k", "--between [0,3] --level 0.5 --tolerance 1e-4 --budget 600")
    assert data["crossing_status"] == BUDGET_SPENT
    assert np.isnan(data["crossing"])
    assert data["crossing_realisations"] <= 600
    assert data["bracket_1_low"] < math.log(2) < data["bracket_1_high"]
    assert "budget" in said


def test_flagged_points_hide_only_a_crossing_among_them():
    Path("logistic.model").write_text(
        "species: A\nk = 0.5\nA + E -> 2 A : 1\nA -> E : k\nstart: A = 0.5\n"
    )
    words = (
        "find --model logistic.model --capacity 200 --cells 1 --burn-in 15 --interval 0.5 "
        "--samples 64 --trajectories 0 --engine direct --vary k --between [0.1,1.7] "
        "--measure density --tolerance 0.002"
    )
    data, _ = search(f"{words} --level 0.6")
    assert data["flags"][data["parameter_k"] > 1].all()

    def living_density(k):
        """By detailed balance among the states that have an A."""
        counts = np.arange(1, 201)
        ratios = counts[:-1] * (200 - counts[:-1]) / 200 / (k * counts[1:])
        chances = np.cumprod([1, *ratios])
        return chances @ counts / chances.sum() / 200

    assert_found(data, optimize.brentq(lambda k: living_density(k) - 0.6, 0.2, 0.6), 0.002)
    assert data["crossing_theory"] == pytest.approx(0.4)
    data, said = search(f"{words} --level 0.02")
    assert data["crossing_status"] == UNRELIABLE
    assert np.isnan(data["crossing"])
    assert "among flagged points" in said


def test_the_built_in_model():
    # With mutation alone, the excess of A over a third decays at the rate 3 mu.
    data, _ = search(
        "find --beta 0 --sigma 0 --zeta 0 --capacity 30 --cells 1 --burn-in 0 --interval 0.5 "
        "--samples 3 --trajectories 0 --vary mu --between [0,1] --measure final_density "
        "--species A --level 0.6 --tolerance 0.004",
        "--start=counts: 30 0 0",
    )
    assert_found(data, -math.log((0.6 - 1 / 3) / (2 / 3)) / 3, 0.004)

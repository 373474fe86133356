"""Whole runs against the linear-noise theory. Each also shows that it would notice a wrong rate."""

import numpy as np
import pytest
from program import SIGMAS, distance, load, rpswave


def spectrum_checks(data, theory):
    """For species A: the mean of power/theory, and the mean squared pull, each with its error.

    Only every third frequency is used, because the Hann window ties a bin to two on each side.
    """
    bins = np.s_[:, 3:-3:3]
    power, error, expected = (
        data["power"][0, 0][bins],
        data["power_error"][0, 0][bins],
        theory[bins],
    )
    relative = np.sqrt(np.mean((error / power) ** 2, axis=1, keepdims=True))
    pulls = (power / expected - 1) / relative
    level = np.mean(power / expected), np.sqrt(np.mean(relative**2) / pulls.size)
    # A mean of n exponentials has kurtosis 3 + 6/n.
    scatter = np.mean(pulls**2), np.sqrt((2 + 6 / data["realisations"][0]) / pulls.size)
    return level, scatter


@pytest.mark.parametrize(
    ("settings", "realisations", "capacity", "wrong"),
    [
        ("--cells 16 --mu 0.1 --samples 256 --burn-in 30", 100, 1000, "--zeta 0.7"),
        (
            "--cells 6 --dimensions 2 --exchange 0.6 --mu 0.2 "
            "--samples 256 --interval 0.25 --burn-in 8",
            60,
            1000,
            "--sigma 1.4",
        ),
    ],
)
def test_spectrum_matches_theory_and_errors_have_the_right_size(
    settings, realisations, capacity, wrong
):
    done = rpswave(
        f"run {settings} --capacity {capacity} --realisations {realisations} -o run.h5", ranks=2
    )
    assert "Simulation and finite-N theory agree within the errors" in done.stdout
    data = load("run.h5")
    (level, level_error), (scatter, scatter_error) = spectrum_checks(
        data, data["theory_sampled"][0]
    )
    assert abs(level - 1) < SIGMAS * level_error
    assert abs(scatter - 1) < SIGMAS * scatter_error

    rpswave(f"theory {settings} {wrong} -o wrong.h5")
    _, (scatter, scatter_error) = spectrum_checks(data, load("wrong.h5")["theory_sampled"][0])
    assert abs(scatter - 1) > SIGMAS * scatter_error


def test_measured_modes_match_theory_at_large_capacity():
    rpswave(
        "run --capacity 1000 --cells 8 --mu 0.15 --samples 512 --interval 0.5 --burn-in 15 "
        "--realisations 96 --estimator plain -o run.h5",
        ranks=2,
    )
    data = load("run.h5")
    damping, frequency = 3 * (0.15 - 1 / 24), np.sqrt(3) * 2.2 / 8
    for name, expected in {
        "damping": damping,
        "frequency": frequency,
        "quality": frequency / damping / 2,
        "correlation_length": np.sqrt(0.125 / damping),
        "total_damping": 1,
    }.items():
        assert distance(data, name, expected) < SIGMAS, name
        assert distance(data, name, 1.3 * expected) > SIGMAS, name


def test_small_capacity_is_reported_as_differing_from_theory():
    done = rpswave(
        "run --capacity 50 --cells 32 --mu 0.05 --samples 512 --burn-in 200 "
        "--realisations 32 -o run.h5"
    )
    assert "Against linear-noise theory (large N), variance is" in done.stdout


def test_below_the_hopf_line_there_is_no_theory_but_a_simulation():
    done = rpswave("run --mu 0.02 --capacity 20 --cells 4 --samples 32 --realisations 2 -o run.h5")
    assert "no stationary theory" in done.stderr
    data = load("run.h5")
    assert np.isnan(data["theory"]).all()
    assert (data["power"] > 0).all()


@pytest.mark.parametrize("engine", ["pairs", "direct", "lanes"])
@pytest.mark.parametrize(
    "settings",
    [
        "--beta 0 --sigma 0 --zeta 0 --mu 0 --delta 0 --cells 3",
        "--beta 0 --cells 2",
        "--cells 1 --dimensions 2",
    ],
)
def test_degenerate_settings_finish(engine, settings):
    rpswave(
        f"run {settings} --engine {engine} --capacity [1,4] --samples 1 --burn-in 5 "
        "--realisations 3 -o run.h5"
    )
    data = load("run.h5")
    assert list(data["realisations"]) == [3, 3]
    assert (data["trajectory"].sum(axis=-1).reshape(2, -1).max(axis=1) <= [1, 4]).all()
    assert np.isfinite(data["power"]).all()


def test_mean_field_starts_from_the_same_draw():
    settings = "--capacity 40 --cells 5 --dimensions 2 --burn-in 0 --samples 8 --mu [0.02,0.1,0.2]"
    rpswave(f"run {settings} --realisations 1 -o run.h5")
    rpswave(f"meanfield {settings} -o field.h5", ranks=2)
    counts, densities = load("run.h5")["trajectory"], load("field.h5")["trajectory"]
    assert densities.shape == counts.shape == (3, 1, 8, 5, 5, 3)
    assert np.array_equal(densities[:, :, 0], counts[:, :, 0] / 40)

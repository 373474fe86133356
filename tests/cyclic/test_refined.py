import shutil

import numpy as np
import pytest
from program import ROOT, SIGMAS, distance, load, rpswave


@pytest.mark.parametrize(
    ("capacity", "criterion", "exact"),
    [(10, "peak", 0.22486), (20, "peak", 0.26401), (20, "quality", 0.06911)],
)
def test_mu_star_of_one_cell_is_that_of_its_master_equation(capacity, criterion, exact):
    rpswave(
        f"mustar --capacity {capacity} --criterion {criterion} --cells 1 --interval 0.5 "
        "--burn-in 40 --samples 1024 --engine lanes --trajectories 0 --tolerance 0.0003 -o a.h5"
    )
    data = load("a.h5")
    assert data["mu_star_error"] <= 0.0003
    assert distance(data, "mu_star", exact) < 4
    assert distance(data, "mu_star", exact + 0.003) > 4


@pytest.mark.parametrize(
    "lattice", ["--cells 6 --engine direct", "--cells 4 --dimensions 2 --engine lanes"]
)
def test_it_measures_what_the_plain_one_does_with_far_less_scatter(lattice):
    words = (
        f"run {lattice} --capacity 100 --beta 1.3 --sigma 0.7 --exchange 0.3 --mu [0.02,0.2] "
        "--interval 0.5 --burn-in 100 --samples 512 --realisations 32 -o a.h5"
    )
    rpswave(words)
    refined = load("a.h5")
    rpswave(f"{words} --estimator plain")
    plain = load("a.h5")
    assert (list(refined["refined"]), list(plain["refined"])) == ([0, 1], [0, 0])
    assert refined["flags"][1] == 0
    for name in ("damping", "frequency", "total_damping", "correlation_length", "margin"):
        assert distance(plain, name, refined[name])[1] < SIGMAS, name
        assert refined[f"{name}_error"][1] < plain[f"{name}_error"][1] / 3, name
    assert distance(plain, "damping", 1.15 * refined["damping"])[1] > SIGMAS


def test_spectrum_refines_as_the_run_did():
    rpswave(
        "run --capacity 100 --cells 5 --mu 0.2 --burn-in 20 --samples 128 --realisations 8 "
        "--trajectories 8 -o a.h5"
    )
    rpswave("spectrum a.h5 -o b.h5", ranks=3)
    first, again = load("a.h5"), load("b.h5")
    assert first["refined"] == again["refined"] == 1
    np.testing.assert_allclose(again["margin"], first["margin"], rtol=1e-10)


def test_a_file_of_format_1_goes_on_with_the_plain_one():
    shutil.copytree(ROOT / "tests/fixtures/format-1", ".", dirs_exist_ok=True)
    errors = rpswave(
        "run fixture.ini --capacity [20,30,40000] --realisations 8 -o complete.h5"
    ).stderr
    assert "plain estimator" in errors
    assert not load("complete.h5")["refined"].any()


def test_choosing_between_the_two_keeps_the_errors_honest():
    """At the exact μ* of this cell the margin is 0, and each estimator wins half of the time."""
    rpswave(
        "run --capacity 20 --cells 1 --criterion quality --mu linspace(0.0691047,0.0691049,150) "
        "--engine lanes --interval 0.5 --samples 256 --burn-in 30 --realisations 32 "
        "--trajectories 0 -o a.h5"
    )
    data = load("a.h5")
    assert 0.2 < data["refined"].mean() < 0.8
    squares = distance(data, "margin", 0) ** 2
    error = SIGMAS * np.sqrt(2 / len(squares))
    assert abs(squares.mean() - 31 / 29) < error  # Student's t, for 32 groups
    assert abs((distance(data, "margin", 0.012) ** 2).mean() - 31 / 29) > error

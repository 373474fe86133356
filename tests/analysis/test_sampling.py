"""A measured number describes the physics, and not how it was sampled."""

import shutil

import numpy as np
import pytest
from program import ROOT, SIGMAS, distance, load, rpswave

LENGTH = "--cells 2 --capacity 10 --delta 2 --criterion length"


def result_of(words):
    done = rpswave(f"{words} --engine auto --trajectories 0 -o a.h5")
    return load("a.h5"), done.stdout + done.stderr


def assert_is(data, exact, wrong):
    assert data["mu_star_status"] == 0
    assert distance(data, "mu_star", exact) < 3.5 < distance(data, "mu_star", wrong)


def test_an_interval_too_coarse_for_a_wave_gives_no_number_and_says_why():
    data, text = result_of(f"mustar {LENGTH} --tolerance 0.0005")
    assert np.isnan(data["mu_star"])
    assert "shorter interval" in text


# The exact values are the master equation's. Each wrong one is what 64 lags, or the interval, gave.
@pytest.mark.parametrize(
    ("words", "exact", "wrong"),
    [
        (f"{LENGTH} --interval 0.125 --burn-in 30 --tolerance 0.0005", 0.16397, 0.15892),
        (
            "--cells 1 --capacity 30 --criterion quality --burn-in 200 --interval 0.05 "
            "--samples 4096 --tolerance 0.0003",
            0.08627,
            0.0822,
        ),
        ("--cells 1 --capacity 10 --burn-in 30 --samples 512 --tolerance 0.0004", 0.22486, 0.221),
        (
            "--cells 1 --capacity 20 --criterion quality --burn-in 50 --interval 0.25 "
            "--tolerance 0.0004",
            0.06911,
            0.065,
        ),
    ],
)
def test_mu_star_is_the_limit_of_fine_sampling_and_all_lags(words, exact, wrong):
    assert_is(result_of(f"mustar {words}")[0], exact, wrong)


def test_a_finely_sampled_cycle_has_the_line_that_its_spectrum_shows():
    data, _ = result_of(
        "run --cells 1 --capacity 200 --mu 0.02 --burn-in 300 --interval 0.02 --samples 51200 "
        "--realisations 64"
    )
    near = np.abs(data["omega"] - 0.38) < 0.06
    omega, power = data["omega"][near], data["power"][0, :, 0].mean(axis=0)[near]
    assert data["frequency"] == pytest.approx(np.average(omega, weights=power**2), abs=0.004)
    assert distance(data, "damping", 0.015) < SIGMAS < distance(data, "damping", 0.045)
    assert data["flags"] == 0


def test_the_correlation_length_does_not_depend_on_the_interval():
    found = []
    for interval, samples in ((0.5, 512), (0.05, 5120)):
        rpswave(
            f"run --cells 8 --capacity 10 --mu 0.15 --burn-in 30 --interval {interval} "
            f"--samples {samples} --realisations 256 --engine auto -o {samples}.h5"
        )
        found.append(load(f"{samples}.h5"))
    for name in ("correlation_length", "damping", "frequency", "total_damping"):
        error = np.hypot(*(data[f"{name}_error"] for data in found))
        assert abs(found[0][name] - found[1][name]) < SIGMAS * error < 0.05 * found[0][name], name


def test_one_more_point_does_not_widen_the_error():
    words = "run --capacity 50 --cells 2 --burn-in 20 --samples 128 --realisations 32 --mu"
    two, three = (result_of(f"{words} {mu}")[0] for mu in ("[0.2,0.3]", "[0.2,0.3,0.301]"))
    assert three["mu_star_error"] <= two["mu_star_error"] < 0.003


def test_an_older_file_keeps_its_values_and_gains_what_they_deserve():
    shutil.copytree(ROOT / "tests/fixtures/release-1.1.0", ".", dirs_exist_ok=True)
    coarse, fine = load("coarse.h5"), load("fine.h5")
    rpswave("run coarse.h5")
    assert "few_lags" in rpswave("run fine.h5").stderr
    for old, new in ((coarse, load("coarse.h5")), (fine, load("fine.h5"))):
        np.testing.assert_allclose(new["damping"], old["damping"], rtol=1e-9)
    assert distance(coarse, "mu_star", 0.16397) > SIGMAS
    assert distance(load("coarse.h5"), "mu_star", 0.16397) < 2

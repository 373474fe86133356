"""The studies that start from a seed, against published values. tools/deep-check runs them."""

import os
from pathlib import Path

import numpy as np
import pytest
from program import ROOT, SIGMAS, load, rpswave

pytestmark = pytest.mark.skipif(
    "RPSWAVE_TEST_SCALE" not in os.environ, reason="tools/deep-check seeds runs it"
)

MODELS = ROOT / "configs/models"
# Of the mean field on this lattice: the least (2 cosh q - 1) / q.
FRONT_SPEED = 2.073445
DIRECTED_PERCOLATION = {"survival": -0.159, "density": 0.314, "spread": 1.265}
# It allows for corrections to the power laws, which fade slowly.
EXPONENT_TOLERANCE = 0.02


def result(words):
    rpswave(f"run {words} -o result.h5", ranks=2)
    data = load("result.h5")
    assert not data["flags"].any()
    return data


def test_a_front_gains_speed_with_capacity():
    data = result(f"{MODELS}/front.ini")
    half_length = len(data["x"]) / 2
    speeds = np.append(data["density_slope"][:, 0] * half_length, FRONT_SPEED)
    errors = np.append(data["density_slope_error"][:, 0] * half_length, 0)
    assert np.all(np.diff(speeds) > SIGMAS * np.hypot(errors[1:], errors[:-1]))
    # The shortfall goes as 1/ln²N, which from N = 10 to 1000 is a ninth, once N is large.
    assert FRONT_SPEED - speeds[2] < (FRONT_SPEED - speeds[0]) / 3


def test_the_contact_process_spreads_as_directed_percolation():
    data = result(f"{MODELS}/spreading.ini")
    for name, published in DIRECTED_PERCOLATION.items():
        assert data[f"{name}_exponent"][0, 0] == pytest.approx(published, abs=EXPONENT_TOLERANCE)


def test_annihilation_thins_as_the_root_of_time():
    Path("own.model").write_text("species: A\nA | A -> E | E : 2\nhop A : 1\nstart: A = 1\n")
    lattice = "--model own.model --capacity 1 --cells 2048 --start uniform"
    sampling = "--burn-in 0 --interval 100 --samples 5 --observables series"
    data = result(f"{lattice} {sampling} --realisations 4096 --engine circuit --trajectories 0")
    error = data["density_exponent_error"][0, 0]
    assert SIGMAS * error < EXPONENT_TOLERANCE
    assert abs(data["density_exponent"][0, 0] + 0.5) < SIGMAS * error

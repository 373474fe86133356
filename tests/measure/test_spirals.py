from pathlib import Path

import numpy as np
import pytest
from program import ROOT, assert_same_bits, load, rpswave
from scipy.ndimage import gaussian_filter

SIDE = 32
SQUARE = f"--dimensions 2 --cells {SIDE} --observables spirals"
X, Y = np.meshgrid(*[2 * np.pi * np.arange(SIDE) / SIDE] * 2)


def write_start(field, capacity=100_000):
    """Counts whose ψ is in proportion to the field."""
    turns = np.exp(-2j * np.pi * np.arange(3) / 3)
    counts = np.rint(capacity * (0.25 + 0.1 * np.real(field.reshape(-1, 1) * turns)))
    np.savetxt("start.csv", counts, "%d", ",", header="A,B,C", comments="")
    return f"--start start.csv --capacity {capacity}"


def at_time_0(field, command="run", more=""):
    words = f"{write_start(field)} --burn-in 0 --samples 1 --realisations 1 {more}"
    done = rpswave(f"{command} {SQUARE} {words} -o a.h5")
    return load("a.h5"), done.stderr


@pytest.mark.parametrize("command", ["run", "meanfield"])
@pytest.mark.parametrize("periods", [1, 2, 3])
def test_a_field_of_sines_has_four_cores_to_a_period(command, periods):
    data, _ = at_time_0(np.sin(periods * X) + 1j * np.sin(periods * Y), command)
    assert data["cores"] == data["core_series"] == 4 * periods**2


def test_a_plane_wave_has_no_core_and_its_own_wavelength():
    data, _ = at_time_0(np.exp(1j * (3 * X + 4 * Y)), more="--length 2")
    assert data["cores"] == 0
    assert data["spiral_wavelength"] == pytest.approx(2 / 5, rel=1e-3)


def test_a_uniform_field_has_no_wavelength():
    data, warnings = at_time_0(np.ones_like(X))
    assert np.isnan(data["spiral_wavelength"])
    assert "the phase is uniform" in warnings


@pytest.mark.parametrize("smoothing", [1, 2.5])
def test_noise_gives_the_numbers_of_the_definition_and_a_warning(smoothing):
    model = ROOT / "configs/models/five-species.model"
    words = f"{SQUARE} --capacity 20 --burn-in 1 --samples 11 --realisations 1"
    done = rpswave(f"run {words} --smoothing {smoothing} -o a.h5 --model", model)
    data = load("a.h5")
    field = data["trajectory"][0, 0] @ np.exp(2j * np.pi * np.arange(5) / 5)
    field = gaussian_filter(field, (0, smoothing, smoothing), mode="wrap", truncate=8)
    up, right = (np.angle(np.roll(field, -1, axis) / field) for axis in (1, 2))
    winding = right + np.roll(up, -1, 2) - np.roll(right, -1, 1) - up
    assert list(data["core_series"][0]) == list(np.sum(abs(winding) > np.pi, axis=(1, 2)))
    wavelengths = 2 * np.pi / np.median(np.hypot(up, right), axis=(1, 2))
    assert data["spiral_wavelength"] == pytest.approx(wavelengths.mean(), rel=0.01)
    assert data["smoothing"] == smoothing
    assert "reflect the smoothing" in done.stderr
    assert rpswave("export a.h5 --table spirals").stdout.endswith(f",{smoothing}\n")
    assert "smoothing" in rpswave("run a.h5 --smoothing 2", status=2).stderr


def test_large_cells_have_the_spirals_of_the_mean_field():
    """At this ζ they are steady. Restless ones need an ensemble, which tools/deep-check has."""
    start = write_start(np.sin(X) + 1j * np.sin(Y), 400)
    words = f"{SQUARE} {start} --mu 0.02 --zeta 0.6 --delta 0.15 --exchange 0.15 --burn-in 150"
    for command in ("run", "meanfield"):
        rpswave(f"{command} {words} --samples 8 --interval 2 --realisations 1 -o {command}.h5")
    simulated, exact = load("run.h5"), load("meanfield.h5")
    assert simulated["spiral_wavelength"] == pytest.approx(exact["spiral_wavelength"], rel=0.1)
    assert exact["spiral_wavelength"] < 0.8 * SIDE  # the start's is the side


def test_ranks_and_extending_change_no_bit():
    words = "run --dimensions 2 --cells 6 --capacity 8 --burn-in 3 --samples 13 --engine circuit"
    words += " --width 4 --observables spirals"
    rpswave(f"{words} --realisations 70 -o whole.h5")
    rpswave(f"{words} --realisations 9 -o parts.h5")
    rpswave("run parts.h5 --realisations 70", ranks=2)
    assert_same_bits("whole.h5", "parts.h5")


def test_it_is_refused_where_it_means_nothing():
    assert "dimensions = 2" in rpswave("plan --observables spirals", status=2).stderr
    Path("two.model").write_text("species: A B\nA <-> B : 1, 1\n")
    assert "three species" in rpswave(f"plan {SQUARE} --model two.model", status=2).stderr


def test_a_mean_field_that_has_died_away_has_no_spirals():
    rpswave(f"meanfield {SQUARE} --capacity 32 --mu 0.1 --burn-in 60 --samples 4 -o a.h5")
    assert load("a.h5")["cores"] == 0
    assert np.isnan(load("a.h5")["spiral_wavelength"])


def test_a_file_gains_them_with_any_smoothing():
    rpswave("run --dimensions 2 --cells 4 --capacity 8 --samples 4 --realisations 8 -o a.h5")
    rpswave("run a.h5 --observables spirals --smoothing 2 --realisations 20")
    assert (load("a.h5")["smoothing"], load("a.h5")["spirals_realisations"]) == (2, 12)

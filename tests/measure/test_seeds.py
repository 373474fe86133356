"""The transient observables, against exact cases and against the stored trajectories."""

import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
from program import ROOT, SIGMAS, assert_same_bits, load, rpswave

MODELS = ROOT / "configs/models"
FROM_ZERO = "--start uniform --burn-in 0"
ALL = "--observables profile,series,extinction,distribution"
WRAPPED = 32768

SEIR = """\
species: S L I R
S + I -> L + I : 2
L -> I : 1
I -> R : 1
start: S = 1
place: 1 I at centre
"""
WALKER = """\
species: A
D = 0.7
hop A : D
start: A = 0
place: 1 A at centre
"""
BRANCHING = """\
species: A B
A + E -> 2 A : 1.5
A -> B : 0.6
B -> E : 0.3
hop A B : 0.8
start: A = 0
place: 2 A at centre, 1 B at x = 0
"""


def result(words, model=None, output="result.h5", ranks=1):
    if model:
        Path("own.model").write_text(model)
        words += f" --model own.model {FROM_ZERO}"
    rpswave(f"run {words} -o {output}", ranks=ranks)
    return load(output)


def assert_exact(data, name, index, exact, precision):
    """An error that is too large would let any value pass."""
    error = data[f"{name}_error"][index]
    assert np.all(error < precision * np.abs(exact))
    assert np.all(abs(data[name][index] - exact) < SIGMAS * error)


def test_a_mutant_takes_over_in_the_exact_time():
    data = result(f"{MODELS}/fixation.ini --set s=[0,0.1] --realisations 20000 --engine circuit")
    assert_exact(data, "loss_time", np.s_[:, 1], [49, 36.775028], precision=0.04)


def test_the_last_loss_of_a_species_that_returns():
    words = "--capacity 20 --cells 1 --interval 0.125 --samples 400 --observables extinction"
    data = result(f"{words} --realisations 16384 --engine circuit --trajectories 0", SEIR)
    assert_exact(data, "loss_time", (0, 2), 5.190786, precision=0.02)


def test_the_sizes_of_an_outbreak():
    count = 16384
    data = result(f"{MODELS}/outbreak.ini --realisations {count} --engine direct")
    assert data["bin_low"][0].tolist() == list(range(51))
    assert_exact(data, "final_distribution", np.s_[0, 2, 1:3], [0.337838, 0.077660], 0.04)
    large, exact = data["final_distribution"][0, 2, 25:].sum(), 0.432491
    assert abs(large - exact) < SIGMAS * np.sqrt(exact * (1 - exact) / count)


def test_a_walker_diffuses():
    words = "--capacity 1 --cells 64 --length 32 --interval 0.5 --samples 9 --observables profile"
    data = result(f"{words} --realisations 4000 --engine direct", WALKER)
    assert data["flags"][0] == data["spread"][0, 0, 0] == data["spread_error"][0, 0, 0] == 0
    assert_exact(data, "spread", np.s_[0, 1:, 0], 2 * 0.7 * data["time"][1:], precision=0.04)
    assert_exact(data, "spread_exponent", (0, 0), 1, precision=0.04)


def test_the_exponent_of_a_spread_allows_for_hops_that_nobody_saw():
    words = "--capacity 1 --cells 9 --samples 9 --observables profile --realisations 20"
    data = result(f"{words} --set D=1e-4", WALKER.replace("centre", "x = 3"))
    assert data["events"][0] == data["spread_exponent"][0, 0] == 0
    # The spread is 1 + 2Dt, at the times 2 and 8.
    exact = np.log((1 + 16e-4) / (1 + 4e-4)) / np.log(4)
    assert exact < data["spread_exponent_error"][0, 0] < 0.1


@pytest.mark.parametrize(("dimensions", "side", "engine"), [(1, 9, "pairs"), (2, 4, "circuit")])
def test_each_number_follows_from_the_trajectories(dimensions, side, engine):
    """The samples nearest to a quarter and to half of 5.3 are at 1.3 and 2.8."""
    lattice = f"--capacity [3,5] --dimensions {dimensions} --cells {side} --length {1.5 * side}"
    Path("own.model").write_text(BRANCHING)
    sampling = "--start uniform --burn-in 0.3 --interval 0.5 --samples 11"
    ensemble = f"--realisations 300 --trajectories 300 --engine {engine}"
    data = result(f"--model own.model {lattice} {sampling} {ensemble} {ALL}")
    squares = (1.5 * (np.arange(side) - side // 2)) ** 2
    squares = squares + (squares[:, None] if dimensions == 2 else 0)
    for point, capacity in enumerate((3, 5)):
        counts = data["trajectory"][point].reshape(300, 11, -1, side, 2)
        totals = counts.sum((2, 3))
        spread = (counts * squares[..., None]).sum((0, 2, 3)) / totals.sum(0)
        density = counts.mean((0, 2, 3)) / capacity
        laws = {"spread": spread, "density": density, "survival": (totals > 0).mean(0)}
        expected = {
            "profile": counts.mean((0, 2)).transpose(0, 2, 1) / capacity,
            "spread": spread,
            "density_slope": (density[10] - density[5]) / 2.5,
            **{f"{n}_exponent": np.log(y[10] / y[2]) / np.log(5.3 / 1.3) for n, y in laws.items()},
        }
        for name, values in expected.items():
            assert data[name][point] == pytest.approx(values, abs=1e-9), name


def test_wide_bins_in_a_sweep_of_capacity():
    words = "--capacity [10,512,513,1500] --cells 2 --burn-in 0 --interval 0.3 --samples 7"
    data = result(f"{words} --realisations 20 --trajectories 20 --observables distribution")
    assert data["bin_low"].shape == (4, 1025)
    for point, (slots, width) in enumerate([(20, 1), (1024, 1), (1026, 2), (3000, 3)]):
        lows = np.arange(0, slots + 1, width)
        is_in = data["trajectory"][point].sum(2)[..., None] // width == np.arange(len(lows))
        expected = {
            "bin_low": lows,
            "final_distribution": is_in[:, -1].mean(0),
            "distribution": is_in.mean((0, 1)),
        }
        for name, values in expected.items():
            used, unused = np.split(data[name][point], [len(lows)], axis=-1)
            assert used == pytest.approx(values, abs=1e-9), name
            assert np.isnan(unused).all()


@pytest.mark.parametrize(
    "lattice", ["--cells 32 --observables series", f"--cells 24 --dimensions 2 {ALL}"]
)
def test_only_what_reaches_round_is_flagged(lattice):
    words = f"{lattice} --set D=[0.05,20] --capacity 1 --interval 1 --samples 9 --realisations 32"
    data = result(f"{words} --engine direct", WALKER)
    assert data["flags"].tolist() == [0, WRAPPED]
    assert "That bears only on the spread" in rpswave("status result.h5").stdout
    assert data["wrapped_realisations"][0] == 0 < data["wrapped_realisations"][1]
    with h5py.File("result.h5") as file:
        spoilt = {name for name in file if int(file[name].attrs.get("spoilt_by", 0)) & WRAPPED}
    exponents = {f"{name}_exponent" for name in ("spread", "density", "survival")}
    assert spoilt == {"spread", "density_slope", *exponents} & data.keys()


def test_the_same_bits_on_two_ranks_and_after_extending():
    words = f"--capacity 3 --cells 9 --interval 0.5 --samples 11 {ALL} --realisations"
    assert np.isfinite(result(f"{words} 150", BRANCHING, "whole.h5")["spread_exponent"]).all()
    result(f"{words} 37", BRANCHING, "parts.h5")
    result(f"{words} 150", BRANCHING, "parts.h5", ranks=2)
    assert_same_bits("whole.h5", "parts.h5")


def test_an_old_file_gains_them_for_what_it_adds():
    shutil.copy(ROOT / "tests/fixtures/release-1.2.0/own-square.h5", "old.h5")
    rpswave("run old.h5 --realisations 46")
    grown = load("old.h5")
    counts = result("old.h5 --trajectories 46")["trajectory"][0, 6:]
    density = counts.reshape(40, 15, 9, -1).mean((0, 2)) / 40
    assert grown["series_realisations"][0] == 46
    assert grown["growth_realisations"][0] == grown["losses_realisations"][0] == 40
    # The samples are at 2 to 4.8.
    assert grown["density_slope"][0] == pytest.approx((density[14] - density[2]) / 2.4, abs=1e-9)


def test_find_varies_a_rate_for_a_loss_time():
    """One individual lives for 1/k."""
    Path("own.model").write_text(
        "species: A\nk = 1\nA -> E : k\nstart: A = 0\nplace: 1 A at r = 0\n"
    )
    words = f"--model own.model --capacity 1 --cells 1 {FROM_ZERO} --interval 0.1 --samples 200"
    question = "--vary k --between [1,4] --measure loss_time --species A --level 0.5"
    rpswave(f"find {words} {question} --tolerance 0.05 -o found.h5")
    assert_exact(load("found.h5"), "crossing", 0, 2, precision=0.03)

"""The observables series, extinction and structure."""

import csv
import io
import itertools
import shutil
import signal
from pathlib import Path

import numpy as np
import pytest
from program import (
    ROOT,
    SIGMAS,
    assert_same_bits,
    checkpoints,
    distance,
    load,
    rpswave,
    started,
    wait_until,
)

ALL = "--observables series,extinction,structure"
DOOMED = "--mu 0 --capacity 8 --cells 1 --start uniform --burn-in 0"
SMALL = "--capacity 20 --cells 6 --samples 21 --burn-in 20 --mu 0.2"


@pytest.fixture(autouse=True)
def shipped_models():
    shutil.copytree(ROOT / "configs/models", ".", dirs_exist_ok=True)


def one_cell(zeta, capacity=8):
    """The states and the generator of the built-in model without mutation."""
    states = [s for s in itertools.product(range(capacity + 1), repeat=3) if sum(s) <= capacity]
    generator = np.zeros((len(states), len(states)))
    for row, state in enumerate(states):
        for own in range(3):
            gain, loss = np.eye(3, dtype=int)[[own, (own + 1) % 3]]
            meetings = state[own] * state[(own + 1) % 3] / capacity
            births = state[own] * (capacity - sum(state)) / capacity
            for change, rate in ((gain, births), (-loss, meetings), (gain - loss, zeta * meetings)):
                if rate > 0:
                    generator[row, states.index(tuple(state + change))] += rate
                    generator[row, row] -= rate
    return np.array(states), generator


def exact_history(zeta, interval, samples):
    states, generator = one_cell(zeta)
    step = np.linalg.matrix_power(np.eye(len(states)) + generator * interval / 2**24, 2**24)
    chances = [(states == 2).all(axis=1).astype(float)]
    while len(chances) < samples:
        chances.append(chances[-1] @ step)
    alive = (states > 0).all(axis=1)
    waits = np.linalg.solve(-generator[alive][:, alive], np.ones(alive.sum()))
    return {
        "density_series": chances @ (states / 8),
        "survival": chances @ (states > 0).astype(float),
        "coexistence": chances @ alive.astype(float),
        "extinction_time": chances[0][alive] @ waits,
    }


@pytest.mark.parametrize("engine", ["direct", "pairs", "lanes", "bits", "circuit"])
def test_extinction_and_series_follow_the_master_equation(engine):
    done = rpswave(
        f"run {DOOMED} --interval 0.25 --samples 200 --realisations 32000 --engine {engine} "
        "--observables series,extinction -o a.h5"
    )
    # In so small a cell, packs that share their slots are strongly tied.
    assert all("so tied" in line for line in done.stderr.splitlines() if "warning" in line)
    assert "warning" not in done.stderr or engine in ("bits", "circuit")
    data = {name: values[0] for name, values in load("a.h5").items() if np.ndim(values)}
    assert data["flags"] == 0
    right, wrong = exact_history(0.6, 0.25, 200), exact_history(0.9, 0.25, 200)
    times = [2, 6, 12, 24]
    for name in right:
        chosen = () if name == "extinction_time" else times
        with np.errstate(all="ignore"):
            assert distance(data, name, right[name])[chosen].max() < SIGMAS, name
            if name != "density_series":
                assert distance(data, name, wrong[name])[chosen].max() > SIGMAS, name
    assert data["loss_chance"] == 1


def test_the_weakest_species_usually_wins():
    rpswave("run unequal-rates.ini --realisations 20000 -o a.h5")
    data = load("a.h5")
    assert distance(data, "final_survival", 0.80663097)[0, 0] < SIGMAS
    assert distance(data, "final_survival", 0.79)[0, 0] > SIGMAS


def test_the_contact_process_decays_as_its_master_equation_says():
    words = "run contact.ini --cells 10 --samples 21 --realisations 40000"
    exact = np.array([0.6856946554, 0.5272459676, 0.3365063598])
    for flags, is_right in (("-o a.h5", True), ("--set lambda=3.2 -o b.h5", False)):
        rpswave(f"{words} {flags}")
        data = load(flags[-4:])
        found, error = (
            data[name][0, [1, 5, 20], 0] for name in ("density_series", "density_series_error")
        )
        assert (np.abs(found - exact) < SIGMAS * error).all() == is_right


@pytest.mark.parametrize(("dimensions", "side"), [(1, 7), (2, 6)])
def test_structure_is_what_its_definition_gives(dimensions, side):
    rpswave(
        f"run --capacity 20 --cells {side} --length 3 --dimensions {dimensions} --samples 21 "
        f"--burn-in 2 --realisations 3 --trajectories 3 {ALL} -o a.h5"
    )
    data = load("a.h5")
    counts = np.moveaxis(data["trajectory"][0], -1, 0).astype(float)
    space = tuple(range(3, 3 + dimensions))
    own = counts.mean(axis=(2, *space), keepdims=True)
    # Three records' means scatter about their own mean by too little.
    xi = (counts - own + (own - own.mean(axis=1, keepdims=True)) * np.sqrt(3 / 2)) / np.sqrt(20)
    power = (np.abs(np.fft.fftn(xi, axes=space)) ** 2).mean(axis=(1, 2)) / side**dimensions
    numbers = np.meshgrid(*[np.fft.fftfreq(side, 1 / side)] * dimensions)
    shells = np.rint(np.sqrt(sum(n**2 for n in numbers)))
    for n in range(side // 2 + 1):
        assert data["structure_factor"][0, :, n] == pytest.approx(power[:, shells == n].mean(-1))
        products = [(xi * np.roll(xi, n, axis)).reshape(3, -1).mean(1) for axis in space]
        assert data["correlation"][0, :, n] == pytest.approx(np.mean(products, 0), abs=1e-12)
    assert data["r"][1] == 3 / side
    assert np.isnan(data["wavelength"]).all()


@pytest.mark.parametrize("lattice", ["--cells 12", "--cells 4 --dimensions 2 --exchange 0.2"])
def test_structure_agrees_with_linear_noise_theory(lattice):
    rpswave(
        f"run {lattice} --capacity 20000 --mu 0.15 --burn-in 20 --samples 50 --realisations 128 "
        "--engine auto --observables structure -o a.h5"
    )
    rpswave("theory a.h5 --mu 0.2 -o wrong.h5")
    data, wrong = load("a.h5"), load("wrong.h5")
    assert data["flags"] == 0
    for name in ("structure_factor", "correlation"):
        assert distance(data, name, data["theory_" + name]).max() < SIGMAS
        assert distance(data, name, wrong["theory_" + name]).max() > SIGMAS


def test_the_brusselator_has_the_wavelength_of_its_theory():
    rpswave(
        "run brusselator.ini --cells 16 --set b=6 --capacity 500 --realisations 8 --samples 128 "
        "--observables structure -o a.h5"
    )
    data = load("a.h5")
    assert data["theory_wavelength"][0, 0] == pytest.approx(16 / 3)
    assert distance(data, "wavelength", 16 / 3)[0, 0] < SIGMAS


@pytest.mark.parametrize("engine", ["pairs", "lanes", "bits"])
@pytest.mark.parametrize("words", [SMALL, f"{DOOMED} --interval 20 --samples 1003"])
def test_a_record_and_the_ranks_change_nothing(engine, words):
    common = f"run {words} --realisations 70 --engine {engine} {ALL}"
    rpswave(f"{common} --trajectories 0 -o a.h5")
    rpswave(f"{common} --trajectories 0 -o b.h5", ranks=3)
    assert_same_bits("a.h5", "b.h5")
    rpswave(f"{common} --trajectories 70 -o c.h5")
    rpswave("spectrum c.h5 --segment 8 -o d.h5", ranks=2)
    without, kept, again = load("a.h5"), load("c.h5"), load("d.h5")
    assert not {"power", "omega", "theory", "damping"} & without.keys()
    for name in ("density_series", "survival", "structure_factor", "correlation", "time"):
        assert np.array_equal(without[name], kept[name]), name
        assert again[name] == pytest.approx(kept[name], abs=1e-10), name


def test_a_stop_changes_nothing_even_if_the_observables_then_grow():
    words = "run --capacity 300 --cells 8 --samples 30000 --realisations 2 --trajectories 0"
    for output, more in (("a.h5", "series"), ("b.h5", "series,structure")):
        with started(f"{words} --observables series --checkpoint 0.01 -o {output}") as job:
            wait_until(lambda output=output: checkpoints(output, "paused"))
            job.send_signal(signal.SIGUSR1)
            assert job.wait() == 75
        assert 5 in load(output)["resume/index"][:, 7], "no pack was paused"
        rpswave(f"{words} --observables {more} -o {output}")
        rpswave(f"{words} --observables {more} -o whole-{output}")
        assert np.array_equal(
            load(output)["density_series"], load(f"whole-{output}")["density_series"]
        )
    assert_same_bits("a.h5", "whole-a.h5")


@pytest.mark.parametrize("engine", ["pairs", "lanes", "bits"])
def test_nothing_is_simulated_once_nothing_can_happen(engine):
    """These attempts would take years."""
    rpswave(
        f"run {DOOMED} --interval 1e12 --samples 99 --engine {engine} "
        "--observables extinction -o a.h5"
    )
    data = load("a.h5")
    assert data["coexistence"][0].tolist() == [1] + [0] * 98
    assert data["extinction_time_error"] > 0.25e12


@pytest.mark.parametrize(
    ("flags", "status", "words"),
    [
        ("--mu 0 --burn-in 0 --samples 3", 1, "too short for a mean"),
        ("--mu 0 --burn-in 500 --samples 3", 2, "use burn-in = 0"),
        ("--mu 0.01 --burn-in 0 --samples 300", 3, "can come back"),
    ],
)
def test_the_run_says_why_there_is_no_extinction_time(flags, status, words):
    done = rpswave(f"run --capacity 8 --cells 1 {flags} --observables extinction -o a.h5")
    data = load("a.h5")
    assert words in done.stderr
    assert np.isnan(data["extinction_time"])
    assert data["extinction_time_status"] == status
    assert data["flags"] == 0


def test_extinction_is_a_fault_only_where_a_steady_state_is_measured():
    for name in ("structure", "spectrum", "modes"):
        assert (
            "extinct"
            in rpswave(f"run {DOOMED} --samples 64 --observables {name} -o {name}.h5").stdout
        )


def test_an_old_file_gains_an_observable_and_says_how_many_have_it():
    shutil.copy(ROOT / "tests/fixtures/format-2/complete.h5", "a.h5")
    before = load("a.h5")
    done = rpswave("run a.h5 --observables series --realisations 44")
    assert "'series' is missing from 68 realisations" in done.stderr
    data = load("a.h5")
    assert (data["series_realisations"] == 10).all()
    assert (data["spectrum_realisations"] == 44).all()
    assert data["power"].shape == before["power"].shape
    assert np.isfinite(data["density_series_error"]).all()


def test_a_sweep_of_cells_makes_a_file_for_each():
    words = f"run {DOOMED.replace('--cells 1', '')} --samples 500 --observables extinction"
    rpswave(f"{words} --cells [1,2] -o size.h5", ranks=2)
    rpswave(f"{words} --cells 2 -o plain.h5")
    assert_same_bits("size-2.h5", "plain.h5")
    assert load("size-1.h5")["extinction_time"] < load("size-2.h5")["extinction_time"]
    rpswave(f"{words} --cells [3,99999999] -o late.h5", status=2)
    assert not list(Path().glob("late*"))
    assert rpswave("plan --cells [2,3] --samples 8").stdout.count("#SBATCH --ntasks") == 2


def test_each_has_its_table_and_its_picture():
    rpswave(f"run {SMALL} --zeta [0,1] --realisations 8 {ALL} -o a.h5")
    data = load("a.h5")
    tables = {
        "series": "density_series",
        "extinction": "survival",
        "structure": "structure_factor",
        "correlation": "theory_correlation",
    }
    for table, name in tables.items():
        rows = list(csv.DictReader(io.StringIO(rpswave(f"export a.h5 --table {table}").stdout)))
        assert [float(row[name]) for row in rows] == data[name].ravel().tolist()
    for kind in ("series", "extinction", "structure", "sweep"):
        rpswave(f"plot a.h5 --kind {kind} --log xy -o {kind}.png")
        assert Path(f"{kind}.png").stat().st_size > 10_000
    assert "--observables spectrum" in rpswave("export a.h5 --table spectrum", status=2).stderr
    assert "has no spectrum" in rpswave("plot a.h5 --kind spectrum -o b.png", status=2).stderr


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("run --observables extinktion", "did you mean 'extinction'"),
        ("run flips.ini --observables modes", "only for the built-in model"),
        ("mustar --observables series", "needs the observable modes"),
    ],
)
def test_mistakes_are_named(words, message):
    assert message in rpswave(f"{words} -o a.h5", status=2).stderr

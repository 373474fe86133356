"""Settings that once gave a confident, wrong number."""

import json
import shlex
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray
from program import ROOT, SMALL, distance, load, rpswave

MAP = f"mustar {shlex.quote(str(ROOT))}/configs/mustar-map.ini --zeta 0.6"
UNRELIABLE = 6


def flag_names(path, dataset="flags"):
    with h5py.File(path) as file:
        flags = file[dataset]
        raised = np.bitwise_or.reduce(flags[()])
        names = zip(flags.attrs["flag_masks"], flags.attrs["flag_meanings"].split())
        return {name for mask, name in names if raised & mask}


def result_of(line):
    rpswave("", *shlex.split(line), "-o", "a.h5")
    return load("a.h5")


@pytest.mark.parametrize(
    ("line", "causes"),
    [
        (
            "run --mu 'linspace(0,0.45,4)' --criterion quality --capacity 50 --cells 4 "
            "--realisations 16",
            {"extinct"},
        ),
        (
            f"{MAP} --capacity 20 --delta 0.1 --criterion length",
            {"extinct", "short_record", "short_burn_in", "drift"},
        ),
        (
            "mustar --capacity 500 --cells 1 --zeta 10 --criterion quality --threshold 5",
            {"aliased"},
        ),
        (f"{MAP} --capacity 50 --cells 64 --start invasion.csv", {"drift"}),
        (
            "run --mu [0.08,0.16] --criterion quality --capacity 50 --cells 4 --realisations 2",
            {"few_realisations"},
        ),
    ],
)
def test_no_number_where_the_data_hold_none(line, causes):
    Path("invasion.csv").write_text("A,B,C\n10,10,10\n" + "0,0,0\n" * 63)
    data = result_of(line)
    assert np.isnan(data["mu_star"])
    assert data["mu_star_status"] == UNRELIABLE
    assert flag_names("a.h5", "mu_star_flags") & causes


def test_a_line_across_a_curve_has_an_error_that_covers_it():
    data = result_of(
        "run --mu '[0.02,0.2]' --criterion quality --capacity 1000 --cells 1 --burn-in 200 "
        "--samples 4096 --realisations 32"
    )
    assert data["mu_star_status"] == UNRELIABLE or distance(data, "mu_star", 0.121) < 2


def test_the_advice_for_aliasing_leads_to_the_right_value():
    line = "mustar --capacity 500 --cells 1 --zeta 10 --criterion quality --threshold 5"
    data = result_of(f"{line} --interval 0.34 --burn-in 50 --tolerance 0.003")
    assert data["mu_star"] == pytest.approx(0.18, abs=0.02)


def test_without_selection_the_search_finds_the_theorys_value():
    data = result_of(
        "mustar --sigma 0 --capacity 1000 --cells 1 --burn-in 20 --samples 512 --tolerance 0.003"
    )
    assert distance(data, "mu_star", 0.2) < 4.5


@pytest.mark.parametrize(
    "line",
    [
        "run fig7.ini --realisations 8",
        "run fig5.ini --cells 2 --delta 1/8 --realisations 8",
        "mustar mustar-map.ini --capacity [10,50] --zeta [0,1.8] --tolerance 0.01",
    ],
)
def test_ordinary_runs_raise_no_flag(line):
    command, config, *flags = line.split()
    rpswave(command, ROOT / "configs" / config, *flags, "-o", "a.h5")
    assert flag_names("a.h5") == set()
    assert json.loads(rpswave("status --json a.h5").stdout)["warnings"] == []


def test_warnings_are_stored_and_shown_wherever_the_file_is_read():
    rpswave("run --capacity 1 --start uniform --cells 4 --samples 16 --realisations 8 -o a.h5")
    assert "empty" in flag_names("a.h5")
    rpswave("plot a.h5 -o a.svg")
    with h5py.File("a.h5") as file:
        stored = file.attrs["warnings"]
    shown = rpswave("status a.h5").stdout, rpswave("export a.h5").stderr, Path("a.svg").read_text()
    assert ["the lattice is empty" in text for text in (stored, *shown)] == [True] * 4


def test_a_cycle_grown_from_rounding_says_so():
    rpswave("meanfield --mu 0.02 --cells 2 --start uniform --samples 16 -o a.h5")
    assert flag_names("a.h5") == {"rounding"}


@pytest.mark.parametrize("lattice", ["--cells 1", "--cells 8 --capacity 3", "--cells 4 --delta 0"])
def test_mean_field_densities_stay_physical_without_mutation(lattice):
    rpswave(f"meanfield --mu 0 {lattice} --burn-in 0 --interval 20 --samples 200 -o a.h5")
    densities = load("a.h5")["trajectory"]
    assert densities.min() >= 0
    assert densities.sum(axis=-1).max() < 1 + 1e-15


def test_xarray_skips_trajectories_that_are_not_simulated():
    rpswave(f"run {SMALL} --trajectories 4 --shard 0/2 -o a.h5")
    with xarray.open_dataset("a.h5") as data:
        assert float(data.trajectory.min()) >= 0
        assert float(data.trajectory.isnull().mean()) == 0.5


def test_a_new_spectrum_names_its_source():
    rpswave(f"run {SMALL} -o a.h5")
    rpswave("spectrum a.h5 -o b.h5")
    with h5py.File("a.h5") as source, h5py.File("b.h5") as file:
        assert file.attrs["source"] == "a.h5"
        for name in ("command", "commit", "config"):
            assert file.attrs[f"source_{name}"] == source.attrs[name]

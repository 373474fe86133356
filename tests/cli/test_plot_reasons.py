"""A picture shows what was asked for, or says why it cannot; and a suggested command works."""

from pathlib import Path

import h5py
import numpy as np
import pytest
from matplotlib.figure import Figure
from pictures import follow, is_empty, next_line, plot
from program import ROOT, load, rpswave

TINY = "--capacity 20 --cells 2 --burn-in 10 --samples 32"
PREDATION = f"--model {ROOT}/configs/models/predator-prey.model"
MORAN = """species: A B
s = 1
A + B -> 2 A : s
A + B -> 2 B : 1
start: A = 0.5, B = 0.5
"""


def refusal(words):
    drawn = plot(words)
    assert drawn.status == 2
    return drawn.said


def points_by_label(words):
    """A line's flagged points follow the others, without a label."""
    bars = plot(words).figure.axes[0].containers
    return {
        sound.get_label(): [*sound.lines[0].get_ydata(), *flagged.lines[0].get_ydata()]
        for sound, flagged in zip(bars[::2], bars[1::2])
    }


def test_empty_axes_are_recognised():
    blank, missing, outside, full = Figure().subplots(4)
    blank.axhline(0.5)
    missing.plot([1, 2], [np.nan, np.nan], "o")
    outside.plot([1, 2], [1, 2])
    outside.set_ylim(3, 4)
    full.plot([1, 2], [1, 2])
    assert [is_empty(axes) for axes in (blank, missing, outside, full)] == [True] * 3 + [False]


def test_each_species_of_a_moran_sweep_has_its_curve():
    Path("m.model").write_text(MORAN)
    rpswave(
        "run --model m.model --set s=[0.5,2] --capacity 10 --cells 1 --start uniform --burn-in 0 "
        "--interval 10 --samples 50 --realisations 64 --observables extinction -o a.h5"
    )
    of_a, of_b = load("a.h5")["final_survival"].T.tolist()
    assert of_a[0] < 0.5 < of_a[1]
    assert points_by_label("a.h5 --measure final_survival") == {"A": of_a, "B": of_b}
    assert points_by_label("a.h5 --measure final_survival --species B") == {"B": of_b}
    assert "one or more of A, B" in refusal("a.h5 --measure final_survival --species C")
    assert "leave out --species" in refusal("a.h5 --measure loss_chance --species A")
    assert "takes no --species" in refusal("a.h5 --kind trajectory --species A")
    rpswave("plot a.h5 --measure final_survival --species A,B --dpi 20 -o a.png")


def test_each_species_is_beside_its_own_theory():
    rpswave(f"run {PREDATION} {TINY} --set birth=[0.2,0.3] --realisations 8 -o a.h5")
    data = load("a.h5")
    for measure, theory in (("density", "theory_density"), ("variance", "theory_species_variance")):
        lines = plot(f"a.h5 --measure {measure}").figure.axes[0].lines
        dashed = [list(line.get_ydata()) for line in lines if line.get_linestyle() == "--"]
        assert [values for values in dashed if values] == data[theory].T.tolist()
    titles = [axes.get_title() for axes in plot("a.h5 --point 0 --species prey").figure.axes]
    assert "prey" in titles[0]
    assert "predator" not in "".join(titles)


def test_a_species_that_is_gone_has_words_for_its_spectrum():
    Path("m.model").write_text("species: A B\nA -> E : 9\nB <-> E : 1, 1\nhop A B : 1\n")
    rpswave(f"run --model m.model {TINY} --realisations 8 -o a.h5")
    panels = plot("a.h5 --kind spectrum").figure.axes
    assert "A has no power" in panels[0].texts[0].get_text()
    assert any(axes.get_ylabel() == "power of B" for axes in panels)


def test_species_are_alike_only_if_their_start_is():
    Path("start.csv").write_text("A,B,C\n10,5,0\n10,5,0\n")
    for start, labels in (("random", ["simulated"]), ("start.csv", ["A", "B", "C"])):
        rpswave(f"run {TINY} --mu [0,0.1] --observables series --start {start} -o {len(labels)}.h5")
        assert list(points_by_label(f"{len(labels)}.h5 --measure final_density")) == labels
    assert list(points_by_label("1.h5 --measure final_density --species C")) == ["C"]


@pytest.mark.parametrize("model", ["", PREDATION])
def test_a_spectrum_that_was_added_to_a_complete_file_is_said_to_be_missing(model):
    rpswave(f"run {model} {TINY} --observables series --realisations 32 -o a.h5")
    follow(rpswave("run a.h5 --observables spectrum"))
    assert "'spectrum' is missing from 32" in refusal("a.h5 --measure peak_power")


def test_an_empty_shard_gives_the_reason():
    follow(rpswave(f"mustar {TINY} --shard 1/2 -o a.h5"))
    assert "no realisations; it is only shard 1/2" in refusal("a.h5")
    follow(rpswave(f"run {TINY} --mu [0.1,0.2] --realisations 1 --shard 1/1000 -o b.h5"))
    for words in ("", "--kind sweep", "--kind trajectory"):
        assert "only shard 1/1000" in refusal(f"b.h5 {words}")


def test_a_missing_number_has_the_reason_that_the_file_gives():
    rpswave(f"run {TINY} --mu [0.1,0.2] --observables structure --realisations 8 -o a.h5")
    with h5py.File("a.h5", "r+") as file:
        file["wavelength"][:] = np.nan
        file.attrs["warnings"] = "of the wavelength\nof the density"
        file.attrs["warning_flags"] = "-\n-"
        file.attrs["warning_datasets"] = "wavelength\ndensity"
    said = refusal("a.h5 --measure wavelength")
    assert "no value of wavelength: of the wavelength" in said
    assert "of the density" not in said
    assert plot("a.h5 --kind sweep").status == 0
    assert "needs the observable modes" in refusal("a.h5 --kind phase")
    assert "--observables modes" in rpswave("export a.h5 --table mustar", status=2).stderr


@pytest.mark.parametrize(
    ("making", "suggested"),
    [
        ("theory --observables series", "status"),
        ("theory --observables extinction", "status"),
        ("theory --observables modes", "plot"),
        ("theory --mu 0.01", "plot"),
        ("theory --mu 0.01 --observables structure", "status"),
        ("theory --mu 0.1 --observables series,structure", "plot"),
        ("theory --mu linspace(0,0.05,50) --observables structure", "plot"),
        ("run --mu linspace(0,1,100) --observables series --realisations 8", "plot"),
    ],
)
def test_the_suggested_command_works(making, suggested):
    assert follow(rpswave(f"{making} {TINY} -o a.h5")).split()[1] == suggested


def test_the_suggested_picture_is_not_the_result_itself():
    done = rpswave(f"theory {TINY} -o a.png")
    assert next_line(done) == "rpswave plot a.png -o a.png.png"


def test_wide_errors_of_a_zero_do_not_stretch_a_logarithmic_axis():
    rpswave(f"run {TINY} --observables series --realisations 8 -o a.h5")
    with h5py.File("a.h5", "r+") as file:
        file["density_series"][0, :, :] = np.array([0.2] * 30 + [0.01, 0])[:, None]
        file["density_series_error"][0, :, :] = np.array([0.01] * 30 + [0.01 - 1e-15, 0.25])[
            :, None
        ]
    low, high = plot("a.h5 --log y").figure.axes[0].get_ylim()
    assert 0.001 < low < 0.01
    assert 0.25 < high < 10

"""The pictures of studies that start from a seed show the numbers of their files."""

from pathlib import Path

import h5py
import numpy as np
from matplotlib.figure import Figure
from pictures import plot
from program import ROOT, load, rpswave
from rpswave_plot import open_dataset, plot_profile

FROM_THE_START = "--start uniform --burn-in 0 --trajectories 0"
FRONT = f"--model {ROOT}/configs/models/front.model {FROM_THE_START} --samples 9 --interval 0.5"
OUTBREAK = f"--model {ROOT}/configs/models/outbreak.model {FROM_THE_START} --cells 1"


def legend_of(axes):
    return " ".join(" ".join(text.get_text() for text in axes.get_legend().texts).split())


def test_a_profile_has_a_panel_for_each_point_and_a_line_for_each_time():
    rpswave(
        f"run {FRONT} --capacity [4,8] --cells 32 --observables profile --realisations 8 -o a.h5"
    )
    stored = load("a.h5")["profile"]
    for axes, of_point in zip(plot("a.h5").figure.axes, stored, strict=True):
        np.testing.assert_array_equal([line.get_ydata() for line in axes.lines], of_point[::2, 0])
    (late,) = plot("a.h5 --times 3.5,4 --where capacity=8").figure.axes
    assert legend_of(late) == "t = 3.5 t = 4"
    own = Figure().subplots()
    assert plot_profile("a.h5", axes=own, times=(4, 4)) is own
    np.testing.assert_array_equal([line.get_ydata() for line in own.lines[:2]], stored[:, -1, 0])


def test_a_power_law_joins_the_samples_that_gave_it_and_shows_its_flag():
    rpswave(
        f"run {FRONT} --capacity 8 --cells 14 --observables series,extinction,profile "
        "--realisations 64 -o a.h5"
    )
    with h5py.File("a.h5", "r+") as file:
        file["density_exponent"][:], file["spread_exponent_error"][:] = np.nan, 0.021
    data, figure = load("a.h5"), plot("a.h5").figure
    survival, density, spread = figure.axes
    for axes, name in ((survival, "survival"), (spread, "spread")):
        (law,) = [line for line in axes.lines if line.get_gid() == "power"]
        ends = [[1, data[name][0, 2, 0]], [4, data[name][0, 8, 0]]]
        np.testing.assert_allclose(law.get_xydata()[[0, -1]], ends)
        assert (axes.get_xscale(), axes.get_yscale(), law.get_linestyle()) == ("log", "log", ":")
    assert legend_of(density) == "A (no exponent)"
    assert f"= {data['spread_exponent'].item():.3f} ± 0.021, flagged" in legend_of(spread)
    assert "wrapped" in figure._supxlabel.get_text()
    assert plot("a.h5 --kind profile").figure._supxlabel is None
    assert "an exponent needs" in plot("a.h5 --measure density_exponent").said


def test_a_distribution_stands_at_the_counts_of_its_bins():
    rpswave(
        f"run {OUTBREAK} --capacity [10,3000] --samples 8 --interval 4 "
        "--observables distribution --realisations 32 -o a.h5"
    )
    data = load("a.h5")
    cases = (("", "final_distribution"), ("--measure distribution", "distribution"))
    for point, (option, name) in enumerate(cases):
        (axes,) = plot(f"a.h5 --species R --point {point} {option}").figure.axes
        count, chance = axes.lines[0].get_xydata().T
        np.testing.assert_allclose(chance.sum(), 1)
        mean = np.nansum(data["bin_low"][point] * data[name][point, 2])
        np.testing.assert_allclose(count @ chance, mean)
        assert ("in a bin of 3 counts" in axes.get_ylabel()) == (point == 1)
    chances = open_dataset("a.h5").final_distribution.sel(capacity=10, species="R")
    np.testing.assert_array_equal(chances, data["final_distribution"][0, 2])


def test_a_missing_loss_time_has_the_reason_of_its_own_species():
    Path("m.model").write_text(
        "species: A B\na = 1\nb = 1\nA -> E : a * b\nstart: A = 0.5, B = 0.5\n"
    )
    settings = (
        f"--model m.model {FROM_THE_START} --capacity 4 --cells 1 --samples 200 --interval 0.1 "
        "--observables extinction"
    )
    rpswave(f"run {settings} --set a=[0.01,2] --set b=[1,2] --realisations 32 -o a.h5")
    (axes,) = plot("a.h5 --measure loss_time").figure.axes
    assert "missing points of A: short record missing points of B: too few" in legend_of(axes)
    assert plot("a.h5 --measure loss_time --species B").said.endswith("status is too_few\n")
    band = plot("a.h5 --kind grid --measure loss_time --species A").figure.subfigs[1]
    assert band.legends[0].texts[0].get_text() == "missing points of A: short record"
    rpswave(
        f"find {settings} --vary a --between [1,4] --measure loss_time --species A --level 0.8 "
        "--set b=[1,1.2] --tolerance 1 --budget 2000 -o b.h5"
    )
    assert plot("b.h5").figure.axes[0].get_ylabel() == "loss time of A"


def test_files_are_told_apart_by_whom_they_place():
    tiny = "--capacity 8 --cells 4 --samples 8 --burn-in 0 --observables profile --realisations 8"
    rpswave(f"run {tiny} -o a.h5")
    rpswave(f"run {tiny} -o b.h5 --place", "8 A at centre")
    titles = [axes.get_title() for axes in plot("a.h5 b.h5 --species A").figure.axes]
    assert titles == ["(a) A, place = none", "(b) A, place = 8 A at centre"]
    data = open_dataset(["a.h5", "b.h5"])
    np.testing.assert_array_equal(data.profile.sel(place="none"), load("a.h5")["profile"][0])
    assert legend_of(plot("b.h5 --measure density").figure.axes[0]).startswith("A B C")
    rpswave(f"run {FRONT} --capacity 2 --cells 16 --observables series --realisations 1 -o c.h5")
    assert open_dataset("c.h5").place == "N A at r < 5"

"""Pictures of patterns at several points, and over chosen times."""

import shutil

import h5py
import numpy as np
import pytest
import rpswave_plot
from matplotlib import pyplot
from pictures import plot
from PIL import Image
from program import load, rpswave

BELOW_HOPF = "--capacity 50 --mu 0.01 --burn-in 10 --samples 16 --realisations 2"


@pytest.fixture(autouse=True)
def closing_figures():
    yield
    pyplot.close("all")


@pytest.fixture(scope="module")
def spirals(tmp_path_factory):
    path = tmp_path_factory.mktemp("spirals") / "a.h5"
    settings = "--dimensions 2 --cells 12 --zeta [0,0.6,1.2,1.8] --observables spirals"
    rpswave(f"run {BELOW_HOPF} {settings} -o", path)
    return path


@pytest.mark.filterwarnings("ignore::rpswave_plot.ResultWarning")
def test_four_points_fit_a_column_with_their_numbers(spirals):
    data = load(spirals)
    with rpswave_plot.sized((8.6 / 2.54, 6.5 / 2.54)), rpswave_plot.without_warnings():
        *snapshots, cores, wavelengths = panels = rpswave_plot.plot_spirals(spirals)
        figure = cores.figure.figure
        figure.canvas.draw()
    assert [axes.get_title() for axes in snapshots] == ["ζ = 0", "ζ = 0.6", "ζ = 1.2", "ζ = 1.8"]
    assert min(min(axes.bbox.size) for axes in panels) > 0.5 * figure.dpi
    assert [list(line.get_ydata()) for line in cores.lines[:4]] == data["core_series"].tolist()
    drawn = [bars.lines[0].get_ydata()[0] for bars in wavelengths.containers]
    assert drawn == list(data["spiral_wavelength"])


def test_every_picture_of_spirals_names_the_smoothing(spirals):
    heading = plot(f"{spirals}").figure.texts[0].get_text()
    title = plot(f"{spirals} --measure cores").figure.axes[0].get_title()
    assert all("smoothing = 1.5 cells" in words for words in (heading, title))


def test_points_stand_side_by_side_in_a_users_axes(spirals):
    figure, mine = pyplot.subplots(1, 2)
    drawn = rpswave_plot.plot_trajectory(spirals, axes=mine, where="zeta=[0, 1.2]", times=(0, 12))
    assert drawn == list(mine) == figure.axes
    assert (figure.texts, mine[1].get_legend()) == ([], None)
    assert [axes.get_title() for axes in mine] == ["ζ = 0, t = 12", "ζ = 1.2, t = 12"]
    alone = rpswave_plot.plot_trajectory(spirals, 2, times="12,12")[0]
    assert np.array_equal(mine[1].images[0].get_array(), alone.images[0].get_array())
    with pytest.raises(rpswave_plot.PlotError, match="for each point: 3, not 2"):
        rpswave_plot.plot_trajectory(spirals, [0, 1, 2], mine)


def test_a_film_covers_the_chosen_times(spirals):
    rpswave_plot.save_film(spirals, "a.gif", dpi=30, times="11,13.5", where="zeta=0.6")
    with Image.open("a.gif") as film:
        assert film.n_frames == 3
    assert "has 16 from 10 to 25" in plot(f"{spirals} --times 1,2 --output a.gif").said
    assert "the first and the last" in plot(f"{spirals} --times 12 --output a.gif").said


def test_a_sweep_below_the_hopf_line_shows_its_patterns():
    rpswave(f"run {BELOW_HOPF} --cells 8 --zeta [0,1] -o a.h5")
    panels = [axes for axes in plot("a.h5").figure.axes if axes.images]
    assert [axes.get_title() for axes in panels] == ["ζ = 0", "ζ = 1"]


def test_a_status_hollows_its_point_and_places_its_warning(spirals):
    with h5py.File(shutil.copy(spirals, "a.h5"), "r+") as file:
        file["flags"][:], file["spiral_status"][:] = 0, [0, 2, 0, 0]
        file.attrs["warnings"], file.attrs["warning_flags"] = "a doubt", "-"
        file.attrs["warning_datasets"] = "cores core_series spiral_wavelength"
    for zeta, is_doubted in ((0, False), (0.6, True)):
        drawn = plot(f"a.h5 --where zeta={zeta} --no-warnings")
        assert ("a doubt" in drawn.said) == is_doubted
        point = drawn.figure.axes[-1].containers[0].lines[0]
        assert (point.get_markerfacecolor() == "none") == is_doubted


def test_a_trajectory_that_is_asked_for_has_every_point(spirals):
    assert sum(bool(axes.images) for axes in plot(f"{spirals} --kind trajectory").figure.axes) == 4

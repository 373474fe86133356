"""The pictures of `find`, and the plane of two parameters."""

import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
import rpswave_plot
from matplotlib import pyplot
from pictures import plot
from program import load, rpswave
from rpswave_plot.regimes import NAMES

pytestmark = pytest.mark.filterwarnings("ignore::rpswave_plot.ResultWarning")

# The steady density of A is birth / (birth + death), which is 1/2 where they are equal.
MODEL = "species: A\nbirth = 1\ndeath = 1\nE -> A : birth\nA -> E : death\nhop A : 1\n"
SETTINGS = "--cells 2 --capacity 20 --burn-in 5 --samples 16"
DEATHS = [1, 2]
SEVERAL_CROSSINGS = 8


@pytest.fixture(autouse=True)
def closing_figures():
    yield
    pyplot.close("all")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("find")
    (folder / "a.model").write_text(MODEL + "start: A = 0.5\n")
    common = f"--model {folder}/a.model {SETTINGS}"
    rpswave(
        f"find {common} --set death=[1,2] --vary birth --between [0.5,3] --measure density "
        f"--species A --level 0.5 --tolerance 0.05 -o {folder}/find.h5"
    )
    plane = f"{common} --set birth=[0.5,1.5,3,4] --set death=[0.1,1,10]"
    rpswave(f"run {plane} --realisations 8 --observables spectrum,structure -o {folder}/run.h5")
    rpswave(f"theory {plane} -o {folder}/theory.h5")
    return folder


def marks(axes, gid):
    """The x and y of the points of this kind."""
    lines = [bars.lines[0] for bars in axes.containers if bars.lines[0].get_gid() == gid]
    return np.concatenate([line.get_xydata() for line in lines]).T


def words_in(axes):
    return [text.get_text() for text in axes.get_legend().texts]


def regimes_in(axes):
    return [NAMES[int(code)] for code in axes.collections[0].get_array().ravel()]


def test_a_search_shows_its_points_and_its_boundary(folder):
    data = load(folder / "find.h5")
    measure, boundary = plot(f"{folder}/find.h5").figure.axes
    assert sorted(marks(measure, None)[0]) == sorted(data["parameter_birth"])
    assert marks(measure, "crossing").tolist() == [list(data["crossing"]), [0.5, 0.5]]
    death, birth = marks(boundary, "boundary")
    assert list(death) == DEATHS
    assert (np.abs(birth - DEATHS) < 5 * data["crossing_error"]).all()
    theory = next(line for line in boundary.lines if line.get_linestyle() == "--")
    assert theory.get_ydata() == pytest.approx(DEATHS, rel=1e-4)


def test_a_users_axes_get_one_panel_of_a_search(folder):
    for against, label in ((None, "death"), ("birth", "birth")):
        figure, mine = pyplot.subplots()
        assert rpswave_plot.plot_crossing(folder / "find.h5", against, mine) is mine
        assert (figure.axes, mine.get_xlabel()) == ([mine], label)


def test_a_curve_with_no_answer_has_its_reason_and_brackets(folder):
    with h5py.File(shutil.copy(folder / "find.h5", "a.h5"), "r+") as file:
        file["crossing"][0], file["crossing_status"][0] = np.nan, SEVERAL_CROSSINGS
        for name, value in (("1_low", 0.6), ("1_high", 0.8), ("2_low", 2), ("2_high", 2.5)):
            file[f"bracket_{name}"][0] = value
    for words in ("", "--where death=1"):
        axes = plot(f"a.h5 {words}").figure.axes[0]
        assert "several crossings" in words_in(axes)
        brackets = [list(line.get_xdata()) for line in axes.lines if line.get_gid() == "bracket"]
        assert brackets == [[0.6, 0.8], [2, 2.5]]


def test_a_search_is_a_sweep_and_a_dataset(folder):
    axes = rpswave_plot.plot_sweep(folder / "find.h5")
    assert (axes.get_xlabel(), axes.get_ylabel()) == ("birth", "density of a species")
    data = rpswave_plot.open_dataset(folder / "find.h5")
    assert data.density.dims == ("death", "step", "species")
    assert data.crossing.sel(death=2) == load(folder / "find.h5")["crossing"][1]


@pytest.mark.parametrize(
    ("name", "prefix", "least"), [("theory", "theory_", 1.01), ("run", "", 1.3)]
)
def test_each_point_has_its_regime(folder, name, prefix, least):
    over, under = least + 0.001, least - 0.001
    cases = {
        "uniform": ("holds", under, under),
        "noise-driven cycles": ("holds", over, under),
        "noise-driven patterns": ("holds", under, over),
        "both": ("holds", over, over),
        "Turing-unstable": ("unstable_wavenumber", over, over),
        "oscillating": ("cycle", over, over),
        "extinct": ("absorbing", over, over),
        "undecided": ("unstable", over, over),
    }
    points = [*cases.values(), *[("holds", np.nan, over)] * 4]
    with h5py.File(shutil.copy(folder / f"{name}.h5", "a.h5"), "r+") as file:
        labels = file["theory_status"].attrs["flag_meanings"]
        labels = (labels.decode() if isinstance(labels, bytes) else labels).split()
        order = np.lexsort([file["parameter_birth"][:], file["parameter_death"][:]])
        for point, (status, *contrasts) in zip(order, points):
            file["theory_status"][point] = labels.index(status)
            for kind, value in zip(("temporal", "spatial"), contrasts):
                file[f"{prefix}{kind}_contrast"][point] = value
                if not prefix:
                    file[f"{kind}_contrast_error"][point] = 0.1
    axes = rpswave_plot.plot_regimes("a.h5", "birth", "death")
    assert regimes_in(axes) == [*cases, *["undecided"] * 4]
    assert words_in(axes)[:8] == list(cases)
    assert (axes.get_xscale(), axes.get_yscale()) == ("linear", "log")
    assert axes.get_ylim() == pytest.approx((10**-1.5, 10**1.5))


def test_a_contrast_that_was_not_measured_is_named(folder):
    with h5py.File(shutil.copy(folder / "run.h5", "a.h5"), "r+") as file:
        del file["temporal_contrast"], file["theory_status"]
    drawn = plot("a.h5 --kind regimes --no-warnings")
    assert "temporal_contrast was not measured" in drawn.said
    assert "uniform" not in words_in(drawn.figure.axes[0])


@pytest.mark.parametrize("kind", ["theory.h5", "run.h5 --measure density"])
def test_a_boundary_lies_over_the_plane_either_way_up(folder, kind):
    crossing = list(load(folder / "find.h5")["crossing"])
    for up, expected in (("birth", [DEATHS, crossing]), ("death", [crossing, DEATHS])):
        axes = plot(f"{folder}/find.h5 {folder}/{kind} --up {up}").figure.axes[0]
        assert (axes.get_ylabel(), marks(axes, "boundary").tolist()) == (up, expected)


def test_the_built_in_model_oscillates_below_its_hopf_line():
    rpswave("theory --cells 2 --samples 2 --mu [0.04,0.043,3] --zeta [0,1] -o a.h5")
    regimes = regimes_in(rpswave_plot.plot_regimes(Path("a.h5")))  # the line is at 1/24
    assert regimes[::2] == ["oscillating", "noise-driven cycles", "uniform"]


def test_a_contrast_stands_beside_its_theory(folder):
    axes = rpswave_plot.plot_sweep(folder / "run.h5", "spatial_contrast", where="death=1")
    theory = next(line for line in axes.lines if line.get_linestyle() == "--")
    assert theory.get_ydata() == pytest.approx([1] * 4)  # independent slots have white noise

"""Figures of many curves: their legends, and the choice of points, colours and labels."""

import re
import shlex
import shutil
import warnings

import h5py
import numpy as np
import pytest
import rpswave_plot
from matplotlib import pyplot
from matplotlib.transforms import Bbox
from pictures import plot
from program import PROGRAM, load, rpswave

COLUMN = (8.6 / 2.54, 6.5 / 2.54)
CAPACITIES = [10, 20, 50, 200]
# Of the made-up μ*, by the power of 1/N.
SLOPE, QUADRATIC, ERROR = -0.5, 1.0, 1e-4
FOUND, NO_PATTERN = 0, 7


@pytest.fixture(autouse=True)
def with_the_program(monkeypatch):
    monkeypatch.setenv("RPSWAVE", PROGRAM)
    yield
    pyplot.close("all")


def made_up(path, settings):
    """A tiny sweep, with a parabola in 1/N for its μ*."""
    rpswave(
        f"run {settings} --capacity {str(CAPACITIES).replace(' ', '')} --mu [0.1,0.2] --burn-in 0 "
        "--samples 16 --realisations 1 --observables modes,series --trajectories 0 -o",
        path,
    )
    with h5py.File(path, "r+") as file:
        inverse = 1 / file["curve_capacity"][:]
        file["mu_star"][:] = file["mu_star_theory"][:] + SLOPE * inverse + QUADRATIC * inverse**2
        file["mu_star_error"][:] = ERROR
        file["mu_star_status"][:] = FOUND
        for name in ("warnings", "warning_flags", "warning_datasets"):
            file.attrs[name] = ""
    return path


@pytest.fixture(scope="module")
def ring(tmp_path_factory):
    path = tmp_path_factory.mktemp("ring") / "ring.h5"
    return made_up(path, "--cells 2 --zeta linspace(0,1.8,7) --delta linspace(0.1,1,10)")


@pytest.fixture(scope="module")
def square(tmp_path_factory):
    path = tmp_path_factory.mktemp("square") / "square.h5"
    return made_up(path, "--cells 2 --dimensions 2 --zeta [0,0.6]")


def words_in(axes):
    return [text.get_text() for text in axes.get_legend().texts]


def holds(outer, inner):
    return (inner.p0 >= outer.p0 - 1).all() and (inner.p1 <= outer.p1 + 1).all()


def pixels(figure):
    figure.canvas.draw()
    return np.array(figure.canvas.buffer_rgba())[::-1, :, :3]


def check_legend(axes):
    """Without the legend, the place where it stood must be blank."""
    figure, legend = axes.figure.figure, axes.get_legend()
    figure.canvas.draw()
    box = legend.get_window_extent()
    assert holds(figure.bbox, box)
    assert axes.bbox.width > figure.bbox.width / 2
    assert axes.bbox.height > figure.bbox.height / 3
    figure.set_layout_engine("none")
    legend.set_visible(False)
    axes.tick_params(length=0)
    left, bottom, right, top = np.round(box.padded(-2).extents).astype(int)
    assert pixels(figure)[bottom:top, left:right].min() == 255


@pytest.mark.parametrize("size", [COLUMN, None], ids=["column", "default"])
@pytest.mark.parametrize(
    ("kind", "where", "lines"),
    [
        ("capacity", "zeta=0, delta=0.5", 1),
        ("capacity", "delta=0.5", 7),
        ("capacity", None, 70),
        ("window", "zeta=[0, 0.6], delta=[0.1, 0.5]", 4),
        ("sweep", "capacity=50, delta=[0.1, 0.5, 1]", 21),
        ("series", "capacity=200, mu=0.1, delta=[0.1, 1]", 42),
    ],
)
def test_a_legend_covers_nothing_and_leaves_the_data_room(ring, size, kind, where, lines):
    more = {"measure": "final_density"} if kind == "sweep" else {}
    with rpswave_plot.sized(size), warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        axes = getattr(rpswave_plot, f"plot_{kind}")(ring, where=where, **more)
        assert len(words_in(axes)) <= min(lines + 3, 7 + 10 + 3)
        check_legend(axes)


def test_a_legend_that_cannot_fit_comes_with_a_choice_that_does():
    rpswave("theory --zeta linspace(0,1.8,70) --capacity [10,20] --samples 2 -o a.h5")
    with rpswave_plot.sized(COLUMN):
        with pytest.warns(UserWarning, match="no room for 70 lines.* --where ") as told:
            axes = rpswave_plot.plot_capacity("a.h5")
        assert any(re.fullmatch(r"\(\d+ of 70\)", words) for words in words_in(axes))
        check_legend(axes)
    choice = re.search("--where .*", str(told[0].message))[0]
    drawn = plot(f"a.h5 --kind capacity --size 8.6x6.5cm {choice}")
    assert (drawn.status, "no room" in drawn.said) == (0, False)


@pytest.mark.parametrize("kind", ["capacity", "window", "sweep", "series"])
def test_nothing_is_drawn_outside_a_users_axes(ring, kind):
    figure = pyplot.figure(figsize=(6, 5))
    mine = figure.add_axes((0.25, 0.25, 0.5, 0.5))
    more = {"measure": "final_density"} if kind == "sweep" else {}
    where = "delta=0.5" + ", capacity=50" * (kind in ("sweep", "series"))
    getattr(rpswave_plot, f"plot_{kind}")(ring, axes=mine, where=where, **more)
    figure.canvas.draw()
    assert (figure.axes, figure.texts, figure.legends) == ([mine], [], [])
    assert holds(mine.bbox, mine.get_legend().get_window_extent())
    assert holds(mine.get_position(), Bbox.from_bounds(0.25, 0.25, 0.5, 0.5))


def test_many_warnings_leave_a_small_figure_its_room(square):
    with h5py.File(shutil.copy(square, "a.h5"), "r+") as file:
        file.attrs["warnings"] = "\n".join(f"doubt {n} " * 20 for n in range(12))
    with rpswave_plot.sized(COLUMN), pytest.warns(rpswave_plot.ResultWarning, match="doubt 11"):
        check_legend(rpswave_plot.plot_sweep("a.h5", "final_density"))


def test_colour_and_marker_stand_for_a_setting_each(ring, square):
    where = {"zeta": [0, 0.6], "delta": 0.5}
    for colour, marker, first in (("zeta", None, "ζ = 0"), (None, "ζ", "ring")):
        axes = rpswave_plot.plot_capacity([ring, square], where=where, colour=colour, marker=marker)
        assert words_in(axes)[0] == first
        assert set(words_in(axes)[:4]) == {"ζ = 0", "ζ = 0.6", "ring", "square"}
        looks = {str(bars.get_label()): bars.lines[0] for bars in axes.containers}
        of_zero = [line for label, line in looks.items() if "ζ = 0" in label.split(", ")]
        counts = [
            len({str(line.get_color()) for line in of_zero}),
            len({line.get_marker() for line in of_zero}),
        ]
        assert counts == ([1, 2] if colour else [2, 1])


def test_labels_name_files_or_entries_and_stay_text(ring, square):
    where = "zeta=3/5, delta=0.5"
    axes = rpswave_plot.plot_capacity([square, ring], where=where, labels="2D, $1; _1D")
    assert [words.strip("\N{ZERO WIDTH SPACE}") for words in words_in(axes)[:2]] == [
        r"2D, \$1",
        "_1D",
    ]
    assert words_in(rpswave_plot.plot_window(square, labels="low,high"))[:2] == ["low", "high"]


@pytest.mark.parametrize(
    ("words", "reason"),
    [
        ("--where eta=1", "no setting 'eta' here; there are: .*zeta"),
        ("--where zeta=0.60001", "choices of zeta are: 0, 0.6"),
        ("--where criterion=length", "choices of criterion are: peak"),
        ("--where zeta", "write it as"),
        ("--where mu=0.1", "mu varies along each curve"),
        ("--labels a,b,c", "each of these: ζ = 0; ζ = 0.6"),
        ("--colour eta", "differ in zeta"),
        ("--times 1,2", "takes no --times"),
    ],
)
def test_a_bad_choice_says_what_there_is(square, words, reason):
    drawn = plot(f"{shlex.quote(str(square))} --kind capacity {words}")
    assert drawn.status == 2
    assert re.search(reason, drawn.said)


def test_each_family_has_its_fit_and_limit(ring, square, monkeypatch):
    axes = rpswave_plot.plot_capacity([square, ring], where="zeta=[0, 0.6], delta=0.5")
    levels = np.repeat(load(square)["mu_star_theory"][[0, -1]], 2)
    fits = sorted(
        (line for line in axes.lines if line.get_gid() == "fit"),
        key=lambda line: line.get_ydata()[0],
    )
    assert len(fits) == 4
    for line, level in zip(fits, levels):
        x, y = line.get_data()
        assert (x[0], x[-1]) == (0, 1 / CAPACITIES[0])
        assert y == pytest.approx(level + SLOPE * x + QUADRATIC * x**2, abs=ERROR)
    limits = [bars.lines for bars in axes.containers if bars.lines[0].get_gid() == "limit"]
    assert sorted(point.get_ydata()[0] for point, _, _ in limits) == pytest.approx(
        levels, abs=ERROR
    )
    assert all(np.ptp(bar.get_segments()[0][:, 1]) > ERROR for _, _, (bar,) in limits)
    monkeypatch.setenv("RPSWAVE", "no-such-program")
    notes = rpswave_plot.plot_capacity(square).figure.texts
    assert "no limit at infinite N" in notes[0].get_text()


def test_the_window_closes_and_no_pattern_is_an_answer(square):
    with h5py.File(shutil.copy(square, "a.h5"), "r+") as file:
        capacity = file["curve_capacity"][:]
        file["mu_star_status"][:] = np.where(capacity == 10, NO_PATTERN, FOUND)
        file["mu_star"][:] = np.where(capacity == 10, np.nan, 0.05)
        file["mu_star_lower"][:] = np.where(capacity == 20, 0.01, np.nan)
        # Only at N = 50 is a margin both trusted and clearly positive.
        file["mu"][:] = np.where(file["mu"][:] == 0.1, 0.005, 0.02)
        file["margin"][:] = np.where(file["mu"][:] == 0.005, -1, 1)
        file["margin_error"][:] = 0.1
        file["flags"][:] = file["capacity"][:] != 50
        file.attrs["warnings"] = "no mu* at capacity = 10"
        file.attrs["warning_flags"], file.attrs["warning_datasets"] = "-", "mu_star"
    axes = rpswave_plot.plot_window("a.h5", where="zeta=0")
    band = next(area for area in axes.collections if area.get_gid() == "window")
    corners = {tuple(corner) for corner in band.get_paths()[0].vertices}
    assert corners == {(20, 0.01), (20, 0.05), (50, 0.02), (50, 0.05), (200, 0.05)}
    arrows = next(line for line in axes.lines if line.get_gid() == "open")
    assert list(arrows.get_xdata()) == [50, 200]
    others = rpswave_plot.plot_capacity("a.h5"), rpswave_plot.plot_phase("a.h5", "N")[0]
    for panel, place in zip((axes, *others), (10, 0.1, 10)):
        crosses = {x for line in panel.lines if line.get_marker() == "x" for x in line.get_xdata()}
        assert crosses == {place}
        assert "no pattern at any μ" in words_in(panel)
        assert not any("Warning" in text.get_text() for text in panel.figure.texts)


def test_the_marks_of_two_families_stand_apart(square):
    with h5py.File(shutil.copy(square, "a.h5"), "r+") as file:
        is_lowest = file["curve_capacity"][:] == 10
        file["mu_star"][:] = np.where(is_lowest, np.nan, 0.05)
        file["mu_star_status"][0] = NO_PATTERN
    axes = rpswave_plot.plot_window("a.h5")
    marks = [line for line in axes.lines if line.get_transform() is not axes.transData]
    places = np.concatenate([line.get_transform().transform(line.get_xydata()) for line in marks])
    assert len(places) == 2 * len(CAPACITIES)
    distances = np.linalg.norm(places[:, None] - places, axis=2)[np.triu_indices(len(places), 1)]
    assert distances.min() > 5 * axes.figure.dpi / 72


def test_wrong_labels_or_axes_say_what_to_give(square):
    with pytest.raises(rpswave_plot.PlotError, match="files are joined .* one, for the only line"):
        rpswave_plot.plot_window(
            [square, shutil.copy(square, "b.h5")], where="zeta=0", labels="a;b"
        )
    with pytest.raises(rpswave_plot.PlotError, match="one matplotlib Axes"):
        rpswave_plot.plot_window(square, axes=pyplot.subplots(2)[1])


def test_a_curve_with_no_answer_stretches_no_axis(square):
    with h5py.File(shutil.copy(square, "a.h5"), "r+") as file:
        file["mu_star"][:] = np.where(file["curve_capacity"][:] == 10, np.nan, file["mu_star"][:])
    assert 1 / 20 < rpswave_plot.plot_capacity("a.h5").get_xlim()[1] < 1.1 / 20

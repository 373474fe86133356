from pathlib import Path

import numpy as np
import pytest
import rpswave_plot
from matplotlib.figure import Figure
from PIL import Image
from program import PROGRAM, SMALL, load, preloading, rpswave


@pytest.mark.parametrize(
    ("making", "expected"),
    [
        (
            f"run {SMALL} --mu 0.1",
            ["Linear-noise theory", "Finite-N theory", "Simulation, 12", "Cuts", "position x"],
        ),
        (f"run {SMALL} --mu [0.05,0.5] --zeta [0,1]", ["margin", "Hopf line"]),
        (f"run {SMALL} --mu [0.05,0.2,0.5]", ["mutation rate μ", "finite-N theory"]),
        (f"meanfield {SMALL} --dimensions 2", ["Mean field", "leading"]),
        (
            "theory --zeta [0,1] --samples 8",
            ["limit cycle", "noise-driven patterns", "no patterns"],
        ),
        (
            "mustar --capacity [10,20] --zeta [0,1] --cells 2 --burn-in 20 "
            "--samples 256 --tolerance 0.05",
            ["N = 10", "1/N", "peak", "finite-N theory"],
        ),
    ],
)
def test_the_figure_suits_the_file(making, expected):
    rpswave(f"{making} -o", "l'été 1.h5")
    rpswave("plot", "l'été 1.h5", "-o", "a $b.svg")
    picture = Path("a $b.svg").read_text()
    assert [words for words in expected if words not in picture] == []
    in_a_column = rpswave("plot", "l'été 1.h5", "--size=8.6x8cm", "--no-warnings", "-o", "b.pdf")
    assert "layout" not in in_a_column.stderr


def test_formats_follow_the_extension():
    rpswave(f"run {SMALL} --dimensions 2 --samples 5 -o run.h5".replace("--samples 64", ""))
    for name, signature in (("a.png", b"\x89PNG"), ("a.pdf", b"%PDF"), ("a.gif", b"GIF8")):
        rpswave(f"plot run.h5 --kind trajectory --size 10.16x7.62cm -o {name}")
        assert Path(name).read_bytes().startswith(signature)
    assert b"/Type3" not in Path("a.pdf").read_bytes()
    with Image.open("a.gif") as film, Image.open("a.png") as picture:
        assert film.n_frames == 5
        assert np.ptp(np.array(film.convert("L"))) > 100
        assert picture.size == (800, 600)
    assert "must end in" in rpswave("plot run.h5 -o a.jpg", status=2).stderr
    assert "from 0 to 0" in rpswave("plot run.h5 --point 1 -o a.png", status=2).stderr


def test_several_files_are_compared_by_what_differs():
    for cells in (2, 4):
        rpswave(f"run {SMALL.replace('--cells 6', '')} --mu 0.2 --cells {cells} -o {cells}.h5")
    rpswave("plot 4.h5 2.h5 --style dark_background --dpi 30 -o a.png")
    with Image.open("a.png") as picture:
        assert picture.convert("L").getpixel((0, 0)) == 0
    axes = rpswave_plot.plot_spectra(["4.h5", "2.h5"])
    assert {"cells = 2", "cells = 4"} <= {text.get_text() for text in axes.get_legend().texts}
    axes = rpswave_plot.plot_sweep(["4.h5", "2.h5"], "damping")
    drawn = [list(line.get_ydata()) for line in axes.lines]
    assert axes.get_xlabel() == "cells"
    for name in ("damping", "theory_damping", "damping_finite"):
        assert [load(f"{cells}.h5")[name][0] for cells in (2, 4)] in drawn


def test_titles_and_axes_are_true_of_the_file():
    rpswave("theory --capacity [30,60] --mu 0.1 --sigma [0.5,1] --zeta 0 --samples 16 -o a.h5")
    title = rpswave_plot.plot_spectrum("a.h5", 2)[0].figure.figure.texts[0].get_text()
    assert title == "N = 30, μ = 0.1, ζ = 0, β = 1, σ = 1, δ = 0.5, 32 cells"
    assert rpswave_plot.plot_capacity("a.h5").get_xlim()[0] == 0
    axes = rpswave_plot.plot_phase("a.h5", against="zeta")[0]
    assert (axes.get_xlim()[0], list(axes.get_xticks())) == (0, [0])


def test_binned_cuts_have_honest_bars():
    rpswave(
        "run --capacity 300 --cells 1 --mu 0.1 --burn-in 20 --samples 1024 --realisations 16 "
        "--seed 3 --zeta linspace(0.6,0.6001,6) --trajectories 0 -o a.h5"
    )
    data = load("a.h5")
    pulls = []
    for bars in rpswave_plot.plot_spectra("a.h5").containers:
        for (omega, low), (_, high) in bars.lines[2][0].get_segments():
            expected = np.interp(omega, data["omega"], data["theory_finite_sampled"][0, 0])
            pulls.append(((low + high) / 2 - expected) / ((high - low) / 4))
    assert 100 < len(pulls) < 300
    # Without the window's correlations it would be near 2.
    assert abs(np.mean(np.square(pulls)) - 1) < 4.5 * np.sqrt(2 / len(pulls))


def test_it_needs_no_file_locks():
    rpswave("theory --samples 16 -o theory.h5")
    rpswave("plot theory.h5 --dpi 20 -o a.png", under=preloading("no_locks"))
    assert Path("a.png").stat().st_size > 0


def test_an_old_python_is_passed_over_without_a_traceback():
    rpswave("theory --samples 16 -o theory.h5")
    Path("sitecustomize.py").write_text("import sys\nsys.version_info = (3, 8, 10)\n")
    done = rpswave("plot theory.h5 -o a.png", status=1, PYTHONPATH=str(Path.cwd()))
    assert done.stderr.startswith("rpswave: error: plot needs Python 3.9")


def test_without_the_modules_it_says_how_to_get_them():
    rpswave("theory -o theory.h5")
    Path("h5py.py").write_text("raise ImportError")
    done = rpswave("plot theory.h5 -o a.png", status=1, PYTHONPATH=str(Path.cwd()))
    assert "pip install h5py matplotlib" in done.stderr


def words_under(axes):
    return " ".join(text.get_text() for text in axes.figure.figure.texts).replace("\n", " ")


def test_only_the_warnings_that_bear_on_a_figure_are_drawn():
    rpswave("run --capacity 20 --cells 4 --mu [0.1,3] --burn-in 40 --realisations 2 -o a.h5")
    assert "few_realisations" in words_under(rpswave_plot.plot_spectrum("a.h5")[0])
    assert "Warning" not in words_under(rpswave_plot.plot_trajectory("a.h5")[0])
    # Only at μ = 3 do the waves die within an interval.
    aliased = ["aliased" in words_under(rpswave_plot.plot_spectrum("a.h5", n)[0]) for n in (0, 1)]
    assert aliased == [False, True]
    assert "aliased" in words_under(rpswave_plot.plot_sweep("a.h5", "damping"))
    assert "aliased" not in words_under(rpswave_plot.plot_sweep("a.h5", "density"))


def test_warnings_that_are_not_drawn_are_still_told():
    rpswave("run --capacity 20 --cells 2 --mu 0.1 --burn-in 40 --realisations 2 -o a.h5")
    done = rpswave("plot a.h5 --kind spectrum --no-warnings -o a.svg")
    assert "rpswave: warning: few_realisations" in done.stderr
    assert "few_realisations" not in Path("a.svg").read_text()
    mine = Figure().subplots()
    with pytest.warns(rpswave_plot.ResultWarning, match="few_realisations"):
        rpswave_plot.plot_spectra("a.h5", axes=mine)
    assert words_under(mine) == ""


def test_the_map_has_fine_theory_and_is_shaded_by_its_data(monkeypatch):
    rpswave(
        "mustar --capacity [10,40] --zeta [0.3,1.5] --cells 2 --burn-in 20 --interval 0.5 "
        "--samples 256 --tolerance 0.004 -o a.h5"
    )
    rpswave("theory a.h5 --zeta 0.9 --capacity 10 -o middle.h5")
    data, middle = load("a.h5"), load("middle.h5")
    monkeypatch.setenv("RPSWAVE", str(PROGRAM))
    monkeypatch.setattr("rpswave_plot.cyclic.program.MOST_SECONDS", 900)  # for the sanitizers
    plane, _ = rpswave_plot.plot_phase("a.h5")
    strip = next(axes for axes in plane.figure.axes if "minus" in axes.get_ylabel())
    midway = [np.interp(0.9, *line.get_data()) for line in plane.lines if len(line.get_xdata()) > 9]
    for name in ("mu_star_theory", "mu_star_finite"):  # a straight line would be 0.016 off
        assert np.abs(np.array(midway) - middle[name][0]).min() < 1e-9
    small = data["curve_capacity"] == 10
    zone = next(area for area in plane.collections if area.get_gid() == "noise-driven patterns")
    assert zone.get_paths()[0].vertices[:, 1].max() == pytest.approx(data["mu_star"][small].max())
    differences = (data["mu_star"] - data["mu_star_finite"])[small]
    assert list(strip.containers[0].lines[0].get_ydata()) == list(differences)

    monkeypatch.setenv("RPSWAVE", "no-such-program")
    drawn = [list(line.get_ydata()) for line in rpswave_plot.plot_phase("a.h5")[0].lines]
    assert list(data["mu_star_finite"][small]) in drawn
    monkeypatch.setenv("RPSWAVE", "false")
    with pytest.warns(UserWarning, match="straight lines join .* exit status 1"):
        rpswave_plot.plot_phase("a.h5")


def test_legends_match_what_is_drawn():
    rpswave("theory --zeta [0,1] --sigma [1,2] --samples 8 -o _a.h5")
    axes = rpswave_plot.plot_phase("_a.h5")[0]
    dotted = [line for line in axes.lines if line.get_linestyle() == ":"]
    keys = [line for line in axes.get_legend().get_lines() if line.get_linestyle() == ":"]
    assert [line.get_color() for line in dotted] == [line.get_color() for line in keys]
    assert len(keys) == 2
    rpswave("theory --mu 0.1 --samples 8 -o _b.h5")
    rpswave("theory --mu 0.1 --samples 8 -o c.h5")
    texts = rpswave_plot.plot_spectra(["_b.h5", "c.h5"]).get_legend().texts
    assert any(text.get_text().endswith("_b.h5") for text in texts)


def test_logarithmic_time_starts_at_the_first_sample_after_zero():
    rpswave(
        "run --mu 0 --capacity 10 --cells 2 --burn-in 0 --interval 0.5 --samples 200 "
        "--observables extinction -o a.h5"
    )
    assert [axes.get_xlim()[0] for axes in rpswave_plot.plot_extinction("a.h5", log="xy")] == [
        0.5
    ] * 2


def test_a_small_spectrum_keeps_panels_that_can_be_read():
    rpswave(f"run {SMALL} --mu 0.1 -o a.h5")
    with rpswave_plot.sized((3.39, 2.36)):
        panels = rpswave_plot.plot_spectrum("a.h5")
        rpswave_plot.save(panels, "a.png")
    assert [axes.get_title() for axes in panels] == ["(a) Simulation", "(b) Cuts"]
    assert min(axes.bbox.width / axes.figure.dpi for axes in panels) > 0.8

"""One point's spectrum in (k, ω), with cuts through it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from matplotlib.axes import Axes

from . import style
from .cuts import Cuts, finish_cuts, shown_frequencies
from .maps import draw_maps, named_maps
from .result import Array, Name, Result
from .species import plot_species_spectra
from .trajectory import draw_trajectory


def draw_cuts(axes: Axes, cuts: Cuts, k: Array) -> None:
    shown = range(shown_frequencies(cuts.spectra()))
    for shell, colour in zip(sorted({0, len(k) // 8, len(k) // 2}), style.SERIES):
        cuts.draw(axes, shell, shown, colour, f"k = {k[shell]:.3g}")
    finish_cuts(axes, list(cuts.theories))
    axes.set_title("Cuts, with bars of 2 errors" if cuts.noisy and cuts.count > 1 else "Cuts")
    style.add_legend(axes, "upper right")


def around_peak(cuts: Cuts) -> range:
    """Empty unless the line is too narrow for the cuts to show it."""
    reach = max(8.0, 5 * cuts.half_width)
    narrow = cuts.noisy and cuts.half_width < cuts.centre / 4 and cuts.centre > 8
    first, end = int(cuts.centre - reach), int(cuts.centre + reach) + 2
    return range(max(0, first), min(len(cuts.omega), end)) if narrow else range(0)


def draw_peak(axes: Axes, cuts: Cuts) -> None:
    cuts.draw(axes, 0, around_peak(cuts), style.SERIES[0], "simulated")
    finish_cuts(axes, list(cuts.theories), logarithmic=False)
    axes.set_ylim(bottom=0)
    axes.set_title("The peak at k = 0")


def plot_spectrum(file: Name, point: int = 0) -> list[Axes]:
    """A point's theories and simulation in (k, ω), cuts through them, and a trajectory."""
    result = Result(file)
    if not result.built_in:
        return plot_species_spectra(result, point)
    cuts = Cuts(result, point)
    maps = named_maps(cuts, result, point)
    others: list[Callable[[Axes], None]] = [partial(draw_cuts, cuts=cuts, k=result["k"])]
    if around_peak(cuts):
        others.append(partial(draw_peak, cuts=cuts))
    if result.has_trajectory(point):
        others.append(partial(draw_trajectory, result=result, point=point))

    count = len(maps) + len(others)
    rows = [count] if count <= 3 else [len(maps), len(others)]
    figure = style.new_figure(4.1 * max(rows) + 0.4, 3.4 * len(rows) + 0.4)
    strips = figure.subfigures(len(rows), squeeze=False)[:, 0]
    panels = [
        axes
        for strip, row in zip(strips, rows)
        for axes in strip.subplots(1, row, squeeze=False)[0]
    ]
    draw_maps(panels[: len(maps)], result, maps)
    for draw, axes in zip(others, panels[len(maps) :]):
        draw(axes)
    figure.suptitle(result.title(point), wrap=True)
    style.add_warnings(figure, result.warnings)
    return panels

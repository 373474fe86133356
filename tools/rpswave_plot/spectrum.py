"""One point's spectrum in (k, ω), with cuts through it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from matplotlib.axes import Axes

from . import layout, style
from .caveats import warnings_on
from .cuts import Cuts, finish_cuts, shown_frequencies, why_no_spectrum
from .maps import draw_maps, named_maps
from .result import Array, NothingToDraw, Result
from .species import plot_species_spectra
from .table import Files, Species, chosen_species, one_point
from .trajectory import draw_trajectory
from .where import Where

# Draws into a panel, and into the strip under it if it has one.
Drawing = Callable[[Axes, "Axes | None"], None]


def draw_cuts(axes: Axes, strip: Axes | None, cuts: Cuts, k: Array, small: bool = False) -> None:
    shown = range(shown_frequencies(cuts.spectra()))
    shells = {0, len(k) // 2} if small else {0, len(k) // 8, len(k) // 2}
    for shell, colour in zip(sorted(shells), style.SERIES):
        cuts.draw(axes, shell, shown, colour, f"k = {k[shell]:.3g}", strip)
    finish_cuts(axes, list(cuts.theories))
    axes.set_title("Cuts, with bars of 2 errors" if cuts.has_bars and not small else "Cuts")
    if not small:
        style.add_legend(axes, "upper right")


def around_peak(cuts: Cuts) -> range:
    """Empty unless the line is too narrow for the cuts to show it."""
    reach = max(8.0, 5 * cuts.half_width)
    narrow = cuts.noisy and cuts.half_width < cuts.centre / 4 and cuts.centre > 8
    first, end = int(cuts.centre - reach), int(cuts.centre + reach) + 2
    return range(max(0, first), min(len(cuts.omega), end)) if narrow else range(0)


def draw_peak(axes: Axes, strip: Axes | None, cuts: Cuts) -> None:
    cuts.draw(axes, 0, around_peak(cuts), style.SERIES[0], "simulated", strip)
    finish_cuts(axes, list(cuts.theories), logarithmic=False)
    axes.set_ylim(bottom=0)
    axes.set_title("The peak at k = 0")


def small_figure(result: Result, cuts: Cuts, maps: dict[str, Array]) -> list[Axes]:
    """The last map and the cuts, for a size that has no room for more."""
    figure, band = layout.figure_with_legend(8, 4)
    shape = (2, 1) if layout.is_upright() else (1, 2)
    panels, strips = layout.add_panels(figure, *shape, [1] if cuts.reference else [])
    title, spectrum = list(maps.items())[-1]
    draw_maps(panels[:1], result, {title.split(",")[0]: spectrum}, label="")
    draw_cuts(panels[1], strips.get(1), cuts, result["k"], small=True)
    layout.add_legend_below(band, panels)
    for strip in strips.values():
        layout.hand_axis_down(panels[1], strip)
    return panels


def plot_spectrum(
    file: Files, point: int | None = None, species: Species = None, *, where: Where = None
) -> list[Axes]:
    """A point's theories and simulation in (k, ω), cuts through them, and a trajectory."""
    result, point = one_point(file, point, where)
    cuts = Cuts(result, point)
    if not cuts.has_power():
        raise NothingToDraw(why_no_spectrum(result, point))
    if species is None and result.species_share_spectrum:
        panels = mean_figure(result, point, cuts)
    else:
        panels = plot_species_spectra(result, point, chosen_species(species, result.species))
    warnings = warnings_on(result, "power", [point])
    if not result.is_theory and not result.at("realisations", point):
        warnings.append(result.why_empty(f" at point {point}"))
    layout.finish(panels, result.title(point), warnings)
    return panels


def mean_figure(result: Result, point: int, cuts: Cuts) -> list[Axes]:
    """Of the mean over species."""
    maps = named_maps(cuts, result)
    others: list[Drawing] = [partial(draw_cuts, cuts=cuts, k=result["k"])]
    if around_peak(cuts):
        others.append(partial(draw_peak, cuts=cuts))
    compared = range(len(others) if cuts.reference else 0)
    if result.has_trajectory(point):
        others.append(lambda axes, _: draw_trajectory(axes, result, point))

    count = len(maps) + len(others)
    rows = [count] if count <= 3 else [len(maps), len(others)]
    if not layout.has_room(max(rows), len(rows)):
        return small_figure(result, cuts, maps)
    heights = [3.2] * (len(rows) - 1) + [4.4 if compared else 3.4]
    figure = style.new_figure(4.1 * max(rows) + 0.4, sum(heights) + 0.4)
    *upper, lowest = figure.subfigures(len(rows), squeeze=False, height_ratios=heights)[:, 0]
    panels = [axes for row in upper for axes in row.subplots(1, len(maps), squeeze=False)[0]]
    first = rows[-1] - len(others)
    last_row, strips = layout.add_panels(lowest, 1, rows[-1], [first + n for n in compared])
    panels += last_row
    draw_maps(panels[: len(maps)], result, maps)
    for index, draw in enumerate(others, start=first):
        draw(last_row[index], strips.get(index))
    for index, strip in strips.items():
        layout.hand_axis_down(last_row[index], strip)
    return panels

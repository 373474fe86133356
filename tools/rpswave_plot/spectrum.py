"""One point's spectrum in (k, ω), with cuts through it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm

from . import style
from .cuts import Cuts, finish_cuts, shown_frequencies
from .result import Array, Name, PlotError, Result
from .trajectory import draw_trajectory

DECADES = 6


def draw_maps(panels: list[Axes], result: Result, spectra: dict[str, Array]) -> None:
    """The spectra side by side, on one colour scale."""
    shown = shown_frequencies(list(spectra.values()))
    values = np.concatenate([spectrum[:, :shown].ravel() for spectrum in spectra.values()])
    highest = max(float(values.max()), 1e-30)
    lowest = min(max(float(np.quantile(values, 0.002)), highest / 10**DECADES), highest / 10)
    for axes, (title, spectrum) in zip(panels, spectra.items()):
        image = axes.imshow(
            np.maximum(spectrum[:, :shown].T, lowest),
            norm=LogNorm(lowest, highest),
            cmap="magma",
            origin="lower",
            aspect="auto",
            interpolation="nearest",
            extent=style.extent(result["k"], result["omega"][:shown]),
        )
        axes.set(xlabel="wavenumber k", title=title)
        axes.set_xlim(left=0)
        axes.set_ylim(bottom=0)
        axes.tick_params(labelleft=axes is panels[0])
    panels[0].set_ylabel("frequency ω")
    bar = panels[-1].figure.colorbar(image, ax=panels[-1], label="power P(k, ω)")
    style.label_logarithmic(bar.ax.yaxis, lowest, highest)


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
    cuts = Cuts(result, point)
    maps = {name[0].upper() + name[1:]: spectrum for name, spectrum in cuts.theories.items()}
    if cuts.count:
        name = f"Simulation, {cuts.count} realisation{'s' if cuts.count > 1 else ''}"
        maps[name if result.stochastic else "Mean field"] = cuts.power
    if not maps:
        raise PlotError(f"point {point} has neither realisations nor a theory; is mu <= mu_H?")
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

"""The chances of a species' total count."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from . import layout, legend, style
from .key import Labels
from .profiles import Line, Profiles, draw_values
from .result import Array, PlotError
from .table import Files, Species
from .where import Where

# Each dataset, and when its counts were taken.
CHANCES = {"final_distribution": "at the end", "distribution": "over the record"}


def bins_met(line: Line, name: str) -> Array:
    """From the first to the last that were met, with an empty one at each end."""
    met, used = np.flatnonzero(line.values(name) > 0), np.isfinite(line.values("bin_low")).sum()
    return np.arange(max(met.min(initial=used) - 1, 0), min(met.max(initial=0) + 2, used))


def plot_distribution(
    files: Files,
    points: Sequence[int] | None = None,
    measure: str | None = None,
    log: str | None = None,
    axes: Axes | None = None,
    species: Species = None,
    *,
    where: Where = None,
    colour: str | None = None,
    marker: str | None = None,
    labels: Labels = None,
) -> Axes:
    """The chances of the total count at the last time; or of the `measure` "distribution"."""
    name = (measure or "final_distribution").lower()
    if name not in CHANCES:
        raise PlotError(f"measure = {measure}: for this kind it must be {' or '.join(CHANCES)}")
    found = Profiles(files, points, where, "distribution", name)
    lines = found.lines(found.species(species), name)
    key = found.key(lines, colour, marker, labels)
    given, axes = axes, style.own_axes(axes, 6.5, 4.6)
    for index, line in enumerate(lines):
        bins = bins_met(line, name)
        count, chance, error = (line.values(n)[bins] for n in ("bin_low", name, name + "_error"))
        if "y" in (log or ""):
            chance = np.where(chance > 0, chance, np.nan)
        draw_values(axes, count, chance, error, key, index)
    axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))
    style.set_logarithmic(axes, log or "none")
    widths = sorted({np.diff(line.values("bin_low")[:2]).max(initial=1) for line in lines})
    binned = "" if widths == [1] else f" in a bin of {' or '.join(f'{w:g}' for w in widths)} counts"
    axes.set(xlabel=f"total count {CHANCES[name]}", ylabel="chance" + binned)
    layout.finish_panel(axes, found.title(), found.warnings, given)
    key.add_legend(legend.Room([axes], given))
    return axes

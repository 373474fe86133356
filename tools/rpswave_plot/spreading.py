"""Survival, density and spread against time, with the powers that they follow."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from . import layout, legend, style
from .caveats import flagged_for
from .key import Key, Labels, spread
from .measures import estimate_text
from .profiles import Line, Profiles, draw_values
from .result import Array, NothingToDraw
from .table import Files, Species
from .where import Where


class Quantity(NamedTuple):
    dataset: str
    exponent: str
    label: str


QUANTITIES = (
    Quantity("survival", "survival_exponent", "survival"),
    Quantity("density_series", "density_exponent", "density"),
    Quantity("spread", "spread_exponent", "spread R²"),
)
# The legends of more lines than this stand under their panels.
MOST_INSIDE = 3
# More lines than this have no room for their exponents.
MOST_EXPONENTS = 6


def shown_samples(line: Line, dataset: str, log: str) -> Array:
    """A logarithmic axis has no place for 0."""
    if not line.has(dataset):
        return np.array([], dtype=int)
    value = line.values(dataset)
    shown = value > 0 if "y" in log else np.isfinite(value)
    return np.flatnonzero(shown & (line.result["time"] > 0) if "x" in log else shown)


def draw_power(axes: Axes, line: Line, quantity: Quantity) -> str:
    """Over the times that gave the exponent. Returns the words for it."""
    if not line.has(quantity.exponent):
        return "no exponent"
    power, error = (float(line.values(quantity.exponent + end)) for end in ("", "_error"))
    time = line.result["time"]
    t = np.geomspace(time[np.abs(time - time[-1] / 4).argmin()], time[-1])
    law = line.values(quantity.dataset)[-1] * (t / t[-1]) ** power
    tilt = (t / np.sqrt(t[0] * t[-1])) ** np.nan_to_num(error)
    is_flagged = flagged_for(line.result, quantity.exponent)[line.point]
    axes.plot(t, law, ":" if is_flagged else "--", color=style.ink(), lw=1.3, zorder=3, gid="power")
    axes.fill_between(t, law / tilt, law * tilt, color=style.ink(), alpha=0.2, linewidth=0)
    words = estimate_text("exponent", power, error).replace("-", "\N{MINUS SIGN}")
    return words + (", flagged" if is_flagged else "")


def draw_quantity(axes: Axes, lines: list[Line], quantity: Quantity, key: Key, log: str) -> None:
    for index, line in enumerate(lines):
        words = "no value"
        if len(shown := shown_samples(line, quantity.dataset, log)):
            value, error = (line.values(quantity.dataset + end)[shown] for end in ("", "_error"))
            draw_values(axes, line.result["time"][shown], value, error, key, index)
            words = draw_power(axes, line, quantity)
        if len(lines) > 1:
            words = words.removeprefix("exponent = ")
        if len(lines) <= MOST_EXPONENTS and not key.note(index, f"({words})"):
            axes.plot([], [], " ", label=f"{key.labels[index]} ({words})")
    if 1 < len(lines) <= MOST_EXPONENTS:
        style.add_key(axes, "power law (exponent)", "--")
    style.set_logarithmic(axes, log)
    axes.set(xlabel="time", ylabel=quantity.label)


def keep_two_ticks(axes: Axes) -> None:
    """A low panel has no room for more."""
    low, high = axes.get_ylim()
    ticks = spread([tick for tick in axes.get_yticks() if low <= tick <= high], 2)
    axes.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
    axes.set_yticks([], minor=True)


def plot_spreading(
    files: Files,
    points: Sequence[int] | None = None,
    log: str | None = None,
    species: Species = None,
    *,
    where: Where = None,
    colour: str | None = None,
    marker: str | None = None,
    labels: Labels = None,
) -> list[Axes]:
    """Those of survival, density and spread that the files have, with their exponents."""
    datasets, log = [quantity.dataset for quantity in QUANTITIES], log or "xy"
    exponents = [quantity.exponent for quantity in QUANTITIES]
    found = Profiles(files, points, where, "series,extinction,profile", *datasets, *exponents)
    held = [name for name in datasets if name in found.table]
    lines = found.lines(found.species(species), *(held or datasets))
    drawn = [q for q in QUANTITIES if any(len(shown_samples(n, q.dataset, log)) for n in lines)]
    if not drawn:
        raise NothingToDraw("nothing is above 0 after time 0, as logarithms need; try --log none")
    figure = style.new_figure(1.6 + 3.4 * len(drawn), 4)
    are_stacked = not layout.has_room(len(drawn))
    shape = (len(drawn), 1) if are_stacked else (1, len(drawn))
    panels = list(figure.subplots(*shape, sharex=True, squeeze=False).flat)
    # Each panel has a key of its own, to hold its exponents.
    keys = [found.key(lines, colour, marker, labels) for _ in drawn]
    for axes, quantity, key in zip(panels, drawn, keys):
        draw_quantity(axes, lines, quantity, key, log)
        if are_stacked:
            axes.label_outer()
            keep_two_ticks(axes)
    if len(lines) > MOST_EXPONENTS:
        hint = f"draw them with --measure {drawn[0].exponent}, or choose fewer with --where"
        warnings.warn(f"{len(lines)} exponents are too many to list; {hint}", stacklevel=2)
    layout.finish(panels, found.title(), found.warnings)
    for axes, key in zip(panels, keys):
        key.add_legend(legend.Room([axes], neighbours=len(lines) > MOST_INSIDE))
    return panels

"""The band of μ that has patterns, against N."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import offset_copy

from .. import layout, legend, style
from ..caveats import flagged_for
from ..key import Key, Labels
from ..result import Array, NothingToDraw
from ..table import Files, Table
from ..where import Where
from .curves import curves_of, mark_no_pattern, warnings_of

# The axis of μ goes this factor below the lowest edge, to leave room for arrows and marks.
ROOM_BELOW = 2
# More bands than this would hide each other, so only their edges are drawn.
MOST_SHADED = 6
# A margin shows a pattern if it is above 0 by so many errors.
CLEAR_ERRORS = 2
# In points: an arrow's length, and the step between those of two families.
ARROW, ARROW_STEP = 11, 6


class Band(NamedTuple):
    """At each N. An edge is [value or error, N]."""

    capacity: Array
    lower: Array
    upper: Array
    is_shut: Array
    # Patterns are known from here up to the upper edge.
    known_from: Array


def lowest_with_pattern(table: Table, row: int) -> float:
    """The lowest μ of a curve whose margin is trusted and clearly positive, or else infinity."""
    result = table.rows[row][0]
    if "margin" not in result:
        return np.inf
    clear = result["margin"] > CLEAR_ERRORS * result["margin_error"]
    clear &= ~flagged_for(result, "margin") & (result["mu"] > 0)
    points = table.points_of(result, [row])
    own = slice(None) if points is None else points
    return float(result["mu"][own][clear[own]].min(initial=np.inf))


def band_of(table: Table, rows: Array) -> Band:
    """Where a sweep and a search have the same curve, each edge is the more exact of the two."""
    capacity, never = table.settings["capacity"], table.never_cross()
    distinct = np.unique(capacity[rows])
    repeats = [rows[capacity[rows] == one] for one in distinct]

    def edge(name: str) -> Array:
        value, error = table[name], table[name + "_error"]
        doubt = np.where(np.isfinite(value), np.nan_to_num(error, nan=1), np.inf)
        best = [same[np.argmin(doubt[same])] for same in repeats]
        return np.array([value[best], error[best]])

    lower, upper = edge("mu_star_lower"), edge("mu_star")
    shut = np.array([never[same].any() for same in repeats])
    shut &= np.isnan(lower[0]) & np.isnan(upper[0])
    seen = [min(lowest_with_pattern(table, row) for row in same) for same in repeats]
    known_from = np.where(np.isfinite(lower[0]), lower[0], np.minimum(seen, upper[0]))
    return Band(distinct, lower, upper, shut, known_from)


def draw_closing(axes: Axes, band: Band, colour: object) -> None:
    """It shuts somewhere between two values of N, so the tip is drawn midway, and dotted."""
    first = int(np.argmax(np.isfinite(band.upper[0])))
    if len(shut := band.capacity[:first][band.is_shut[:first]]):
        start, top, low = band.capacity[first], band.upper[0, first], band.known_from[first]
        x, y = [start, np.sqrt(start * shut[-1]), start], [top, np.sqrt(top * low), low]
        axes.plot(x, y, ":", color=colour, linewidth=1, gid="tip")


def draw_arrows(axes: Axes, x: Array, y: Array, key: Key, line: int) -> None:
    """They hang from the band, with those of several families side by side."""
    scale, count = style.shrinking(), min(key.count, MOST_SHADED)
    aside = ARROW_STEP * scale * (line % count - (count - 1) / 2)
    hung = offset_copy(axes.transData, axes.figure.figure, aside, -0.55 * ARROW * scale, "points")
    look = {"marker": r"$\downarrow$", "linestyle": "", "ms": ARROW * scale, "mew": 0}
    axes.plot(x, y, color=key.colours[line], gid="open", transform=hung, **look)
    axes.plot([], [], color=style.ink(), label="lower edge not found", **look)


def draw_band(axes: Axes, band: Band, key: Key, line: int) -> None:
    x, colour = band.capacity, key.colours[line]
    found = np.isfinite(band.upper[0])
    joined = found | band.is_shut  # a curve that has no answer leaves no gap
    if key.count <= MOST_SHADED:
        look = {"color": colour, "alpha": 0.18, "linewidth": 0, "gid": "window"}
        axes.fill_between(x[joined], band.known_from[joined], band.upper[0, joined], **look)
        if found.sum() == 1:  # an area would have no width
            axes.vlines(x, band.known_from, band.upper[0], color=colour, alpha=0.18, linewidth=8)
    for value, error in (band.upper, band.lower):
        axes.plot(x[joined], value[joined], color=colour, linewidth=1)
        axes.errorbar(x, value, style.bars(error), **key.points(line))
    draw_closing(axes, band, colour)
    if (is_open := found & np.isnan(band.lower[0])).any():
        draw_arrows(axes, x[is_open], band.known_from[is_open], key, line)


def unanswered(band: Band) -> Array:
    return np.asarray(
        band.capacity[np.isnan(band.upper[0]) & np.isnan(band.lower[0]) & ~band.is_shut]
    )


def plot_window(
    files: Files,
    axes: Axes | None = None,
    *,
    where: Where = None,
    colour: str | None = None,
    marker: str | None = None,
    labels: Labels = None,
) -> Axes:
    """The band from `mu_star_lower` to `mu_star`, for each family of curves that differ in N."""
    table = curves_of(files, where)
    lines = table.families("capacity")
    bands = [band_of(table, rows) for rows in lines]
    edges = np.concatenate([edge for band in bands for edge in (band.known_from, band.upper[0])])
    edges = edges[edges > 0]
    if not len(edges):
        if not table.never_cross().any():
            raise NothingToDraw(table.why_missing("mu_star"))
        edges = np.concatenate([result["mu"] for result in table.results])
        edges = edges[edges > 0]
    key = Key(table, lines, None, colour, marker, labels)
    panel = style.own_axes(axes, 6.5, 4.6)
    floor = edges.min() / ROOM_BELOW
    for line, band in enumerate(bands):
        draw_band(panel, band, key, line)
    if len(bands) <= MOST_SHADED and np.isfinite(table["mu_star"]).any():
        ink = key.colours[0] if len(bands) == 1 else style.ink()
        panel.fill([], [], color=ink, alpha=0.18, linewidth=0, label="patterns")
    foot = mark_no_pattern(panel, [band.capacity[band.is_shut] for band in bands], key.colours)
    foot.mark(list(map(unanswered, bands)), key.colours, "$?$", "no answer")
    capacity = table.settings["capacity"]
    style.span_setting(panel, "capacity", capacity, table.vocabulary)
    if panel.get_xscale() == "log":
        panel.set_xlim(capacity.min() / 1.15, capacity.max() * 1.15)
    panel.set(yscale="log", ylim=(floor, 1.4 * edges.max()))
    panel.set_ylabel(table.vocabulary.axis_name("mu"))
    style.label_logarithmic(panel.yaxis, *panel.get_ylim())
    layout.finish_panel(panel, table.common(with_crossing=True), warnings_of(table), axes)
    key.add_legend(legend.Room([panel], axes))
    return panel

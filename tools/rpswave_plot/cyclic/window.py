"""The band of μ that has patterns, against N."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from .. import layout, legend, style
from ..key import Key, Labels
from ..result import Array, NothingToDraw
from ..table import Files, Table
from ..where import Where
from .curves import curves_of, mark_no_pattern, warnings_of

# The axis of μ goes this factor below the lowest edge, to show bands that are open.
ROOM_BELOW = 2.5
# More bands than this would hide each other, so only their edges are drawn.
MOST_SHADED = 6
# As a share of the panel's height, for the marks of what is not known.
MARK_HEIGHT = 0.05


class Band(NamedTuple):
    """At each N. An edge is [value or error, N]."""

    capacity: Array
    lower: Array
    upper: Array
    is_shut: Array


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
    return Band(distinct, lower, upper, shut & np.isnan(lower[0]) & np.isnan(upper[0]))


def draw_closing(axes: Axes, band: Band, low: Array, colour: object, shade: float) -> None:
    """It shuts somewhere between two values of N, so the tip is drawn midway, and dotted."""
    first = int(np.argmax(np.isfinite(band.upper[0])))
    if len(shut := band.capacity[:first][band.is_shut[:first]]):
        start, top = band.capacity[first], band.upper[0, first]
        x = [start, np.sqrt(start * shut[-1]), start]
        y = [top, np.sqrt(top * low[first]), low[first]]
        axes.plot(x, y, ":", color=colour, linewidth=1)
        axes.fill_between(x[1:], y[1:], y[1::-1], color=colour, alpha=shade / 2, linewidth=0)


def draw_band(axes: Axes, band: Band, floor: float, key: Key, line: int) -> None:
    x, colour = band.capacity, key.colours[line]
    shade = 0.18 if key.count <= MOST_SHADED else 0
    found = np.isfinite(band.upper[0])
    is_open = found & np.isnan(band.lower[0])
    low = np.where(is_open, floor, band.lower[0])
    joined = found | band.is_shut  # a curve that has no answer leaves no gap
    if shade:
        look = {"color": colour, "alpha": shade, "linewidth": 0, "gid": "window"}
        axes.fill_between(x[joined], low[joined], band.upper[0, joined], **look)
    for value, error in (band.upper, band.lower):
        axes.plot(x[joined], value[joined], color=colour, linewidth=1)
        axes.errorbar(x, value, style.bars(error), **key.points(line))
    draw_closing(axes, band, low, colour, shade)
    foot, height = axes.get_xaxis_transform(), np.full(len(x), MARK_HEIGHT)
    if is_open.any():
        arrow = {"marker": r"$\downarrow$", "linestyle": "", "ms": 13 * style.shrinking(), "mew": 0}
        axes.plot(x[is_open], height[is_open], color=colour, gid="open", transform=foot, **arrow)
        axes.plot([], [], color=style.ink(), label="lower edge not found", **arrow)
    if (unknown := ~joined & np.isnan(band.lower[0])).any():
        query = {"marker": "$?$", "linestyle": "", "ms": 8 * style.shrinking(), "mew": 0}
        axes.plot(x[unknown], height[unknown], color=colour, transform=foot, **query)
        axes.plot([], [], color=style.ink(), label="no answer", **query)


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
    edges = np.concatenate([edge[0] for band in bands for edge in (band.lower, band.upper)])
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
        draw_band(panel, band, floor, key, line)
    if len(bands) <= MOST_SHADED and np.isfinite(table["mu_star"]).any():
        ink = key.colours[0] if len(bands) == 1 else style.ink()
        panel.fill([], [], color=ink, alpha=0.18, linewidth=0, label="patterns")
    mark_no_pattern(panel, [band.capacity[band.is_shut] for band in bands], key.colours)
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

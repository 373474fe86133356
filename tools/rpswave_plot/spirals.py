"""The spirals of several points: a snapshot of each, their cores in time, their wavelengths."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import FigureBase
from matplotlib.ticker import MaxNLocator

from . import layout, legend, style
from .key import Key, Labels
from .profiles import Profiles
from .table import Files, Table
from .trajectory import Times, draw_snapshot, samples_within
from .where import Where

SIZE = (8.0, 4.0)
# In inches, the least side of a snapshot that shows its spirals.
LEAST_SNAPSHOT = 0.65
MOST_SNAPSHOTS = 6


def draw_cores(axes: Axes, table: Table, rows: list[int], key: Key, times: Times) -> None:
    flagged = table.flagged_for("core_series")
    for line, row in enumerate(rows):
        result, point = table.rows[row]
        shown = samples_within(result, times)
        time, cores = result["time"][shown], result.at("core_series", point, shown)
        error = np.nan_to_num(result.at("core_series_error", point, shown))
        look: dict[str, Any] = {"marker": "o"} if len(time) == 1 else key.marks(line, len(time))
        if flagged[row]:
            spaced = {"marker": "o", "ms": 4 * style.shrinking(), "markevery": 1 + len(time) // 12}
            look = spaced | look | {"mfc": axes.get_facecolor()}
        axes.plot(time, cores, color=key.colours[line], lw=1, label=key.labels[line], **look)
        low = np.maximum(cores - error, 0)
        axes.fill_between(time, low, cores + error, color=key.colours[line], alpha=0.3, lw=0)
    if flagged[rows].any():
        style.add_hollow_key(axes)
    axes.margins(x=0)
    axes.set(xlabel="time t", ylabel="cores", ylim=(0, 1.05 * max(1, axes.get_ylim()[1])))
    axes.yaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))


def draw_wavelengths(axes: Axes, table: Table, rows: list[int], key: Key) -> None:
    value, error = table["spiral_wavelength"], table["spiral_wavelength_error"]
    flagged = table.flagged_for("spiral_wavelength")
    axis = table.choose_axis(None)
    x = table.settings[axis]
    for line, row in enumerate(rows):
        look = key.points(line, 5) | {"mfc": "none" if flagged[row] else None}
        axes.errorbar(x[[row]], value[[row]], style.bars(error[[row]]), **look)
    style.span_setting(axes, axis, x[rows], table.vocabulary)
    if axes.get_xscale() == "linear" and (room := 0.1 * np.ptp(x[rows])):
        axes.set_xlim(x[rows].min() - room, x[rows].max() + room)
        if len(distinct := np.unique(x[rows])) <= 4:
            axes.set_xticks(distinct, [f"{one:.3g}" for one in distinct])
    axes.set(ylabel="wavelength", ylim=(0, 1.1 * axes.get_ylim()[1]))
    axes.set_xlabel(table.vocabulary.symbol(axis))


def draw_snapshots(
    canvas: FigureBase, table: Table, lines: dict[int, int], key: Key, times: Times
) -> list[Axes]:
    """Each at the last time, and framed in the colour of its line."""
    panels = list(canvas.subplots(1, len(lines), squeeze=False)[0])
    for axes, (line, row) in zip(panels, lines.items()):
        result, point = table.rows[row]
        draw_snapshot(axes, result, point, samples_within(result, times).stop - 1)
        title = key.labels[line].replace(", ", "\n") or axes.get_title()
        axes.set(xlabel="", ylabel="", xticks=[], yticks=[], title=title)
        for spine in axes.spines.values():
            spine.set(color=key.colours[line], linewidth=2 * style.shrinking())
    return panels


def plot_spirals(
    files: Files,
    points: Sequence[int] | None = None,
    axes: Axes | None = None,
    *,
    times: Times = None,
    where: Where = None,
    colour: str | None = None,
    marker: str | None = None,
    labels: Labels = None,
) -> Axes | list[Axes]:
    """Snapshots over the cores and the wavelengths. Your own `axes` get the cores alone."""
    found = Profiles(files, points, where, "spirals", "core_series", "spiral_wavelength")
    table = found.table
    rows = [line.row for line in found.lines([None], "core_series")]
    rows.sort(key=lambda row: [table.settings[name][row] for name in table.varied()])
    key = Key(table, [np.array([row]) for row in rows], None, colour, marker, labels)
    title = ", ".join([found.title(), *table.smoothing_terms()])
    if axes is not None:
        draw_cores(style.checked_axes(axes), table, rows, key, times)
        layout.finish_panel(axes, title, found.warnings, axes)
        key.add_legend(legend.Room([axes], axes), with_points=False)
        return axes
    stored = {
        line: row
        for line, row in enumerate(rows)
        if table.rows[row][0].has_trajectory(table.rows[row][1])
    }
    width = (style.CHOSEN_SIZE.get() or SIZE)[0]
    notes = []
    if len(stored) > (most := min(MOST_SNAPSHOTS, int(width / LEAST_SNAPSHOT))):
        stored, notes = {}, [f"there is room for only {most} snapshots; {key.suggestion()}"]
    side = min(width / max(len(stored), 1), 2.6)
    figure = style.new_figure(SIZE[0], SIZE[1] + (side if stored else 0))
    snapshots, canvas = [], figure
    if stored:
        share = min(0.45, (side + 0.25) / figure.get_figheight())
        above, canvas = figure.subfigures(2, height_ratios=[share, 1 - share])
        snapshots = draw_snapshots(above, table, stored, key, times)
    has_wavelength = bool(np.isfinite(table["spiral_wavelength"][rows]).any())
    grid = canvas.add_gridspec(1, 1 + has_wavelength, width_ratios=[2, 1][: 1 + has_wavelength])
    charts = [canvas.add_subplot(cell) for cell in grid]
    draw_cores(charts[0], table, rows, key, times)
    if has_wavelength:
        draw_wavelengths(charts[1], table, rows, key)
    layout.add_heading(figure, title)
    layout.add_warnings(figure, found.warnings)
    layout.add_warnings(None, notes)
    key.add_legend(legend.Room(charts), with_points=False)
    return [*snapshots, *charts]

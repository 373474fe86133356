"""Panels, and the words round them: letters, titles and warnings."""

from __future__ import annotations

import math
import textwrap
import warnings as python_warnings
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from string import ascii_lowercase

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure, FigureBase
from matplotlib.font_manager import FontProperties

from . import style

# In inches, the least in which a panel with its labels can be read.
LEAST_PANEL = (1.9, 1.7)

# Warnings get this share of a figure's height. A figure of no chosen size grows for more lines.
WARNINGS_SHARE, MOST_ADDED_LINES = 0.16, 40
WARNING_LINE = 0.1  # inches

DRAWS_WARNINGS: ContextVar[bool] = ContextVar("warnings", default=True)


class ResultWarning(UserWarning):
    """A file's warning that bears on a figure, but is not drawn in it."""


@contextmanager
def without_warnings() -> Iterator[None]:
    """Figures that are drawn inside have no warnings under them; Python shows them instead."""
    token = DRAWS_WARNINGS.set(False)
    try:
        yield
    finally:
        DRAWS_WARNINGS.reset(token)


def has_room(columns: int, rows: int = 1) -> bool:
    """Whether the size that was asked for holds so many panels."""
    size = style.CHOSEN_SIZE.get()
    return not size or (size[0] >= columns * LEAST_PANEL[0] and size[1] >= rows * LEAST_PANEL[1])


def is_upright() -> bool:
    size = style.CHOSEN_SIZE.get()
    return size is not None and size[1] > size[0]


def figure_with_legend(
    width: float, height: float, lines: int = 2
) -> tuple[FigureBase, FigureBase]:
    """A canvas for panels, and a band under it for a legend that must cover no data."""
    figure = style.new_figure(width, height)
    band = 1.2 * lines * matplotlib.rcParams["font.size"] / 72
    canvas, below = figure.subfigures(2, height_ratios=[figure.get_figheight() - band, band])
    return canvas, below


def add_legend_below(band: FigureBase, panels: list[Axes]) -> None:
    """In as few lines as the width allows."""
    entries = style.legend_entries(panels)
    letters = band.figure.get_figwidth() * 72 / (0.46 * matplotlib.rcParams["font.size"])
    lines = 1 + int(sum(len(label) + 6 for label in entries) / letters)
    if entries:
        band.legend(
            entries.values(),
            entries.keys(),
            loc="center",
            ncol=math.ceil(len(entries) / lines),
            frameon=False,
            fontsize="small",
            handlelength=1.6,
            columnspacing=1,
        )


def add_panels(
    canvas: FigureBase, rows: int, columns: int, with_strips: Collection[int], height: float = 0.37
) -> tuple[list[Axes], dict[int, Axes]]:
    """Panels in reading order, and strips for differences, of this relative height, under some."""
    # The labels of a panel with a strip come out of its own share, so that is larger.
    wider = 1.25 if has_room(columns) else 1.9
    widths = [wider if any(i % columns == n for i in with_strips) else 1 for n in range(columns)]
    heights = [1.6 if any(i // columns == n for i in with_strips) else 1 for n in range(rows)]
    grid = canvas.add_gridspec(rows, columns, width_ratios=widths, height_ratios=heights)
    panels, strips = [], {}
    for index in range(rows * columns):
        if index in with_strips:
            pair = grid[index].subgridspec(2, 1, height_ratios=[1, height])
            panels.append(canvas.add_subplot(pair[0]))
            strips[index] = canvas.add_subplot(pair[1], sharex=panels[-1])
        else:
            panels.append(canvas.add_subplot(grid[index]))
    return panels, strips


def hand_axis_down(panel: Axes, strip: Axes) -> None:
    strip.set_xlabel(panel.get_xlabel())
    panel.set_xlabel("")
    panel.tick_params(labelbottom=False, which="both")


def explain(axes: Axes, reason: str) -> None:
    """Words in place of a panel that has nothing to show, beside others that have."""
    axes.set_axis_off()
    text = textwrap.fill(reason, 30).replace("$", r"\$")
    axes.text(0.5, 0.5, text, ha="center", va="center", size="small", transform=axes.transAxes)


def add_letters(panels: list[Axes]) -> None:
    for index, axes in enumerate(panels if len(panels) > 1 else []):
        letter = f"({ascii_lowercase[index % 26] * (1 + index // 26)})"
        if title := axes.get_title():
            axes.set_title(f"{letter} {title}")
        else:
            axes.set_title(letter, loc="left")


def wrapped(title: str, inches: float, size: str | float) -> str:
    """Lines break only between settings."""
    letters = int(inches * 72 / (0.54 * FontProperties(size=size).get_size_in_points()))
    lines = [""]
    for part in title.split(", "):
        if lines[-1] and len(lines[-1]) + len(part) + 2 > letters:
            lines.append("")
        lines[-1] += (" " if lines[-1] else "") + part + ","
    return "\n".join(lines)[:-1]


def add_title(axes: Axes, title: str) -> None:
    inches = axes.get_position().width * axes.figure.figure.get_figwidth()
    axes.set_title(wrapped(title, inches, matplotlib.rcParams["axes.titlesize"]))


def add_heading(figure: Figure, title: str) -> None:
    size = matplotlib.rcParams["axes.titlesize"]
    figure.suptitle(wrapped(title, 0.96 * figure.get_figwidth(), size), fontsize=size)


def add_warnings(figure: Figure | None, warnings: list[str]) -> None:
    """Under the panels, so that a picture does not travel without them. None is a user's figure."""
    if figure is not None and DRAWS_WARNINGS.get() and warnings:
        width, height = figure.get_size_inches()
        blocks = [textwrap.wrap(f"Warning: {line}", int(20 * width)) for line in warnings]
        room = max(1, int(WARNINGS_SHARE * height / WARNING_LINE))
        if not style.CHOSEN_SIZE.get():
            added = min(max(0, sum(map(len, blocks)) - room), MOST_ADDED_LINES)
            figure.set_figheight(height + added * WARNING_LINE)
            room += added
        while blocks and sum(map(len, blocks)) + (len(blocks) < len(warnings)) > room:
            blocks.pop()
        drawn, warnings = [line for block in blocks for line in block], warnings[len(blocks) :]
        if warnings:
            drawn.append(f"Warnings with no room here: {len(warnings)}; see rpswave status")
        text = "\n".join(drawn).replace("$", r"\$")
        figure.supxlabel(text, x=0.01, ha="left", color="#B00020", fontsize=6)
    for line in warnings:
        python_warnings.warn(line, ResultWarning, stacklevel=4)


def finish(panels: list[Axes], title: str, warnings: list[str]) -> None:
    """For a figure that is all ours."""
    figure = panels[0].figure.figure
    add_letters(panels)
    add_heading(figure, title)
    add_warnings(figure, warnings)


def finish_panel(axes: Axes, title: str, warnings: list[str], given: Axes | None) -> Axes:
    """For one panel, which may be one that the user has `given`."""
    add_title(axes, title)
    add_warnings(axes.figure.figure if given is None else None, warnings)
    return axes

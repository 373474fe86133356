"""μ* against 1/N, with its limit at infinite N."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from .. import layout, legend, style
from ..key import Key, Labels
from ..result import Array
from ..table import Files, Table
from ..where import Where, conditions_text, matches
from .curves import curves_of, draw_simulated, mark_no_pattern, warnings_of
from .program import ProgramError, output_of

# The columns of the table `limit`, by the power of 1/N.
TERMS = ("limit", "slope", "quadratic", "cubic")
FIT_LINE = (0, (1, 1.2))


def fits_of(table: Table, lines: list[Array]) -> Iterator[tuple[int, dict[str, str]]]:
    """Each row of the table `limit`, with the first line of its family."""
    files = [str(Path(result.name).absolute()) for result in table.results]
    where = [f"--where={conditions_text(table.conditions)}"] if table.conditions else []
    left = sorted(range(len(lines)), key=lambda line: lines[line].min())
    for fit in csv.DictReader(io.StringIO(output_of("export", *files, "--table=limit", *where))):
        same = np.ones(len(table.rows), dtype=bool)
        for column, text in fit.items():
            if (name := column.removeprefix("curve_")) in table.varied():
                same &= matches(table.settings[name], [text])
        if (line := next((line for line in left if same[lines[line]].all()), None)) is not None:
            left.remove(line)
            yield line, fit


def draw_fits(axes: Axes, table: Table, lines: list[Array], key: Key) -> list[str]:
    """Returns a note if the fits cannot be had."""
    inverse, found = 1 / table.settings["capacity"], np.isfinite(table["mu_star"])
    if all(len(set(inverse[rows[found[rows]]])) < 2 for rows in lines):
        return []
    try:
        fits = [(n, fit) for n, fit in fits_of(table, lines) if np.isfinite(float(fit["limit"]))]
    except ProgramError as error:
        return [f"no limit at infinite N is drawn, as it needs `rpswave export`: {error}"]
    for line, fit in fits:
        rows, colour = lines[line], key.colours[line]
        x = np.linspace(0, inverse[rows[found[rows]]].max(initial=0), 50)
        terms = np.nan_to_num([float(fit[name]) for name in TERMS])
        axes.plot(x, np.polyval(terms[::-1], x), ls=FIT_LINE, color=colour, lw=1.2, gid="fit")
        look = key.points(line, 5) | {"fmt": "*", "ms": 8 * style.shrinking(), "mew": 0.7}
        axes.errorbar([0], terms[:1], [float(fit["limit_error"])], gid="limit", zorder=3, **look)
    if fits:
        look = {"marker": "*", "ms": 8 * style.shrinking(), "mew": 0.7, "ls": FIT_LINE, "lw": 1.2}
        axes.plot([], [], color=style.ink(), label="fit, with its limit", **look)
        axes.set_xlim(left=-0.04 * axes.get_xlim()[1])
    return []


def draw_theories(axes: Axes, table: Table, lines: list[Array], key: Key) -> None:
    inverse = 1 / table.settings["capacity"]
    linear, finite = table["mu_star_theory"], table["mu_star_finite"]
    simulated = np.isfinite(table["mu_star"])
    inks = key.theory_colours([linear[rows[:1]] for rows in lines])
    for line, (rows, colour) in enumerate(zip(lines, key.colours)):
        if not len(rows):
            continue
        level = linear[rows[0]]
        marks = {} if simulated[rows].any() else key.marks(line, len(rows))
        if np.isfinite(level):
            axes.plot([0, inverse[rows[0]]], [level, level], "--", color=inks[line], linewidth=0.8)
            style.add_key(axes, style.LINEAR, "--")
        if np.isfinite(finite[rows]).any():  # this theory is a straight line in 1/N
            axes.plot([*inverse[rows], 0], [*finite[rows], level], color=colour, lw=0.8, **marks)
            style.add_key(axes, style.FINITE, "-")


def draw_shift(axes: Axes, table: Table, lines: list[Array], key: Key) -> list[str]:
    """Returns the notes for under the picture."""
    inverse, never = 1 / table.settings["capacity"], table.never_cross()
    # A curve with no answer must not stretch the axes, unless theory is all that there is.
    shown = np.isfinite(table["mu_star"]) | [result.is_theory for result, _ in table.rows]
    shown |= not np.isfinite(table["mu_star"]).any()
    draw_theories(axes, table, [rows[shown[rows]] for rows in lines], key)
    draw_simulated(axes, table, inverse, lines, key)
    axes.set(xlabel="1/N", ylabel="μ*", xlim=(0, 1.04 * inverse[shown | never].max()))
    notes = draw_fits(axes, table, lines, key)
    mark_no_pattern(axes, [inverse[rows[never[rows]]] for rows in lines], key.colours)
    return notes


def plot_capacity(
    files: Files,
    axes: Axes | None = None,
    *,
    where: Where = None,
    colour: str | None = None,
    marker: str | None = None,
    labels: Labels = None,
) -> Axes:
    """μ* against 1/N, with both theories, and each family's fit and limit."""
    table = curves_of(files, where)
    lines = table.families("capacity", with_repeats=True)
    key = Key(table, lines, None, colour, marker, labels)
    panel = style.own_axes(axes, 6.5, 4.6)
    notes = draw_shift(panel, table, lines, key)
    layout.finish_panel(panel, table.common(with_crossing=True), warnings_of(table) + notes, axes)
    key.add_legend(legend.Room([panel], axes), bool(np.isfinite(table["mu_star"]).any()))
    return panel

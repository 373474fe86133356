"""What `find` saw: the measure along each curve, and the boundary that the crossings make."""

from __future__ import annotations

from itertools import product
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from . import layout, legend, style
from .caveats import status_labels
from .foot import Foot
from .key import Key, Labels
from .measures import Measure, estimate_text
from .result import Array, PlotError, Result
from .table import Files, Table
from .where import Where

# The marks for the reasons why a curve has no crossing; any other reason has the last.
MARKS = {
    "no_crossing": "x",
    "budget_spent": "$?$",
    "unresolved": "+",
    "unreliable": "$!$",
    "several_crossings": r"$\#$",
}
UNFINISHED_MARK = r"$\circ$"
# In points, from those with fewest realisations; each size has this many times as many as the last.
POINT_SIZES, SIZE_STEP = (2, 3, 4.5, 6.5), 4
BRACKET: dict[str, Any] = {"linewidth": 5, "alpha": 0.3, "solid_capstyle": "butt", "zorder": 1}


def question_of(result: Result) -> tuple[str, str, str | None]:
    """What a file of `find` varied, what it measured, and of which species."""
    if not result.is_find or result.along is None:
        raise PlotError(f"'{result.name}' is not from rpswave find, so it has no crossings")
    species = result.settings.get("species")
    return result.along, result.settings["measure"], species if species in result.species else None


def subject_of(result: Result) -> str:
    _, measure, species = question_of(result)
    return measure.replace("_", " ") + (f" of {species}" if species else "")


def reasons_of(curves: Table) -> Array:
    """The label of each curve's status."""
    return curves.joined([status_labels(result, "crossing_status") for result in curves.results])


def unanswered_warnings(curves: Table) -> list[str]:
    """A crossing that was found rests on no flagged point."""
    return curves.warnings_on("crossing", rows=list(np.flatnonzero(np.isnan(curves["crossing"]))))


def brackets_of(curves: Table) -> list[list[Array]]:
    """For each curve with no single answer, the ranges that clearly hold a crossing."""
    brackets: list[list[Array]] = [[] for _ in curves.rows]
    number = 1
    while f"bracket_{number}_low" in curves:
        ends = np.transpose([curves[f"bracket_{number}_{end}"] for end in ("low", "high")])
        for row in np.flatnonzero(np.isfinite(ends).all(axis=1) & np.isnan(curves["crossing"])):
            brackets[row].append(ends[row])
        number += 1
    return brackets


def add_bracket_key(axes: Axes, brackets: list[list[Array]]) -> None:
    if any(brackets):
        axes.plot([], [], color=style.ink(), label="holds a crossing", **BRACKET)


def points_on_curves(points: Table, curves: Table) -> list[Array]:
    """The rows of each curve's points, in order along it."""
    row_of = {(result.name, point): row for row, (result, point) in enumerate(points.rows)}
    x, lines = points.settings[question_of(curves.results[0])[0]], []
    for curve, (result, _) in enumerate(curves.rows):
        own = curves.points_of(result, [curve])
        names = [(result.name, n) for n in (range(result.points) if own is None else own)]
        rows = np.array([row_of[name] for name in names if name in row_of], dtype=int)
        lines.append(rows[np.argsort(x[rows], kind="stable")])
    return lines


def draw_points(axes: Axes, found: Measure, x: Array, lines: list[Array], key: Key) -> None:
    """A search spends most near the crossing, so those points are larger."""
    value, error = found.value(found.species[0]), found.error(found.species[0])
    known, counts = np.isfinite(value), np.maximum(found.table["realisations"], 1)
    steps = np.log(counts / counts[known].min()) / np.log(SIZE_STEP)
    first = 1 if steps[known].max() < len(POINT_SIZES) - 1.5 else 0
    sizes = np.minimum(np.round(steps) + first, len(POINT_SIZES) - 1)
    for (line, rows), (step, size) in product(enumerate(lines), enumerate(POINT_SIZES)):
        look = key.points(line, size) | {"capsize": 0, "lw": 0.6, "mew": 0.7}
        for is_flagged in (False, True):
            part = rows[(known & (sizes == step) & (found.flagged == is_flagged))[rows]]
            if len(part):
                face = "none" if is_flagged else None
                axes.errorbar(x[part], value[part], style.bars(error[part]), mfc=face, **look)
    if found.flagged[known].any():
        style.add_hollow_key(axes)
    found.add_reasons(axes)


def draw_measure(axes: Axes, points: Table, curves: Table, key: Key) -> None:
    along, name, species = question_of(curves.results[0])
    found, x = Measure(points, name, species), points.settings[along]
    lines, levels = points_on_curves(points, curves), curves.settings["level"]
    draw_points(axes, found, x, lines, key)
    for level in np.unique(levels):
        axes.axhline(level, color="grey", linewidth=0.7, zorder=1)
    # A flagged point may have any error, and must not flatten the others.
    value, error = found.value(found.species[0]), found.error(found.species[0])
    reach = np.where(found.flagged, 0, np.nan_to_num(error))
    if found.flagged.any():
        ends = np.concatenate([value - reach, value + reach, levels])
        room = 0.05 * (np.nanmax(ends) - np.nanmin(ends)) or 1
        axes.set_ylim(np.nanmin(ends) - room, np.nanmax(ends) + room)
    low, high = axes.get_ylim()
    theories = [found.theory(style.LINEAR, found.species[0])[rows] for rows in lines]
    for rows, theory, ink in zip(lines, theories, key.theory_colours(theories)):
        if style.draw_theory(axes, x[rows], theory, "--", ink):
            style.add_key(axes, style.LINEAR, "--")
    # The theory may diverge, and must not flatten the data.
    axes.set_ylim(top=min(axes.get_ylim()[1], high + (high - low) / 2))
    crossing, error, brackets = curves["crossing"], curves["crossing_error"], brackets_of(curves)
    star = {"marker": "*", "ms": 11 * style.shrinking(), "color": style.ink(), "mew": 0, "ls": ""}
    for row, (level, colour) in enumerate(zip(levels, key.colours)):
        for ends in brackets[row]:
            axes.plot(ends, [level, level], color=colour, gid="bracket", **BRACKET)
        if np.isfinite(crossing[row]):
            look = {"zorder": 4, "gid": "crossing", **star}
            axes.errorbar(crossing[[row]], [level], xerr=style.bars(error[[row]]), **look)
    if np.isfinite(crossing).any():
        symbol = points.vocabulary.symbol(along)
        words = estimate_text(symbol, crossing[0], error[0]) if len(lines) == 1 else "crossing"
        axes.plot([], [], label=words, **star)
    add_bracket_key(axes, brackets)
    style.span_setting(axes, along, x, points.vocabulary, curves.results[0].is_geometric_search)
    axes.set_ylabel(subject_of(curves.results[0]))


def note_reasons(axes: Axes, curves: Table, key: Key) -> None:
    """In the legend, where no boundary has marks for them."""
    reasons = reasons_of(curves)
    for row in np.flatnonzero(np.isnan(curves["crossing"])):
        words = reasons[row].replace("_", " ")
        if not key.note(row, f"({words})"):
            axes.plot([], [], " ", label=": ".join(filter(None, (key.labels[row], words))))


def draw_boundary(axes: Axes, curves: Table, axis: str, key: Key, line_of: Array) -> None:
    """Each curve has the look of its line in the key."""
    x, series = curves.settings[axis], list(curves.series(axis).values())
    crossing, error, brackets = curves["crossing"], curves["crossing_error"], brackets_of(curves)
    colours = [key.colours[line] for line in line_of]
    theories = [curves["crossing_theory"][rows] for rows in series]
    for rows, theory in zip(series, theories):
        has_one_hue = len({key.hue[line] for line in line_of[rows]}) == 1
        colour = colours[rows[0]] if has_one_hue else "grey"
        axes.plot(x[rows], crossing[rows], color=colour, linewidth=0.7)
        is_shared = sum(theory.tobytes() == other.tobytes() for other in theories) > 1
        ink = colour if has_one_hue and not is_shared else style.ink()
        if style.draw_theory(axes, x[rows], theory, "--", ink):
            style.add_key(axes, style.LINEAR, "--")
    for row, line in enumerate(line_of):
        for ends in brackets[row]:
            axes.plot(x[[row, row]], ends, color=colours[row], gid="bracket", **BRACKET)
        if np.isfinite(crossing[row]):
            look = {"gid": "boundary", "label": key.labels[line] or "simulated", **key.points(line)}
            axes.errorbar(x[[row]], crossing[[row]], style.bars(error[[row]]), **look)
    add_bracket_key(axes, brackets)
    foot, reasons = Foot(axes), reasons_of(curves)
    for reason in dict.fromkeys(reasons[np.isnan(crossing)]):
        rows = np.flatnonzero(reasons == reason)
        mark, words = MARKS.get(reason, UNFINISHED_MARK), reason.replace("_", " ")
        foot.mark([x[[row]] for row in rows], [colours[row] for row in rows], mark, words)
    first = curves.results[0]
    style.span_setting(axes, axis, x, curves.vocabulary)
    if first.is_geometric_search:
        style.set_logarithmic(axes, "y")
    if foot.piles:
        axes.margins(y=0.15)
    if x.min() == 0:  # what stands there must be clear of the frame
        axes.set_xlim(left=-0.04 * axes.get_xlim()[1])
    axes.set_ylabel(f"{curves.vocabulary.symbol(question_of(first)[0])} at the crossing")


def boundary_axis(curves: Table, against: str | None) -> str | None:
    """None if the curves make no boundary, or none has anything to show on it."""
    if against is not None:
        along = question_of(curves.results[0])[0]
        if against in (along, curves.vocabulary.symbol(along)):
            return None
    axis = curves.choose_axis(against, *curves.results[0].swept[1:], "cells")
    values = np.isfinite([curves["crossing"], curves["crossing_theory"]]).any()
    has_values = values or any(brackets_of(curves))
    return axis if has_values and (against or axis in curves.varied()) else None


def plot_crossing(
    files: Files,
    against: str | None = None,
    axes: Axes | None = None,
    log: str | None = None,
    *,
    where: Where = None,
    colour: str | None = None,
    marker: str | None = None,
    labels: Labels = None,
) -> Axes | list[Axes]:
    """The measure against the varied parameter, and the crossings against another setting.

    Your own `axes`, or a small figure, get only the second, unless `against` is that parameter.
    """
    points = Table(files, where=where)
    if len(set(map(question_of, points.results))) > 1:
        raise PlotError("these files differ in vary, measure or species; draw them apart")
    curves = points.curves()
    axis, rows = boundary_axis(curves, against), np.arange(len(curves.rows))
    has_points = np.isfinite(points.column(*question_of(points.results[0])[1:])).any()
    if axis and (axes is not None or not layout.has_room(2) or not has_points):
        series, line_of = list(curves.series(axis).values()), rows.copy()
        for line, own in enumerate(series):
            line_of[own] = line
        key = Key(curves, series, None, colour, marker, labels)
        panels = [style.own_axes(axes, 6.5, 4.6)]
        draw_boundary(panels[0], curves, axis, key, line_of)
    else:
        key = Key(curves, list(rows[:, None]), None, colour, marker, labels)
        if axis:
            panels = list(style.new_figure(10.5, 4.8).subplots(1, 2))
        else:
            panels = [style.own_axes(axes, 6.5, 4.6)]
        draw_measure(panels[0], points, curves, key)
        if axis:
            draw_boundary(panels[1], curves, axis, key, rows)
        else:
            note_reasons(panels[0], curves, key)
    if log:
        panels[0].set(xscale="linear", yscale="linear")
        panels[0].autoscale()
        style.set_logarithmic(panels[0], log)
    levels = " or ".join(f"{level:g}" for level in np.unique(curves.settings["level"]))
    title = f"Where {subject_of(curves.results[0])} is {levels}: {curves.common()}"
    if len(panels) > 1:
        layout.finish(panels, title, unanswered_warnings(curves))
    else:
        layout.finish_panel(panels[0], title, unanswered_warnings(curves), axes)
    key.add_legend(legend.Room(panels, axes, neighbours=len(panels) > 1))
    return panels if len(panels) > 1 else panels[0]

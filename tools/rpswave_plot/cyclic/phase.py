"""Where the patterns vanish: μ* against another setting, and against 1/N."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .. import layout, legend, style
from ..key import Key, Labels
from ..result import Array
from ..table import Files, Table
from ..where import Where
from .capacity import draw_shift
from .curves import curves_of, draw_simulated, mark_no_pattern, warnings_of
from .fine import TheoryLines

# The Hopf line and μ* move with these, so they span a plane with zones.
RATES = ("zeta", "sigma", "beta")

HOPF = r"Hopf line $\mu_\mathrm{H}$"

FEW_SERIES = 4

Line = tuple[Array, dict[str, Array]]


def is_shared(table: Table, axis: str, name: str) -> bool:
    """Whether one line of this dataset serves every series."""
    x = table.settings[axis]
    return len(set(zip(x, map(str, table[name])))) == len(set(x))


def merged(lines: list[Line], name: str) -> tuple[Array, Array]:
    x, first = np.unique(np.concatenate([x for x, _ in lines]), return_index=True)
    return x, np.concatenate([theories[name] for _, theories in lines])[first]


def edge_of_patterns(table: Table, axis: str, rows: Array, x: Array, linear: Array) -> Array:
    """Through a series' simulated values, with the shape of the theory between them."""
    simulated = table["mu_star"][rows]
    best = np.where(np.isfinite(simulated), simulated, table["mu_star_finite"][rows])
    best = np.where(table.never_cross()[rows], table["mu_hopf"][rows], best)
    shift = best - table["mu_star_theory"][rows]
    if not (known := np.isfinite(shift)).any():
        return linear
    return np.asarray(linear + np.interp(x, table.settings[axis][rows][known], shift[known]))


def shade_zones(axes: Axes, x: Array, hopf: Array, edges: list[Array], by: list[str]) -> None:
    """Between the lowest series and the highest, some have patterns and some have none."""
    edges = [np.maximum(edge, hopf) for edge in edges]
    lowest, highest, top = np.min(edges, axis=0), np.max(edges, axis=0), axes.get_ylim()[1]
    zones = [
        ("limit cycle", np.zeros_like(hopf), hopf, "#D55E00", 0.6),
        ("noise-driven patterns", hopf, lowest, "#0072B2", 0.65),
        ("no patterns", highest, np.full_like(hopf, top), "#AAAAAA", 0.6),
    ]
    for name, low, high, colour, along in zones:
        axes.fill_between(x, low, high, color=colour, alpha=0.13, linewidth=0, zorder=0, gid=name)
        at = x[0] + along * (x[-1] - x[0])
        if axes.get_xscale() == "log":
            at = x[0] * (x[-1] / x[0]) ** along
        if np.isfinite(middle := np.interp(at, x, (low + high) / 2)):
            size = "medium" if layout.has_room(2, 2) else "small"
            axes.text(
                at, middle, name, ha="center", va="center_baseline", style="italic", size=size
            )
    if (highest - lowest > 0.01 * top).any():
        label = f"patterns for some {by[0]}" if len(by) == 1 else "patterns for some"
        look: dict[str, Any] = {"color": "#F0E442", "alpha": 0.25, "linewidth": 0, "zorder": 0}
        axes.fill_between(x, lowest, highest, **look)
        axes.fill([], [], label=label, **look)  # a key that any legend can take


def draw_mu_star(axes: Axes, table: Table, axis: str, series: list[Array], key: Key) -> None:
    x, simulated = table.settings[axis], np.isfinite(table["mu_star"])
    lines = list(map(TheoryLines(table, axis).through, series))
    # Linear-noise theory knows neither N nor the lattice, so series often share its line.
    shared = is_shared(table, axis, "mu_star_theory")
    for label, name in ((style.LINEAR, "mu_star_theory"), (style.FINITE, "mu_star_finite")):
        look = style.THEORY_LINES[label]
        if shared and label == style.LINEAR:
            style.draw_theory(axes, *merged(lines, name), look, style.ink())
        else:
            inks = key.theory_colours([of[name] for _, of in lines])
            for n, (along, of) in enumerate(lines):
                marks = {} if simulated[series[n]].any() else key.marks(n, len(along))
                style.draw_theory(axes, along, of[name], look, inks[n], marks)
        if np.isfinite(table[name]).any():
            style.add_key(axes, label, look)
    draw_simulated(axes, table, x, series, key)
    for points in axes.containers:
        style.unclip(points)
    never = table.never_cross()
    mark_no_pattern(axes, [x[rows[never[rows]]] for rows in series], key.colours)
    style.span_setting(axes, axis, x, table.vocabulary)
    axes.set_ylabel("μ*")
    if axis in RATES and len(np.unique(x)) > 1:
        if is_shared(table, axis, "mu_hopf"):
            axes.plot(*merged(lines, "mu_hopf"), ":", color=style.ink(), lw=1, label=HOPF)
        else:
            # A key for each would make the legend grow as a product.
            are_few = len(series) <= 2
            inks = key.theory_colours([of["mu_hopf"] for _, of in lines])
            for label, (along, of), colour in zip(key.labels, lines, inks):
                name = f"{HOPF}, {label}" if are_few else ""
                axes.plot(along, of["mu_hopf"], ":", color=colour, linewidth=1, label=name)
            if not are_few:
                style.add_key(axes, HOPF, ":")
        axes.set_xlim(x.min(), x.max())
        axes.set(ylim=(0, 1.22 * axes.get_ylim()[1]), ylabel=table.vocabulary.axis_name("mu"))
        if shared:
            along, linear = merged(lines, "mu_star_theory")
            edges = [edge_of_patterns(table, axis, rows, along, linear) for rows in series]
            by = [table.vocabulary.symbol(name) for name in table.varied(axis)]
            shade_zones(axes, along, merged(lines, "mu_hopf")[1], edges, by)


def draw_differences(
    strip: Axes, table: Table, x: Array, series: list[Array], key: Key, theory: str
) -> None:
    difference, error = table["mu_star"] - table[theory], table["mu_star_error"]
    for index, rows in enumerate(series):
        drawn = strip.errorbar(
            x[rows],
            difference[rows],
            style.bars(error[rows]),
            **key.points(index, 2.5),
        )
        style.unclip(drawn)
    strip.axhline(0, color=style.ink(), lw=0.8, ls="-" if theory == "mu_star_finite" else "--")
    strip.set_ylabel("μ* minus\n" + ("finite-N" if theory == "mu_star_finite" else "linear-noise"))


def best_theory(table: Table) -> str | None:
    """That which the simulated values are compared with, if there are any."""
    return next(
        (
            name
            for name in ("mu_star_finite", "mu_star_theory")
            if np.isfinite(table["mu_star"] - table[name]).any()
        ),
        None,
    )


def plot_phase(
    files: Files,
    against: str | None = None,
    *,
    where: Where = None,
    colour: str | None = None,
    marker: str | None = None,
    labels: Labels = None,
) -> list[Axes]:
    """μ* against a setting, with both theories. If N varies too, a second panel is against 1/N."""
    table = curves_of(files, where)
    axis = table.choose_axis(against, *RATES, "delta", "exchange", "cells")
    series = list(table.series(axis).values())
    keys = [Key(table, series, None, colour, marker, labels)]
    with_shift = axis != "capacity" and "capacity" in table.varied() and "mu_star" in table
    with_shift = with_shift and layout.has_room(3)
    # A small figure has room for a strip or for a long legend, but not for both.
    theory = best_theory(table) if len(series) <= FEW_SERIES or layout.has_room(2, 2) else None
    figure = style.new_figure(11.5 if with_shift else 6.5, 6.2 if theory else 4.6)
    panels, strips = layout.add_panels(figure, 1, 1 + with_shift, [0] * bool(theory), 0.45)
    draw_mu_star(panels[0], table, axis, series, keys[0])
    if theory:
        draw_differences(strips[0], table, table.settings[axis], series, keys[0], theory)
        layout.hand_axis_down(panels[0], strips[0])
    notes = []
    if with_shift:
        families = table.families("capacity", with_repeats=True)
        keys.append(Key(table, families))
        notes = draw_shift(panels[1], table, families, keys[1])
    layout.finish(panels, table.common(with_crossing=True), warnings_of(table) + notes)
    for index, (axes, key) in enumerate(zip(panels, keys)):
        room = legend.Room([axes], strip=strips.get(index), neighbours=with_shift)
        key.add_legend(room, with_points=bool(np.isfinite(table["mu_star"]).any()))
    return panels

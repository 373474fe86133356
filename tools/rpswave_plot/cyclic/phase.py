"""Where the patterns vanish: μ* against another setting, and against 1/N."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from .. import layout, style
from ..result import Array, NothingToDraw
from ..table import Files, Table
from .fine import TheoryLines

# The Hopf line and μ* move with these, so they span a plane with zones.
RATES = ("zeta", "sigma", "beta")

HOPF = r"Hopf line $\mu_\mathrm{H}$"

Line = tuple[Array, dict[str, Array]]


def draw_simulated(
    axes: Axes, table: Table, x: Array, series: dict[str, Array], colours: list[Any]
) -> None:
    mu_star, error = table["mu_star"], table["mu_star_error"]
    for index, (label, rows) in enumerate(series.items()):
        look = style.points(index, colours[index])
        if np.isfinite(mu_star[rows]).any():
            drawn = axes.errorbar(
                x[rows], mu_star[rows], style.bars(error[rows]), label=label or "simulated", **look
            )
            style.unclip(drawn)
        elif label:
            axes.plot([], [], color=colours[index], linewidth=1, label=label)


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
    shift = best - table["mu_star_theory"][rows]
    if not (known := np.isfinite(shift)).any():
        return linear
    return np.asarray(linear + np.interp(x, table.settings[axis][rows][known], shift[known]))


def shade_zones(axes: Axes, x: Array, hopf: Array, edges: list[Array], by: list[str]) -> None:
    """Between the lowest series and the highest, some have patterns and some have none."""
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
        label = "patterns for some " + ", ".join(by)
        look: dict[str, Any] = {"color": "#F0E442", "alpha": 0.25, "linewidth": 0, "zorder": 0}
        axes.fill_between(x, lowest, highest, **look)
        axes.fill([], [], label=label, **look)  # a key that any legend can take


def draw_each(
    axes: Axes, lines: list[Line], name: str, look: str, colours: list[Any] | None
) -> bool:
    """One dataset of each series, or without colours the one line that they share."""
    if colours is None:
        return style.draw_theory(axes, *merged(lines, name), look, style.ink())
    drawn = [style.draw_theory(axes, x, of[name], look, c) for (x, of), c in zip(lines, colours)]
    return any(drawn)


def draw_mu_star(axes: Axes, table: Table, axis: str) -> None:
    x, series = table.settings[axis], table.series(axis)
    colours = style.colours(len(series))
    lines = list(map(TheoryLines(table, axis).through, series.values()))
    # Linear-noise theory knows neither N nor the lattice, so series often share its line.
    shared = is_shared(table, axis, "mu_star_theory")
    for label, name, its_colours in (
        (style.LINEAR, "mu_star_theory", None if shared else colours),
        (style.FINITE, "mu_star_finite", colours),
    ):
        if draw_each(axes, lines, name, style.THEORY_LINES[label], its_colours):
            style.add_key(axes, label, style.THEORY_LINES[label])
    draw_simulated(axes, table, x, series, colours)
    style.span_setting(axes, axis, x, table.vocabulary)
    axes.set_ylabel("μ*")
    if axis in RATES and len(np.unique(x)) > 1:
        if is_shared(table, axis, "mu_hopf"):
            axes.plot(*merged(lines, "mu_hopf"), ":", color=style.ink(), lw=1, label=HOPF)
        else:
            for label, (along, of), colour in zip(series, lines, colours):
                name = f"{HOPF}, {label}"
                axes.plot(along, of["mu_hopf"], ":", color=colour, linewidth=1, label=name)
        axes.set_xlim(x.min(), x.max())
        axes.set(ylim=(0, 1.22 * axes.get_ylim()[1]), ylabel=table.vocabulary.axis_name("mu"))
        if shared:
            along, linear = merged(lines, "mu_star_theory")
            edges = [edge_of_patterns(table, axis, rows, along, linear) for rows in series.values()]
            by = [table.vocabulary.symbol(name) for name in table.varied(axis)]
            shade_zones(axes, along, merged(lines, "mu_hopf")[1], edges, by)


def draw_differences(
    strip: Axes, table: Table, x: Array, series: dict[str, Array], colours: list[Any], theory: str
) -> None:
    difference, error = table["mu_star"] - table[theory], table["mu_star_error"]
    for index, rows in enumerate(series.values()):
        drawn = strip.errorbar(
            x[rows],
            difference[rows],
            style.bars(error[rows]),
            **style.points(index, colours[index], 2.5),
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


def draw_shift(axes: Axes, table: Table, colours: list[Any]) -> None:
    inverse, series = 1 / table.settings["capacity"], table.series("capacity")
    linear, finite = table["mu_star_theory"], table["mu_star_finite"]
    for rows, colour in zip(series.values(), colours):
        level = linear[rows[0]]
        axes.plot([0, inverse[rows[0]]], [level, level], "--", color=colour, linewidth=1)
        if np.isfinite(finite[rows]).any():  # this theory is a straight line in 1/N
            axes.plot([*inverse[rows], 0], [*finite[rows], level], color=colour, linewidth=1)
            style.add_key(axes, style.FINITE, "-")
    style.add_key(axes, style.LINEAR, "--")
    draw_simulated(axes, table, inverse, series, colours)
    axes.set(xlabel="1/N", ylabel="μ*", xlim=(0, 1.04 * inverse.max()))
    style.add_legend(axes, "beside" if len(series) > 1 else "best")


def curves_of(files: Files) -> Table:
    """Some must have a μ*, by simulation or by theory."""
    table = Table(files, "curve")
    if not any(np.isfinite(table[name]).any() for name in ("mu_star", "mu_star_theory")):
        if all(result.is_theory for result in table.results):
            raise NothingToDraw("by this criterion, theory has no μ* on any of these curves")
        raise NothingToDraw(table.why_missing("mu_star"))
    return table


def warnings_of(table: Table) -> list[str]:
    """A μ* that was found rests on no flagged point."""
    return [] if np.isfinite(table["mu_star"]).all() else table.warnings_on("mu_star")


def plot_phase(files: Files, against: str | None = None) -> list[Axes]:
    """μ* against a setting, with both theories. If N varies too, a second panel is against 1/N."""
    table = curves_of(files)
    axis = table.choose_axis(against, *RATES, "delta", "exchange", "cells")
    with_shift = axis != "capacity" and "capacity" in table.varied() and "mu_star" in table
    with_shift = with_shift and layout.has_room(3)
    theory = best_theory(table)
    size = (11.5 if with_shift else 6.5, 6.2 if theory else 4.6)
    figure, band = (
        (style.new_figure(*size), None)
        if layout.has_room(2, 2)
        else layout.figure_with_legend(*size, lines=3)
    )
    panels, strips = layout.add_panels(figure, 1, 1 + with_shift, [0] * bool(theory), 0.55)
    draw_mu_star(panels[0], table, axis)
    if band:
        layout.add_legend_below(band, panels[:1])
    else:
        style.add_legend(panels[0], "upper left" if axis == "zeta" else "best")
    if theory:
        series = table.series(axis)
        colours = style.colours(len(series))
        draw_differences(strips[0], table, table.settings[axis], series, colours, theory)
        layout.hand_axis_down(panels[0], strips[0])
    if with_shift:
        # Other colours, as they stand for another setting here.
        draw_shift(panels[1], table, style.ramp(len(table.series("capacity"))))
    layout.finish(panels, table.common(with_crossing=True), warnings_of(table))
    return panels


def plot_capacity(files: Files, axes: Axes | None = None) -> Axes:
    """μ* against 1/N, with both theories."""
    table = curves_of(files)
    panel = style.own_axes(axes, 6.5, 4.6)
    draw_shift(panel, table, style.colours(len(table.series("capacity"))))
    return layout.finish_panel(panel, table.common(with_crossing=True), warnings_of(table), axes)

"""Where the patterns vanish: μ* against another setting, and against 1/N."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from . import style
from .result import Array
from .table import Files, Table

# The Hopf line and μ* move with these, so they span a plane with zones.
RATES = ("zeta", "sigma", "beta")


def draw_theory(axes: Axes, x: Array, y: Array, line: str, colour: str) -> bool:
    """A lone value becomes a dash. Returns whether there was any."""
    known = np.isfinite(y)
    lone = len(np.unique(x[known])) == 1
    look = {"marker": "_", "markersize": 22} if lone else {}
    axes.plot(x, y, linestyle=line, color=colour, linewidth=1, **look)
    return bool(known.any())


def draw_simulated(
    axes: Axes, table: Table, x: Array, series: dict[str, Array], colours: list[Any]
) -> None:
    mu_star, error = table["mu_star"], table["mu_star_error"]
    for index, (label, rows) in enumerate(series.items()):
        look = {"fmt": style.marker(index), "color": colours[index], "markersize": 4, "capsize": 2}
        if np.isfinite(mu_star[rows]).any():
            drawn = axes.errorbar(
                x[rows], mu_star[rows], error[rows], label=label or "simulated", **look
            )
            drawn.lines[0].set_clip_on(False)
        elif label:
            axes.plot([], [], color=colours[index], linewidth=1, label=label)


def name_zones(axes: Axes, x: Array, hopf: Array, theory: Array) -> None:
    zones = [
        ("limit cycle", np.zeros_like(hopf), hopf, "#D55E00", 0.6),
        ("noise-driven patterns", hopf, theory, "#0072B2", 0.7),
        ("no patterns", theory, np.full_like(hopf, axes.get_ylim()[1]), "#AAAAAA", 0.55),
    ]
    for name, low, high, colour, along in zones:
        axes.fill_between(x, low, high, color=colour, alpha=0.13, linewidth=0, zorder=0)
        at = x[0] + along * (x[-1] - x[0])
        if np.isfinite(middle := np.interp(at, x, (low + high) / 2)):
            axes.text(at, middle, name, ha="center", va="center", fontstyle="italic")


def draw_mu_star(axes: Axes, table: Table, axis: str) -> None:
    x, series = table.settings[axis], table.series(axis)
    colours = style.colours(len(series))
    as_plane = axis in RATES and len(np.unique(x)) > 1
    hopf, linear = table["mu_hopf"], table["mu_star_theory"]
    # Linear-noise theory knows neither N nor the lattice, so series often share its line.
    shared = len({(x[row], str(linear[row])) for row in range(len(x))}) == len(np.unique(x))
    across = np.unique(x, return_index=True)[1]
    lines = [(across, style.ink())] if shared else list(zip(series.values(), colours))
    for rows, colour in lines:
        if draw_theory(axes, x[rows], linear[rows], style.THEORY_LINES[style.LINEAR], colour):
            style.add_key(axes, style.LINEAR, style.THEORY_LINES[style.LINEAR])
        if as_plane:
            axes.plot(x[rows], hopf[rows], ":", color=colour, linewidth=1)
    for rows, colour in zip(series.values(), colours):
        if draw_theory(axes, x[rows], table["mu_star_finite"][rows], "-", colour):
            style.add_key(axes, style.FINITE, "-")
    draw_simulated(axes, table, x, series, colours)
    style.span_setting(axes, axis, x)
    axes.set_ylabel("μ*")
    if as_plane:
        style.add_key(axes, style.HOPF, ":")
        axes.set_xlim(x.min(), x.max())
        axes.set(ylim=(0, 1.1 * axes.get_ylim()[1]), ylabel=style.axis_name("mu"))
        if shared:
            name_zones(axes, x[across], hopf[across], linear[across])
    style.add_legend(axes, "upper left" if as_plane else "best")


def draw_shift(axes: Axes, table: Table, colours: list[Any]) -> None:
    inverse, series = 1 / table.settings["capacity"], table.series("capacity")
    linear, finite = table["mu_star_theory"], table["mu_star_finite"]
    for rows, colour in zip(series.values(), colours):
        level = linear[rows[0]]
        axes.plot([0, inverse[rows[0]]], [level, level], "--", color=colour, linewidth=1)
        if np.isfinite(finite[rows]).any():
            axes.plot([*inverse[rows], 0], [*finite[rows], level], color=colour, linewidth=1)
            style.add_key(axes, style.FINITE, "-")
    style.add_key(axes, style.LINEAR, "--")
    draw_simulated(axes, table, inverse, series, colours)
    axes.set(xlabel="1/N", ylabel="μ*", xlim=(0, 1.04 * inverse.max()))
    style.add_legend(axes, "beside" if len(series) > 1 else "best")


def plot_phase(files: Files, against: str | None = None) -> list[Axes]:
    """μ* against a setting, with both theories. If N varies too, a second panel is against 1/N."""
    table = Table(files, "curve")
    axis = table.choose_axis(against, *RATES, "delta", "exchange", "cells")
    with_shift = axis != "capacity" and "capacity" in table.varied() and "mu_star" in table
    figure = style.new_figure(11.5 if with_shift else 6.5, 4.6)
    panels = list(figure.subplots(1, 1 + with_shift, squeeze=False)[0])
    draw_mu_star(panels[0], table, axis)
    if with_shift:
        # Other colours, as they stand for another setting here.
        draw_shift(panels[1], table, style.ramp(len(table.series("capacity"))))
    figure.suptitle(f"Where the patterns vanish\n{table.common()}", wrap=True)
    style.add_warnings(figure, table.warnings)
    return panels


def plot_capacity(files: Files, axes: Axes | None = None) -> Axes:
    """μ* against 1/N, with both theories."""
    table = Table(files, "curve")
    axes = style.own_axes(axes, 6.5, 4.6)
    draw_shift(axes, table, style.colours(len(table.series("capacity"))))
    axes.set_title(f"Where the patterns vanish\n{table.common()}", wrap=True)
    style.add_warnings(axes.figure, table.warnings)
    return axes

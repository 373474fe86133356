"""Where the patterns vanish: the phase plane, μ* against 1/N, and measures over a sweep."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import style
from .result import SYMBOLS, Array, PlotError, Result

DEFAULT_MEASURES = {"peak": "margin", "quality": "quality", "length": "correlation_length"}


def others_than(names: list[str], *left_out: str) -> list[str]:
    return [name for name in names if name not in left_out]


def draw_mu_star(axes: Axes, result: Result, x: Array, names: list[str]) -> None:
    """Simulated μ* against x, with a series for each value of the other settings."""
    if "mu_star" not in result:
        return
    mu_star, error = result["mu_star"], result["mu_star_error"]
    for index, (label, rows) in enumerate(result.groups(names, "curve_").items()):
        if np.isfinite(mu_star[rows]).any():
            axes.errorbar(
                x[rows],
                mu_star[rows],
                error[rows],
                fmt=style.marker(index),
                color=style.colour(index),
                markersize=4,
                capsize=3,
                label=f"simulated, {label}" if label else "simulated",
            )


def name_zones(axes: Axes, x: Array, hopf: Array, theory: Array) -> None:
    top = axes.get_ylim()[1]
    zones = [
        ("limit cycle", np.zeros_like(hopf), hopf, "#F6D5C3", 0.5),
        ("noise-driven patterns", hopf, theory, "#D3E6F3", 0.68),
        ("no patterns", theory, np.full_like(hopf, top), "#F4F4F4", 0.55),
    ]
    for name, low, high, colour, along in zones:
        axes.fill_between(x, low, high, color=colour, linewidth=0, zorder=0)
        at = x[0] + along * (x[-1] - x[0])
        if np.isfinite(middle := np.interp(at, x, (low + high) / 2)):
            axes.text(at, middle, name, ha="center", va="center", fontstyle="italic")


def draw_phase_plane(axes: Axes, result: Result, axis: str) -> None:
    names = others_than(result.swept("curve_"), axis)
    x, hopf, theory = result["curve_" + axis], result["mu_hopf"], result["mu_star_theory"]
    # The theory is the same for every capacity.
    families = result.groups(others_than(names, "capacity"), "curve_")
    for index, (label, rows) in enumerate(families.items()):
        rows = rows[np.unique(x[rows], return_index=True)[1]]
        lone = len(rows) == 1
        line = np.array([x[rows[0]] - 0.1, x[rows[0]] + 0.1]) if lone else x[rows]
        rows = rows.repeat(2) if lone else rows
        colour = "black" if len(families) == 1 else style.colour(index)
        suffix = f", {label}" if label else ""
        axes.plot(
            line, theory[rows], color=colour, lw=1.2, label="μ*, linear-noise theory" + suffix
        )
        axes.plot(
            line, hopf[rows], "--", color=colour, lw=1.2, label=None if index else "Hopf line μ_H"
        )
    draw_mu_star(axes, result, x, names)
    axes.set_ylim(0, axes.get_ylim()[1] * 1.12)
    if len(families) == 1:
        name_zones(axes, line, hopf[rows], theory[rows])
    axes.set(xlabel=SYMBOLS[axis], ylabel="mutation rate μ")
    axes.legend(loc="upper left", fontsize="small")


def draw_shift(axes: Axes, result: Result) -> None:
    """μ* against 1/N, with the theory at 1/N = 0."""
    names = others_than(result.swept("curve_"), "capacity")
    inverse, theory = 1 / result["curve_capacity"], result["mu_star_theory"]
    draw_mu_star(axes, result, inverse, names)
    for index, rows in enumerate(result.groups(names, "curve_").values()):
        axes.axhline(theory[rows[0]], color=style.colour(index), linewidth=0.8, linestyle=":")
    axes.plot([], [], "k:", linewidth=0.8, label="linear-noise theory")
    axes.set(xlabel="1/N", ylabel="μ*")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize="small")


def phase_figure(result: Result) -> Figure:
    swept = result.swept("curve_")
    rates = others_than(swept, "capacity")
    axis = "zeta" if "zeta" in rates or not rates else rates[0]
    with_shift = "capacity" in swept and "mu_star" in result
    figure = style.new_figure(12.5 if with_shift else 7, 5)
    panels = figure.subplots(1, 1 + with_shift, squeeze=False)[0]
    draw_phase_plane(panels[0], result, axis)
    if with_shift:
        draw_shift(panels[1], result)
    figure.suptitle(f"Where the patterns vanish, by the {result.criterion()}")
    return figure


def capacity_figure(result: Result) -> Figure:
    figure = style.new_figure(8, 5)
    draw_shift(figure.subplots(), result)
    figure.suptitle(f"μ* against 1/N, by the {result.criterion()}")
    return figure


def measure_of(result: Result, name: str | None) -> tuple[Array, Array, str]:
    """A measure's value and error at each point, and its label."""
    name = name or DEFAULT_MEASURES[result.settings["criterion"]]
    known = [
        key for key in result.file if key + "_error" in result and key not in ("power", "mu_star")
    ]
    if name not in known:
        raise PlotError(f"no measure '{name}' in this file; it has: {', '.join(known) or 'none'}")
    value, error = (
        result[key].reshape(result.points, -1).mean(axis=1) for key in (name, name + "_error")
    )
    return value, error, f"{name}: {result.file[name].attrs['long_name']}"


def grid_figure(result: Result, measure: str | None) -> Figure:
    """A heat map over μ and one other setting, with a panel for each value of the rest."""
    rest = others_than(result.swept(), "mu")
    if "mu" not in result.swept() or not rest or result.command == "mustar":
        raise PlotError("a grid needs a run that sweeps mu and another setting")
    axis = "zeta" if "zeta" in rest else rest[0]
    value, _, label = measure_of(result, measure)
    finite = value[np.isfinite(value)] if np.isfinite(value).any() else np.zeros(1)
    reach = float(np.abs(finite).max())
    signed = label.startswith("margin")
    low, high = (-reach, reach) if signed else (finite.min(), finite.max())
    groups = result.groups(others_than(rest, axis))
    curves = result.groups(others_than(rest, axis), "curve_")
    columns = min(3, len(groups))
    rows_of_panels = -(-len(groups) // columns)
    figure = style.new_figure(1.5 + 5.5 * columns, 5 * rows_of_panels)
    for number, (title, rows) in enumerate(groups.items()):
        axes = figure.add_subplot(rows_of_panels, columns, number + 1)
        x, column = np.unique(result[axis][rows], return_inverse=True)
        mu, row = np.unique(result["mu"][rows], return_inverse=True)
        grid = np.full((len(mu), len(x)), np.nan)
        grid[row, column] = value[rows]
        cmap = "RdBu" if signed else "viridis"
        mesh = axes.pcolormesh(
            style.edges(x), style.edges(mu), grid, cmap=cmap, vmin=low, vmax=high
        )
        along = result["curve_" + axis]
        order = curves[title][np.argsort(along[curves[title]])]
        axes.plot(along[order], result["mu_star_theory"][order], "k-", label="μ*, theory")
        axes.plot(along[order], result["mu_hopf"][order], "k--", label="Hopf line μ_H")
        found = (result[name][order] for name in ("mu_star", "mu_star_error"))
        axes.errorbar(along[order], *found, fmt="ko", mfc="white", capsize=3, label="μ*, simulated")
        axes.set(xlabel=SYMBOLS[axis], ylabel="mutation rate μ", title=title)
    figure.axes[0].legend(loc="upper left", fontsize="small")
    figure.colorbar(mesh, ax=figure.axes, label=label)
    figure.suptitle(f"Where the patterns vanish, by the {result.criterion()}")
    return figure


def sweep_figure(result: Result, measure: str | None) -> Figure:
    """A measure against the swept setting, or against μ if that is one of several."""
    swept = result.swept() or ["mu"]
    axis = "mu" if "mu" in swept else swept[0]
    value, error, label = measure_of(result, measure)
    figure = style.new_figure(7, 5)
    axes = figure.subplots()
    for index, (name, rows) in enumerate(result.groups(others_than(swept, axis)).items()):
        rows = rows[np.argsort(result[axis][rows])]
        look = {"fmt": style.marker(index) + "-", "color": style.colour(index), "capsize": 3}
        axes.errorbar(
            result[axis][rows], value[rows], error[rows], label=name or "simulated", **look
        )
    if label.startswith("margin"):
        axes.axhline(0, color="grey", linewidth=0.8)
    if axis == "mu" and len(result["curve"]) == 1:
        axes.axvline(result["mu_star_theory"][0], color="black", linestyle=":", label="μ*, theory")
        if np.isfinite(mu_star := result["mu_star"][0]):
            width = result["mu_star_error"][0]
            text = f"μ* = {mu_star:.4f} ± {width:.4f}"
            axes.axvspan(
                mu_star - width, mu_star + width, color=style.colour(1), alpha=0.5, label=text
            )
    axes.set(xlabel=SYMBOLS[axis], ylabel=label, xscale="log" if axis == "capacity" else "linear")
    axes.legend(fontsize="small")
    figure.suptitle(f"Sweep over {SYMBOLS[axis]}, {result.criterion()}")
    return figure

"""A measured number against a setting."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from . import layout, style
from .result import OWN, Array, PlotError
from .table import Files, Table

DEFAULT_MEASURES = {"peak": "margin", "quality": "quality", "length": "correlation_length"}
LABELS = {
    "margin": "margin: positive while patterns last",
    "quality": "quality ω / 2γ",
    "correlation_length": "correlation length, in cells",
    "damping": "damping γ",
    "frequency": "frequency ω",
    "total_damping": "damping of the total mode",
    "mean_variance": "variance of ξ",
    "variance": "variance of ξ",
    "peak_power": "power in the peak band",
    "density": "density of a species",
    "final_density": "density of a species at the end",
    "extinction_time": "mean time to the first loss",
    "loss_chance": "chance of losing a species",
    "final_survival": "chance that a species survives",
}


ARRAYS = ("power", "density_series", "survival", "coexistence", "structure_factor", "correlation")


def usual_measure(table: Table) -> str:
    first = table.results[0]
    if "extinction" in first.observables:
        return "extinction_time" if np.isfinite(table["extinction_time"]).all() else "loss_chance"
    if "modes" in first.observables:
        return DEFAULT_MEASURES[first.settings["criterion"]]
    by_observable = {"structure": "wavelength", "series": "final_density"}
    return by_observable.get(first.observables[0], "mean_variance")


class Measure:
    def __init__(self, table: Table, name: str | None) -> None:
        self.name = (name or usual_measure(table)).lower()
        names = dict.fromkeys(key for result in table.results for key in result.measured)
        known = [key for key in names if key not in (*ARRAYS, "mu_star")]
        if self.name not in known:
            raise PlotError(
                f"no measure '{self.name}' here; there are: {', '.join(known) or 'none'}"
            )
        self.table = table
        self.value, self.error = table[self.name], table[self.name + "_error"]
        label = LABELS.get(self.name, self.name)
        self.label = label if layout.has_room(1, 2) else label.split(":")[0]
        self.flagged = table.flagged_for(self.name)

    def theory(self, which: str) -> Array:
        """Of the mean over species, if the measure has them."""

        def stored(name: str) -> Array:
            finite = "variance_finite_sampled" if name == "variance" else f"{name}_finite"
            return self.table[f"theory_{name}" if which == style.LINEAR else finite]

        if self.name == "quality":
            return np.asarray(stored("frequency") / stored("damping") / 2)
        return stored(self.name.removeprefix("mean_"))

    def title(self) -> str:
        return self.table.common(with_criterion=self.name == "margin")


def mark_mu_star(axes: Axes, curves: Table) -> None:
    mu_star, error = curves["mu_star"][0], curves["mu_star_error"][0]
    if np.isfinite(mu_star):
        digits = max(0, 1 - int(np.floor(np.log10(error))))
        text = f"μ* = {mu_star:.{digits}f} ± {error:.{digits}f}"
        axes.axvspan(mu_star - error, mu_star + error, color=style.SERIES[1], alpha=0.5, label=text)


def preferred_axes(table: Table) -> list[str]:
    """Lattices make the lines of a finite-size study, unless nothing else varies."""
    swept = [name for name in table.varied() if name.startswith(OWN)]
    return ["mu", *swept, "cells"]


def plot_sweep(
    files: Files,
    measure: str | None = None,
    against: str | None = None,
    axes: Axes | None = None,
    log: str | None = None,
) -> Axes:
    """A measure against a setting, with both theories. Flagged points are hollow."""
    table = Table(files)
    found, axis = Measure(table, measure), table.choose_axis(against, *preferred_axes(table))
    x, series = table.settings[axis], table.series(axis)
    given, axes = axes, style.own_axes(axes, 6.5, 4.6)
    colours = style.colours(len(series))
    for index, (label, rows) in enumerate(series.items()):
        look = style.points(index, colours[index])
        for part, face in ((rows[~found.flagged[rows]], None), (rows[found.flagged[rows]], "none")):
            bars = found.error[part] if np.isfinite(found.error[part]).any() else None
            drawn = axes.errorbar(x[part], found.value[part], bars, mfc=face, **look)
            drawn.set_label(None if face else label or "simulated")
    simulated = axes.get_ylim()
    for name, line in style.THEORY_LINES.items():
        for rows, colour in zip(series.values(), colours):
            if style.draw_theory(axes, x[rows], found.theory(name)[rows], line, colour):
                style.add_key(axes, name, line)
    # Linear-noise theory diverges at the Hopf line, and must not flatten the data.
    room = 2 * max(np.ptp(simulated), *np.abs(simulated))
    axes.set_ylim(top=min(axes.get_ylim()[1], simulated[1] + room))
    if found.flagged.any():
        axes.plot([], [], "o", color=style.ink(), mfc="none", markersize=4, label="flagged")
    if found.name == "margin":
        axes.axhline(0, color="grey", linewidth=0.6)
    datasets = [found.name]
    if axis == table.results[0].along and len((curves := Table(files, "curve")).rows) == 1:
        mark_mu_star(axes, curves)
        datasets += ["mu_star"] * (found.name == "margin")
    style.span_setting(axes, axis, x)
    finite = found.value[np.isfinite(found.value)]
    is_wide = found.name == "extinction_time" and finite.max(initial=0) > 10 * finite.min(
        initial=np.inf
    )
    if log:
        axes.set_xscale("linear")
    if log or is_wide:
        axes.autoscale()
        style.set_logarithmic(axes, log or "y")
    axes.set_ylabel(found.label)
    style.add_legend(axes)
    return layout.finish_panel(axes, found.title(), table.warnings_on(*datasets), given)

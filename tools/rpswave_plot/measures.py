"""A measured number against a setting."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from . import layout, style
from .result import Array, PlotError
from .table import Files, Table
from .vocabulary import OWN

ARRAYS = ("power", "density_series", "survival", "coexistence", "structure_factor", "correlation")


def usual_measure(table: Table) -> str:
    first = table.results[0]
    if "extinction" in first.observables:
        return "extinction_time" if np.isfinite(table["extinction_time"]).all() else "loss_chance"
    if own := table.vocabulary.usual_measure(first.observables, first.settings):
        return own
    by_observable = {"structure": "wavelength", "series": "final_density"}
    return by_observable.get(first.observables[0], "mean_variance")


class Measure:
    def __init__(self, table: Table, name: str | None) -> None:
        self.name = (name or usual_measure(table)).lower()
        names = dict.fromkeys(key for result in table.results for key in result.measured)
        known = [key for key in names if key not in (*ARRAYS, table.vocabulary.crossing)]
        if self.name not in known:
            raise PlotError(
                f"no measure '{self.name}' here; there are: {', '.join(known) or 'none'}"
            )
        self.table = table
        self.value, self.error = table[self.name], table[self.name + "_error"]
        label = table.vocabulary.labels.get(self.name, self.name)
        self.label = label if layout.has_room(1, 2) else label.split(":")[0]
        self.signed = self.name == table.vocabulary.signed
        self.flagged = table.flagged_for(self.name)

    def theory(self, which: str) -> Array:
        """Of the mean over species, if the measure has them."""

        def stored(name: str) -> Array:
            finite = "variance_finite_sampled" if name == "variance" else f"{name}_finite"
            return self.table[f"theory_{name}" if which == style.LINEAR else finite]

        return self.table.vocabulary.theory_of(self.name, stored)


def mark_crossing(axes: Axes, curve: Table, name: str) -> None:
    value, error = curve[name][0], curve[name + "_error"][0]
    if np.isfinite(value):
        digits = max(0, 1 - int(np.floor(np.log10(error))))
        text = f"{curve.vocabulary.symbol(name)} = {value:.{digits}f} ± {error:.{digits}f}"
        axes.axvspan(value - error, value + error, color=style.SERIES[1], alpha=0.5, label=text)


def preferred_axes(table: Table) -> list[str]:
    """Lattices make the lines of a finite-size study, unless nothing else varies."""
    swept = [name for name in table.varied() if name.startswith(OWN)]
    return [*table.vocabulary.leading[:1], *swept, "cells"]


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
    if found.signed:
        axes.axhline(0, color="grey", linewidth=0.6)
    datasets, crossing = [found.name], table.vocabulary.crossing
    if crossing and axis == table.results[0].along:
        curves = Table(files, "curve")
        if len(curves.rows) == 1:
            mark_crossing(axes, curves, crossing)
            if found.signed:
                datasets.append(crossing)
    style.span_setting(axes, axis, x, table.vocabulary)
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
    title = table.common(with_crossing=found.signed)
    return layout.finish_panel(axes, title, table.warnings_on(*datasets), given)

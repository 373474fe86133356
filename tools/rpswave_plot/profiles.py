"""Observables along one axis: densities and survival in time, and patterns in space."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from . import layout, style
from .result import Array, PlotError, Result, as_label
from .table import Files, Table

MOST_LINES = 40


@dataclass(frozen=True)
class Line:
    """One species at one point, or the mean over species."""

    result: Result
    point: int
    species: int | None
    label: str
    colour: Any

    def values(self, name: str) -> Array:
        values = self.result.at(name, self.point)
        if values.ndim == 1:
            return values
        by_species = values if name.endswith(IN_SPACE) else values.T
        return np.asarray(by_species.mean(0) if self.species is None else by_species[self.species])


IN_SPACE = ("structure_factor", "structure_factor_error", "correlation", "correlation_error")


class Profiles:
    def __init__(
        self, files: Files, points: Sequence[int] | None, observable: str, *drawn: str
    ) -> None:
        self.table = Table(files)
        for result in self.table.results:
            if observable not in result.observables:
                raise PlotError(
                    f"'{result.name}' has no {observable}; "
                    f"ask run, or spectrum, for --observables {observable}"
                )
            for point in points or []:
                result.at("capacity", point)
        self.rows = [
            index
            for index, (_, point) in enumerate(self.table.rows)
            if not points or point in points
        ]
        if len(self.rows) > MOST_LINES:
            raise PlotError(f"{len(self.rows)} points are too many lines; choose some with --point")
        self.first = self.table.results[0]
        self.warnings = self.table.warnings_on(*drawn, rows=self.rows)

    def lines(self, species: Sequence[int | None]) -> Iterator[Line]:
        colours = iter(style.colours(len(self.rows) * len(species)))
        for index in self.rows:
            result, point = self.table.rows[index]
            settings = self.table.label(index, self.table.varied()) if len(self.rows) > 1 else ""
            for one in species:
                name = "" if one is None else result.species[one]
                label = ", ".join(filter(None, (as_label(name), settings)))
                yield Line(result, point, one, label, next(colours))

    def each_species(self) -> list[int | None]:
        return list(range(len(self.first.species)))

    def title(self) -> str:
        result, point = self.table.rows[self.rows[0]]
        return result.title(point) if len(self.rows) == 1 else self.table.common()


def draw_band(axes: Axes, x: Array, line: Line, name: str) -> Array:
    value, error = line.values(name), np.nan_to_num(line.values(name + "_error"))
    axes.plot(x, value, color=line.colour, linewidth=1.2, label=line.label or None)
    axes.fill_between(x, value - error, value + error, color=line.colour, alpha=0.3, linewidth=0)
    axes.margins(x=0)  # a logarithmic axis would show a flat stub towards time 0
    return value


def plot_series(
    files: Files,
    points: Sequence[int] | None = None,
    log: str | None = None,
    axes: Axes | None = None,
) -> Axes:
    """Mean densities against time. Both axes are logarithmic if all of them decay."""
    found = Profiles(files, points, "series", "density_series")
    given, axes = axes, style.own_axes(axes, 6.5, 4.6)
    drawn = [
        draw_band(axes, line.result["time"], line, "density_series")
        for line in found.lines(found.each_species())
    ]
    decays = all(len(values) >= 50 and values[-1] < 0.5 * values[0] for values in drawn)
    style.set_logarithmic(axes, log or ("xy" if decays else "none"))
    axes.set(xlabel="time", ylabel="mean density")
    style.add_legend(axes)
    return layout.finish_panel(axes, found.title(), found.warnings, given)


def last_change(line: Line) -> int:
    """The sample after which survival stays as it is; the last if it never changes."""
    changes = np.flatnonzero(np.diff(line.result.at("survival", line.point), axis=0).any(axis=1))
    return int(changes[-1]) + 1 if len(changes) else -1


def plot_extinction(
    files: Files, points: Sequence[int] | None = None, log: str | None = None
) -> list[Axes]:
    """Coexistence, and each species' survival, against time."""
    found = Profiles(files, points, "extinction", "coexistence", "survival")
    together, apart = style.new_figure(10.5, 4.2).subplots(1, 2)
    drawn = [
        draw_band(together, line.result["time"], line, "coexistence")
        for line in found.lines([None])
    ]
    alike = found.table.vocabulary.species_are_alike and len(found.rows) > 1
    for line in found.lines([None] if alike else found.each_species()):
        draw_band(apart, line.result["time"], line, "survival")
    # Records are often far longer than anything that happens in them.
    times = np.array([line.result["time"][last_change(line)] for line in found.lines([None])])
    sampled = np.concatenate([result["time"] for result in found.table.results])
    start = sampled[sampled > 0].min(initial=1e12) if "x" in (log or "") else sampled.min()
    for panel in (together, apart):
        panel.set_xlim(start, 1.02 * times.max() or None)
    style.set_logarithmic(together, log or ("y" if min(v[-1] for v in drawn) < 0.05 else "none"))
    style.set_logarithmic(apart, log or "none")
    together.set(xlabel="time", ylabel="share with every species")
    apart.set(xlabel="time", ylabel="share in which a species survives")
    for panel in (together, apart):
        style.add_legend(panel)
    layout.finish([together, apart], found.title(), found.warnings)
    return [together, apart]


def plot_structure(
    files: Files, points: Sequence[int] | None = None, log: str | None = None
) -> list[Axes]:
    """The structure factor and the correlation function, beside linear-noise theory."""
    found = Profiles(files, points, "structure", "structure_factor", "correlation")
    in_k, in_r = style.new_figure(10.5, 4.2).subplots(1, 2)
    alike = found.table.vocabulary.species_are_alike
    for line in found.lines([None] if alike else found.each_species()):
        for panel, axis, name in ((in_k, "k", "structure_factor"), (in_r, "r", "correlation")):
            x = line.result[axis]
            theory = line.values("theory_" + name)
            if np.isfinite(theory).any():
                panel.plot(x, theory, "--", color=line.colour, linewidth=1)
                style.add_key(panel, style.LINEAR, "--")
            if name in line.result:
                error = np.nan_to_num(line.values(name + "_error"))
                joined = "o" if np.isfinite(theory).any() else "o-"
                panel.errorbar(
                    x,
                    line.values(name),
                    error,
                    fmt=joined,
                    color=line.colour,
                    markersize=3,
                    linewidth=0.8,
                    label=line.label or None,
                )
    highest = max((np.nanmax(drawn.get_ydata(), initial=0) for drawn in in_k.lines), default=0)
    style.set_logarithmic(in_k, log or ("y" if highest > 0 else "none"))
    if in_k.get_yscale() == "log":  # a conserved species has nothing at k = 0
        in_k.set_ylim(bottom=max(in_k.get_ylim()[0], 1e-6 * highest))
    in_r.axhline(0, color="grey", linewidth=0.6)
    in_k.set(xlabel="wavenumber k", ylabel="structure factor")
    in_r.set(xlabel="distance r", ylabel="correlation of ξ")
    style.add_legend(in_k)
    layout.finish([in_k, in_r], found.title(), found.warnings)
    return [in_k, in_r]

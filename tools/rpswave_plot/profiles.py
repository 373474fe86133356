"""Observables along one axis: densities and survival in time, and patterns in space."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from . import layout, legend, style
from .caveats import status_text
from .key import Key, Labels
from .overlay import some_rows
from .result import Array, NothingToDraw, PlotError, Result
from .table import Files, Species, Table, chosen_species
from .where import Where

MOST_LINES = 40
# More values than this make a line with a band, as their bars would run together.
MOST_BARS = 64


@dataclass(frozen=True)
class Line:
    """One species at one point, or the mean over species."""

    result: Result
    point: int
    species: int | None
    row: int
    name: str | None

    def values(self, name: str) -> Array:
        if name not in self.result:
            return np.array([np.nan])
        values = self.result.at(name, self.point)
        axes = [axis for axis in self.result.axes_of(name) if axis != "point"]
        if "species" not in axes:
            return values
        by_species = np.moveaxis(values, axes.index("species"), 0)
        return np.asarray(by_species.mean(0) if self.species is None else by_species[self.species])

    def has(self, name: str) -> bool:
        return bool(np.isfinite(self.values(name)).any())


class Profiles:
    """Each file must have the observable; or one of them, if it is a list with commas."""

    def __init__(
        self, files: Files, points: Sequence[int] | None, where: Where, observable: str, *drawn: str
    ) -> None:
        self.table = Table(files, where=where, points=points)
        for result in self.table.results:
            if not set(observable.split(",")) & set(result.observables):
                raise NothingToDraw(
                    f"'{result.name}' has no {observable.replace(',', ' or ')}; "
                    f"ask run, or spectrum, for --observables {observable}"
                )
        self.rows = list(range(len(self.table.rows)))
        if len(self.rows) > MOST_LINES:
            count, self.rows = len(self.rows), some_rows(self.table)
            if points:
                raise PlotError(f"{count} points are too many lines; choose up to {MOST_LINES}")
            shown = f"{len(self.rows)} of the {count} points are drawn"
            every = Key(self.table, [np.array([row]) for row in range(count)])
            warnings.warn(f"only {shown}; use --point, or {every.suggestion()}", stacklevel=3)
        self.warnings = self.table.warnings_on(*drawn, rows=self.rows)

    def lines(self, species: Sequence[str | None], *datasets: str) -> list[Line]:
        """Those that have a value in one of these datasets. There must be some."""
        lines = [line for line in self.all_lines(species) if any(map(line.has, datasets))]
        if not lines:
            raise NothingToDraw(self.why_missing(datasets[0]))
        return lines

    def all_lines(self, species: Sequence[str | None]) -> Iterator[Line]:
        for row in self.rows:
            result, point = self.table.rows[row]
            for name in species:
                if name is None or name in result.species:
                    one = None if name is None else result.species.index(name)
                    yield Line(result, point, one, row, name)

    def key(self, lines: list[Line], colour: str | None, marker: str | None, labels: Labels) -> Key:
        rows, species = [np.array([line.row]) for line in lines], [line.name for line in lines]
        return Key(self.table, rows, species, colour, marker, labels)

    def why_missing(self, dataset: str) -> str:
        return self.table.why_missing(dataset, self.rows)

    def species(self, asked: Species, mean_if_alike: bool = False) -> Sequence[str | None]:
        if asked is None and mean_if_alike and self.table.species_are_alike:
            return [None]
        return chosen_species(asked, self.table.species)

    def title(self) -> str:
        result, point = self.table.rows[self.rows[0]]
        return result.title(point) if len(self.rows) == 1 else self.table.common()


def draw_band(axes: Axes, line: Line, name: str, key: Key, index: int) -> Array:
    value, error = line.values(name), np.nan_to_num(line.values(name + "_error"))
    x, colour = line.result["time"], key.colours[index]
    axes.plot(x, value, color=colour, lw=1.2, label=key.labels[index], **key.marks(index, len(x)))
    # Shares and densities lie from 0 to 1, though their errors may reach further.
    low, high = np.clip([value - error, value + error], 0, 1)
    axes.fill_between(x, low, high, color=colour, alpha=0.3, linewidth=0)
    axes.margins(x=0)  # a logarithmic axis would show a flat stub towards time 0
    return value


def draw_values(axes: Axes, x: Array, value: Array, error: Array, key: Key, index: int) -> None:
    """Joined points with bars, or a line with a band."""
    colour, label, error = key.colours[index], key.labels[index], np.nan_to_num(error)
    if len(x) <= MOST_BARS:
        look = key.points(index, 3.5) | {"linestyle": "-", "lw": 0.8}
        axes.errorbar(x, value, error, label=label, **look)
    else:
        axes.plot(x, value, color=colour, lw=1.2, label=label, **key.marks(index, len(x)))
        low = np.maximum(value - error, 0)
        axes.fill_between(x, low, value + error, color=colour, alpha=0.3, linewidth=0)


def plot_series(
    files: Files,
    points: Sequence[int] | None = None,
    log: str | None = None,
    axes: Axes | None = None,
    species: Species = None,
    *,
    where: Where = None,
    colour: str | None = None,
    marker: str | None = None,
    labels: Labels = None,
) -> Axes:
    """Mean densities against time. Both axes are logarithmic if all of them decay."""
    found = Profiles(files, points, where, "series", "density_series")
    lines = found.lines(found.species(species), "density_series")
    key = found.key(lines, colour, marker, labels)
    given, axes = axes, style.own_axes(axes, 6.5, 4.6)
    drawn = [draw_band(axes, line, "density_series", key, n) for n, line in enumerate(lines)]
    decays = all(len(values) >= 50 and values[-1] < 0.5 * values[0] for values in drawn)
    style.set_logarithmic(axes, log or ("xy" if decays else "none"))
    axes.set(xlabel="time", ylabel="mean density")
    layout.finish_panel(axes, found.title(), found.warnings, given)
    key.add_legend(legend.Room([axes], given), with_points=False)
    return axes


def last_change(line: Line) -> int:
    """The sample after which survival stays as it is; the last if it never changes."""
    changes = np.flatnonzero(np.diff(line.result.at("survival", line.point), axis=0).any(axis=1))
    return int(changes[-1]) + 1 if len(changes) else -1


def plot_extinction(
    files: Files,
    points: Sequence[int] | None = None,
    log: str | None = None,
    species: Species = None,
    *,
    where: Where = None,
    colour: str | None = None,
    marker: str | None = None,
    labels: Labels = None,
) -> list[Axes]:
    """Coexistence, and each species' survival, against time."""
    found = Profiles(files, points, where, "extinction", "coexistence", "survival")
    of_all = found.lines([None], "coexistence")
    of_each = found.lines(found.species(species, mean_if_alike=len(found.rows) > 1), "survival")
    # Species make no lines in the first panel, so the choices are those of the second.
    key = found.key(of_each, colour, marker, labels)
    are_alike = [line.row for line in of_all] == [line.row for line in of_each]
    own_key = key if are_alike else found.key(of_all, None, None, None)
    together, apart = style.new_figure(10.5, 4.2).subplots(1, 2)
    drawn = [draw_band(together, line, "coexistence", own_key, n) for n, line in enumerate(of_all)]
    for index, line in enumerate(of_each):
        draw_band(apart, line, "survival", key, index)
    # Records are often far longer than anything that happens in them.
    times = np.array([line.result["time"][last_change(line)] for line in of_all])
    sampled = np.concatenate([result["time"] for result in found.table.results])
    start = sampled[sampled > 0].min(initial=1e12) if "x" in (log or "") else sampled.min()
    for panel in (together, apart):
        panel.set_xlim(start, 1.02 * times.max() or None)
    decays = any(values[-1] < 0.05 * values[0] for values in drawn)
    style.set_logarithmic(together, log or ("y" if decays else "none"))
    style.set_logarithmic(apart, log or "none")
    together.set(xlabel="time", ylabel="share with every species")
    apart.set(xlabel="time", ylabel="share in which a species survives")
    layout.finish([together, apart], found.title(), found.warnings)
    if are_alike or len(of_all) == 1:
        key.add_legend(legend.Room([apart, together]), with_points=False)
    else:
        for panel, its_key in ((together, own_key), (apart, key)):
            its_key.add_legend(legend.Room([panel], neighbours=True), with_points=False)
    return [together, apart]


def plot_structure(
    files: Files,
    points: Sequence[int] | None = None,
    log: str | None = None,
    species: Species = None,
    *,
    where: Where = None,
    colour: str | None = None,
    marker: str | None = None,
    labels: Labels = None,
) -> list[Axes]:
    """The structure factor and the correlation function, beside linear-noise theory."""
    found = Profiles(files, points, where, "structure", "structure_factor", "correlation")
    if all(result.is_theory for result in found.table.results) and not any(
        line.has("theory_structure_factor") for line in found.all_lines([None])
    ):
        first = found.table.results[0]
        status = status_text(
            first, "theory_structure_status", found.table.points_of(first, found.rows)
        )
        raise NothingToDraw(f"'{first.name}' has no theory of the structure: {status}")
    chosen = found.species(species, mean_if_alike=True)
    lines = found.lines(chosen, "structure_factor", "theory_structure_factor")
    key = found.key(lines, colour, marker, labels)
    in_k, in_r = style.new_figure(10.5, 4.2).subplots(1, 2)
    for index, line in enumerate(lines):
        for panel, axis, name in ((in_k, "k", "structure_factor"), (in_r, "r", "correlation")):
            x = line.result[axis]
            theory = line.values("theory_" + name)
            if np.isfinite(theory).any():
                marks = {} if line.has(name) else key.marks(index, len(x))
                style.draw_theory(panel, x, theory, "--", key.colours[index], marks)
                style.add_key(panel, style.LINEAR, "--")
            if line.has(name):
                error = np.nan_to_num(line.values(name + "_error"))
                joined = key.points(index)["fmt"] + ("" if np.isfinite(theory).any() else "-")
                panel.errorbar(
                    x,
                    line.values(name),
                    error,
                    fmt=joined,
                    color=key.colours[index],
                    markersize=3,
                    linewidth=0.8,
                    label=key.labels[index],
                )
    highest = max((np.nanmax(drawn.get_ydata(), initial=0) for drawn in in_k.lines), default=0)
    style.set_logarithmic(in_k, log or ("y" if highest > 0 else "none"))
    if in_k.get_yscale() == "log":  # a conserved species has nothing at k = 0
        in_k.set_ylim(bottom=max(in_k.get_ylim()[0], 1e-6 * highest))
    in_r.axhline(0, color="grey", linewidth=0.6)
    in_k.set(xlabel="wavenumber k", ylabel="structure factor")
    in_r.set(xlabel="distance r", ylabel="correlation of ξ")
    layout.finish([in_k, in_r], found.title(), found.warnings)
    key.add_legend(legend.Room([in_k, in_r]), any(line.has("structure_factor") for line in lines))
    return [in_k, in_r]

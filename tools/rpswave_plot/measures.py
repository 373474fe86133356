"""A measured number against a setting."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product

import numpy as np
from matplotlib.axes import Axes

from . import layout, legend, style
from .caveats import labels_met
from .key import Key, Labels
from .result import Array, NothingToDraw, PlotError, as_label
from .table import Files, Species, Table, chosen_species
from .vocabulary import OWN
from .where import Where

# These rest on the smoothing, so their figures name it.
SMOOTHED = ("cores", "spiral_wavelength")
# No warning says why these have no value, so their figures do.
EXPLAINED = ("loss_time",)


def usual_measures(table: Table) -> Iterator[str]:
    """The most telling first."""
    first = table.results[0]
    if first.is_find:
        yield first.settings["measure"]
    if "extinction" in first.observables:
        yield "extinction_time" if np.isfinite(table["extinction_time"]).all() else "loss_chance"
    if "spirals" in first.observables:
        yield "cores"
    if own := table.vocabulary.usual_measure(first.observables, first.settings):
        yield own
    by_observable = {
        "structure": "wavelength",
        "series": "final_density",
        "profile": "spread_exponent",
    }
    yield by_observable.get(first.observables[0], "mean_variance")
    yield from ("mean_variance", "final_density", *first.numbers)


def usual_measure(table: Table, with_species: bool) -> str:
    """The first that has a value. If none has, the first is the one to be explained."""
    names = [name for name in usual_measures(table) if name in table]
    names = [name for name in names if not with_species or has_species(table, name)] or names
    known = [name for name in names if np.isfinite(each_species(table, name)).any()]
    return (known or names)[0]


def has_species(table: Table, name: str) -> bool:
    return any(result.has_species(name) for result in table.results)


def each_species(table: Table, name: str) -> Array:
    return np.array([table.column(name, species) for species in table.species])


class Measure:
    """A dataset that has some value. Its `species` are those to draw, or None for a single line."""

    def __init__(self, table: Table, name: str | None, species: Species = None) -> None:
        known = list(dict.fromkeys(key for result in table.results for key in result.numbers))
        if not known:
            raise NothingToDraw(table.why_missing(name or "any measure"))
        self.name = (name or usual_measure(table, species is not None)).lower()
        if self.name not in known:
            raise PlotError(f"no measure '{self.name}' here; there are: {', '.join(known)}")
        self.table = table
        self.species = self.species_to_draw(species)
        if not any(np.isfinite(self.value(one)).any() for one in self.species):
            whose = "" if species is None else f"nothing to draw for species = {species}: "
            names = [one for one in self.species if one]
            raise NothingToDraw(whose + table.why_missing(self.name, species=names))
        label = table.vocabulary.labels.get(self.name, self.name)
        self.label = label if layout.has_room(1, 2) else label.split(":")[0]
        self.signed = self.name == table.vocabulary.signed
        self.terms = table.smoothing_terms() if self.name in SMOOTHED else []
        self.flagged = table.flagged_for(self.name)

    def species_to_draw(self, asked: Species) -> list[str | None]:
        table = self.table
        if not has_species(table, self.name):
            if asked is not None:
                raise PlotError(f"{self.name} has no value for each species; leave out --species")
            return [None]
        # A mean would lose the points at which only some species have a value.
        known = np.isfinite(each_species(table, self.name))
        if asked is None and table.species_are_alike and (known == known[0]).all():
            return [None]
        return list(chosen_species(asked, table.species))

    def value(self, species: str | None) -> Array:
        return self.table.column(self.name, species)

    def error(self, species: str | None) -> Array:
        return self.table.column(self.name + "_error", species)

    def reasons(self, species: str | None, rows: Array | None = None) -> str:
        """Why some of these rows, or of all, have no value; empty if there is nothing to say."""
        if self.name not in EXPLAINED:
            return ""
        missing = np.flatnonzero(np.isnan(self.value(species)))
        whose = [species] if species else []
        labels = [
            label.replace("_", " ")
            for result, point in (self.table.rows[n] for n in missing if rows is None or n in rows)
            for label in labels_met(result, self.name + "_status", [point], whose)
        ]
        return " or ".join(dict.fromkeys(labels))

    def add_reasons(self, axes: Axes) -> None:
        """For the legend."""
        for one in self.species:
            if reasons := self.reasons(one):
                points = "points" if one is None else f"points of {as_label(one)}"
                axes.plot([], [], " ", label=f"missing {points}: {reasons}")

    def theory(self, which: str, species: str | None) -> Array:
        def stored(name: str) -> Array:
            if which == style.FINITE:
                dataset = "variance_finite_sampled" if name == "variance" else f"{name}_finite"
            elif species is not None and f"theory_species_{name}" in self.table:
                dataset = f"theory_species_{name}"
            else:
                dataset = f"theory_{name}"
            return self.table.column(dataset, species)

        return self.table.vocabulary.theory_of(self.name, stored)


def estimate_text(symbol: str, value: float, error: float) -> str:
    """To two digits of the error."""
    if not error > 0:
        return f"{symbol} = {value:g}"
    digits = max(0, 1 - int(np.floor(np.log10(error))))
    return f"{symbol} = {value:.{digits}f} ± {error:.{digits}f}"


def mark_crossing(axes: Axes, curve: Table, name: str) -> None:
    value, error = curve[name][0], curve[name + "_error"][0]
    if np.isfinite(value) and error > 0:
        text = estimate_text(curve.vocabulary.symbol(name), value, error)
        axes.axvspan(value - error, value + error, color=style.SERIES[1], alpha=0.5, label=text)
    elif curve.never_cross()[0]:
        axes.plot([], [], linestyle="", label=curve.vocabulary.never_crosses[1])


def preferred_axes(table: Table) -> list[str]:
    """Lattices make the lines of a finite-size study, unless nothing else varies."""
    swept = [name for name in table.varied() if name.startswith(OWN)]
    searched = [result.along for result in table.results if result.is_find and result.along]
    return [*searched, *table.vocabulary.leading[:1], *swept, "cells"]


def plot_sweep(
    files: Files,
    measure: str | None = None,
    against: str | None = None,
    axes: Axes | None = None,
    log: str | None = None,
    species: Species = None,
    *,
    where: Where = None,
    colour: str | None = None,
    marker: str | None = None,
    labels: Labels = None,
) -> Axes:
    """A measure against a setting, with both theories. Flagged points are hollow.

    A measure that has species gets a line for each, unless a symmetry makes them alike.
    """
    table = Table(files, where=where)
    found = Measure(table, measure, species)
    axis = table.choose_axis(against, *preferred_axes(table))
    x, lines = table.settings[axis], list(product(table.series(axis).values(), found.species))
    key = Key(table, [rows for rows, _ in lines], [one for _, one in lines], colour, marker, labels)
    given, axes = axes, style.own_axes(axes, 6.5, 4.6)
    for index, (rows, one) in enumerate(lines):
        look, value, error = key.points(index), found.value(one), found.error(one)
        label = key.labels[index] or "simulated"
        if not np.isfinite(value[rows]).any():
            key.note(index, "(no value)")
        for part, face in ((rows[~found.flagged[rows]], None), (rows[found.flagged[rows]], "none")):
            drawn = axes.errorbar(x[part], value[part], style.bars(error[part]), mfc=face, **look)
            drawn.set_label(None if face else label)
    simulated = axes.get_ylim()
    for name, line in style.THEORY_LINES.items():
        theories = [found.theory(name, one)[rows] for rows, one in lines]
        for (rows, _), theory, ink in zip(lines, theories, key.theory_colours(theories)):
            if style.draw_theory(axes, x[rows], theory, line, ink):
                style.add_key(axes, name, line)
    # Linear-noise theory diverges at the Hopf line, and must not flatten the data.
    room = 2 * max(np.ptp(simulated), *np.abs(simulated))
    axes.set_ylim(top=min(axes.get_ylim()[1], simulated[1] + room))
    if found.flagged.any():
        style.add_hollow_key(axes)
    found.add_reasons(axes)
    if found.signed or found.name.endswith("_contrast"):
        axes.axhline(0 if found.signed else 1, color="grey", linewidth=0.6)
    datasets, crossing = [found.name], table.results[0].crossing
    if crossing and axis == table.results[0].along:
        curves = table.curves()
        if len(curves.rows) == 1:
            mark_crossing(axes, curves, crossing)
            if found.signed:
                datasets.append(crossing)
    first = table.results[0]
    geometric = first.is_geometric_search if first.is_find and axis == first.along else None
    style.span_setting(axes, axis, x, table.vocabulary, geometric)
    values = np.concatenate([found.value(one) for one in found.species])
    finite = values[np.isfinite(values)]
    is_wide = found.name == "extinction_time" and finite.max(initial=0) > 10 * finite.min(
        initial=np.inf
    )
    if log:
        axes.set_xscale("linear")
    if log or is_wide:
        axes.autoscale()
        style.set_logarithmic(axes, log or "y")
    axes.set_ylabel(found.label)
    title = ", ".join([table.common(with_crossing=found.signed), *found.terms])
    layout.finish_panel(axes, title, table.warnings_on(*datasets), given)
    key.add_legend(legend.Room([axes], given))
    return axes

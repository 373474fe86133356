"""The points, or the curves, of one or several results as one table."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from typing import Union

import numpy as np

from .caveats import flagged_for, warnings_on, why_missing
from .result import Array, Name, NothingToDraw, PlotError, Result
from .vocabulary import OWN

Files = Union[Name, Sequence[Name]]
# A name, several with commas between them, or a list.
Species = Union[str, Sequence[str], None]


def chosen_species(asked: Species, known: Sequence[str]) -> list[str]:
    """All that are known, if none is asked for."""
    if asked is None:
        return list(known)
    names = re.split(r"[,\s]+", asked.strip("[] ")) if isinstance(asked, str) else list(asked)
    if not names or not set(names) <= set(known):
        raise PlotError(f"species = {asked}: it must be one or more of {', '.join(known)}")
    return list(dict.fromkeys(names))


def file_setting(result: Result, name: str) -> float | str:
    text = result.settings.get(name, "").split(":")[0]
    try:
        return text if name == "seed" else float(text)
    except ValueError:
        return text


class Table:
    def __init__(self, files: Files, axis: str = "point") -> None:
        names = [files] if isinstance(files, (str, os.PathLike)) else files
        self.results = [Result(name) for name in names]
        self.axis, self.vocabulary = axis, self.results[0].vocabulary
        if any(result.swept != self.results[0].swept for result in self.results):
            raise PlotError("these files' models have different parameters; draw them apart")
        for result in self.results:
            if axis not in result:
                hint = self.vocabulary.no_curves_hint
                raise NothingToDraw(
                    f"this kind of figure needs curves, and '{result.name}' has none; {hint}"
                )
        self.rows = [(result, row) for result in self.results for row in range(len(result[axis]))]
        if not self.rows:
            raise NothingToDraw(self.results[0].why_empty())
        prefix = "curve_" if axis == "curve" else ""
        first = self.results[0]
        swept = [name for name in first.swept if not (prefix and name == first.along)]
        self.settings = {name: self[prefix + name] for name in swept}
        for name in ("cells", "dimensions", "length", *self.vocabulary.physical, "start"):
            self.add_file_setting(name)
        if np.array_equal(self.settings["length"], self.settings["cells"]):
            del self.settings["length"]
        self.tell_files_apart()

    def add_file_setting(self, name: str) -> None:
        self.settings[name] = np.array([file_setting(result, name) for result, _ in self.rows])

    def tell_files_apart(self) -> None:
        """By settings that should not change the answer, but only if nothing else does it."""

        def are_distinct() -> bool:
            return len(self.groups(self.varied())) == len(self.rows)

        if len(self.results) > 1 and not are_distinct():
            sampling = ("interval", "samples", "burn-in", "window")
            for name in (*sampling, "engine", *self.vocabulary.incidental, "seed"):
                self.add_file_setting(name)
            if not are_distinct():
                self.settings["file"] = np.array([result.name for result, _ in self.rows])

    def __contains__(self, name: str) -> bool:
        return any(name in result for result in self.results)

    def __getitem__(self, name: str) -> Array:
        return self.column(name)

    def column(self, name: str, species: str | None = None) -> Array:
        """NaN for the files that lack it. If it has species, that of one or else their mean."""
        parts = []
        for result in self.results:
            count = len(result[self.axis])
            if name not in result or not count or species not in (None, *result.species):
                parts.append(np.full(count, np.nan))
                continue
            values = result[name].reshape(count, -1)
            if species is not None and result.has_species(name):
                parts.append(values[:, result.species.index(species)])
            else:
                parts.append(values.mean(axis=1))
        return np.concatenate(parts)

    @property
    def species(self) -> list[str]:
        return list(dict.fromkeys(name for result in self.results for name in result.species))

    @property
    def species_are_alike(self) -> bool:
        return all(result.species_are_alike for result in self.results)

    def points_of(self, result: Result, rows: Sequence[int] | None) -> list[int] | None:
        return (
            None if rows is None else [self.rows[n][1] for n in rows if self.rows[n][0] is result]
        )

    def warnings_on(self, *datasets: str, rows: Sequence[int] | None = None) -> list[str]:
        """Those that bear on any of these datasets, in these rows of points."""
        lines = []
        for result in self.results:
            points = self.points_of(result, rows)
            name = f"{result.name}: " if len(self.results) > 1 else ""
            for dataset in datasets:
                lines += [name + line for line in warnings_on(result, dataset, points)]
        return list(dict.fromkeys(lines))

    def why_missing(self, dataset: str, rows: Sequence[int] | None = None) -> str:
        return "; ".join(
            why_missing(result, dataset, self.points_of(result, rows)) for result in self.results
        )

    def flagged_for(self, dataset: str) -> Array:
        return np.concatenate([flagged_for(result, dataset) for result in self.results])

    def varied(self, *left_out: str) -> list[str]:
        return [
            name
            for name, values in self.settings.items()
            if name not in left_out and len(np.unique(values)) > 1
        ]

    def choose_axis(self, asked: str | None, *preferred: str) -> str:
        """The setting to draw against: the first preferred one that varies, or else any."""
        numeric = [name for name, values in self.settings.items() if values.dtype.kind == "f"]
        if asked is None:
            varied = [name for name in self.varied("dimensions") if name in numeric]
            usual = next((name for name in self.vocabulary.leading if name in numeric), "capacity")
            return next((name for name in (*preferred, *varied) if name in varied), usual)
        names = {symbol.lower(): name for name, symbol in self.vocabulary.symbols.items()}
        name = OWN + asked if OWN + asked in numeric else names.get(asked.lower(), asked.lower())
        if name not in numeric:
            raise PlotError(
                f"against = {asked}: it must be one of {', '.join(numeric).replace(OWN, '')}"
            )
        return name

    def series(self, axis: str, *left_out: str) -> dict[str, Array]:
        """The rows of each line along an axis, in order. Settings that follow it make no lines."""
        steps = len(self.groups([axis]))
        names = [
            name for name in self.varied(axis, *left_out) if len(self.groups([axis, name])) > steps
        ]
        x = self.settings[axis]
        groups = self.groups(names).items()
        return {label: rows[np.argsort(x[rows], kind="stable")] for label, rows in groups}

    def label(self, row: int, names: list[str]) -> str:
        first = self.results[0]
        return ", ".join(first.setting_text(name, self.settings[name][row]) for name in names)

    def groups(self, names: list[str]) -> dict[str, Array]:
        """The rows that share these settings, by their label, in the order of their values."""
        found: dict[tuple[float | str, ...], list[int]] = {}
        for row in range(len(self.rows)):
            found.setdefault(tuple(self.settings[name][row] for name in names), []).append(row)
        labelled: dict[str, Array] = {}
        for _, rows in sorted(found.items()):
            label = self.label(rows[0], names)
            while label in labelled:  # values that are alike to six digits
                label += "′"
            labelled[label] = np.array(rows)
        return labelled

    def common(self, with_crossing: bool = False) -> str:
        """For a title: the settings that all rows share."""
        varied, first = self.varied(), self.results[0]
        names = [name for name in first.swept if name in self.settings and name not in varied]
        names = [n for n in names if not first.goes_without_saying(n, self.settings[n][0])]
        parts = [self.label(0, names)] if names else []
        if "dimensions" not in varied:
            shape = "square" if first.dimensions == 2 else "ring"
            parts.append(shape if "cells" in varied else first.lattice_text)
        if "length" in self.settings and "length" not in varied:
            parts.append(self.label(0, ["length"]))
        if with_crossing:
            shared = {name: text for name, text in first.settings.items() if name not in varied}
            parts += self.vocabulary.crossing_terms(shared)
        return ", ".join(parts)

"""The points, or the curves, of one or several results as one table."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from typing import Union

import numpy as np

from .caveats import flagged_for, has_status, warnings_on, why_missing
from .result import Array, Name, NothingToDraw, PlotError, Result
from .where import Where, conditions_of, file_setting, full_name, plain_names, rows_where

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


class Table:
    """Only the rows `where` the settings have some values, and among these `points`."""

    def __init__(
        self,
        files: Files,
        axis: str = "point",
        where: Where = None,
        points: Sequence[int] | None = None,
    ) -> None:
        names = [files] if isinstance(files, (str, os.PathLike)) else files
        self.results = [Result(name) for name in names]
        if not self.results:
            raise PlotError("there are no files to read; name at least one")
        self.files = [result.name for result in self.results]
        self.axis, self.vocabulary = axis, self.results[0].vocabulary
        if any(result.swept != self.results[0].swept for result in self.results):
            raise PlotError("these files' models have different parameters; draw them apart")
        for result in self.results:
            if axis not in result:
                hint = self.vocabulary.no_curves_hint
                raise NothingToDraw(
                    f"this kind of figure needs curves, and '{result.name}' has none; {hint}"
                )
        self.conditions = conditions_of(where, self.results)
        self.kept = rows_where(self.results, axis, self.conditions)
        if points:
            self.keep_points(points)
        if self.conditions:
            self.results = [result for result, rows in zip(self.results, self.kept) if len(rows)]
            self.kept = [rows for rows in self.kept if len(rows)]
        self.rows = [
            (result, int(n)) for result, rows in zip(self.results, self.kept) for n in rows
        ]
        if not self.rows:
            raise NothingToDraw(self.results[0].why_empty())
        prefix = "curve_" if axis == "curve" else ""
        first = self.results[0]
        swept = [name for name in first.swept if not (prefix and name == first.along)]
        self.settings = {name: self[prefix + name] for name in swept}
        for name in ("dimensions", "cells", "length", *self.vocabulary.physical, "start", "place"):
            self.add_file_setting(name)
        if np.array_equal(self.settings["length"], self.settings["cells"]):
            del self.settings["length"]
        if axis == "point" and all("smoothing" in result for result in self.results):
            self.settings["smoothing"] = self["smoothing"]
        if all(result.is_find for result in self.results):
            self.add_file_setting("level")
        self.defining = list(self.settings)
        self.tell_files_apart()

    def keep_points(self, points: Sequence[int]) -> None:
        for result in self.results:
            for point in points:
                result.at("capacity", point)  # refuses a point that it lacks
        asked = np.array(list(dict.fromkeys(points)))
        self.kept = [asked[np.isin(asked, rows)] for rows in self.kept]
        if not any(map(len, self.kept)):
            raise PlotError("none of these points meets --where; give only one of the two")

    def curves(self) -> Table:
        """Those that these points lie on."""
        along = self.results[0].along
        where = {name: values for name, values in self.conditions.items() if name != along}
        return Table([result.name for result in self.results], "curve", where)

    def close(self) -> None:
        for result in self.results:
            result.file.close()

    def add_file_setting(self, name: str) -> None:
        self.settings[name] = np.array(
            [
                result.name if name == "file" else file_setting(result, name)
                for result, _ in self.rows
            ]
        )

    def tell_files_apart(self) -> None:
        """By settings that should not change the answer, but only if nothing else does it."""

        def are_distinct() -> bool:
            return len(self.groups(self.varied())) == len(self.rows)

        if len(self.results) > 1 and not are_distinct():
            sampling = ("interval", "samples", "burn-in", "window")
            for name in (*sampling, "engine", *self.vocabulary.incidental, "seed"):
                self.add_file_setting(name)
            if not are_distinct():
                self.add_file_setting("file")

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
        return self.joined(parts)

    def joined(self, parts: Sequence[Array]) -> Array:
        """The kept rows of a column of each file."""
        return np.concatenate([part[rows] for part, rows in zip(parts, self.kept)])

    def never_cross(self) -> Array:
        """The curves whose answer is that they have no crossing."""
        status, label = f"{self.vocabulary.crossing}_status", self.vocabulary.never_crosses[0]
        return self.joined([has_status(result, status, label) for result in self.results])

    @property
    def species(self) -> list[str]:
        return list(dict.fromkeys(name for result in self.results for name in result.species))

    @property
    def species_are_alike(self) -> bool:
        return all(result.species_are_alike for result in self.results)

    def points_of(self, result: Result, rows: Sequence[int] | None) -> list[int] | None:
        """The file's points in these rows, or on these curves; None stands for all."""
        chosen = self.rows if rows is None else [self.rows[n] for n in rows]
        own = [index for owner, index in chosen if owner is result]
        if len(own) == len(result[self.axis]) and (rows is None or self.axis == "curve"):
            return None
        if self.axis == "point" or not own:
            return own
        names = [name for name in result.swept if name != result.along]
        curves = set(zip(*(result["curve_" + name][own] for name in names)))
        return [n for n, its in enumerate(zip(*(result[name] for name in names))) if its in curves]

    def warnings_on(self, *datasets: str, rows: Sequence[int] | None = None) -> list[str]:
        """Those that bear on any of these datasets, in these rows."""
        lines = []
        for result in self.results:
            points = self.points_of(result, rows)
            name = f"{result.name}: " if len(self.results) > 1 else ""
            for dataset in datasets:
                lines += [name + line for line in warnings_on(result, dataset, points)]
        return list(dict.fromkeys(lines))

    def why_missing(
        self, dataset: str, rows: Sequence[int] | None = None, species: Sequence[str] = ()
    ) -> str:
        return "; ".join(
            why_missing(result, dataset, self.points_of(result, rows), species)
            for result in self.results
        )

    def flagged_for(self, dataset: str) -> Array:
        return self.joined([flagged_for(result, dataset) for result in self.results])

    def varied(self, *left_out: str) -> list[str]:
        return [
            name
            for name, values in self.settings.items()
            if name not in left_out and len(np.unique(values)) > 1
        ]

    def choose_axis(self, asked: str | None, *preferred: str, option: str = "against") -> str:
        """The setting to draw against: the first preferred one that varies, or else any."""
        numeric = [name for name, values in self.settings.items() if values.dtype.kind == "f"]
        if asked is None:
            varied = [name for name in self.varied("dimensions") if name in numeric]
            usual = next((name for name in self.vocabulary.leading if name in numeric), "capacity")
            return next((name for name in (*preferred, *varied) if name in varied), usual)
        if (name := full_name(asked, numeric, self.vocabulary.symbols)) is None:
            raise PlotError(f"{option} = {asked}: it must be one of {plain_names(numeric)}")
        return name

    def parting(self, axis: str, *left_out: str) -> list[str]:
        """The settings that make lines along an axis. Those that follow it make none."""
        if any(result.searched and axis == result.along for result in self.results):
            return self.varied(axis, *left_out)  # each curve has values of its own
        steps = len(self.groups([axis]))
        return [n for n in self.varied(axis, *left_out) if len(self.groups([axis, n])) > steps]

    def along(self, axis: str, names: list[str]) -> dict[str, Array]:
        x = self.settings[axis]
        groups = self.groups(names).items()
        return {label: rows[np.argsort(x[rows], kind="stable")] for label, rows in groups}

    def series(self, axis: str, *left_out: str) -> dict[str, Array]:
        """The rows of each line along an axis, in order."""
        return self.along(axis, self.parting(axis, *left_out))

    def families(self, axis: str, with_repeats: bool = False) -> list[Array]:
        """Rows that differ only along the axis. Repeats, as by another seed, may be apart."""
        repeats = self.parting(axis) if with_repeats else []
        names = [name for name in self.varied(axis) if name in (*self.defining, *repeats)]
        return list(self.along(axis, names).values())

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

    def smoothing_terms(self) -> list[str]:
        """For a title: what the numbers of spirals rest on."""
        values = np.unique(self["smoothing"])
        values = values[np.isfinite(values)]
        listed = " or ".join(f"{value:g}" for value in values)
        return [f"smoothing = {listed} cells"] if listed else []


def one_point(files: Files, point: int | None, where: Where) -> tuple[Result, int]:
    """For a figure of one point: the first, unless another is chosen."""
    if where is None and isinstance(files, (str, os.PathLike)):
        return Result(files), point or 0
    table = Table(files, where=where, points=None if point is None else [point])
    if len(table.rows) > 1:
        raise PlotError(
            f"this picture shows one point, and {len(table.rows)} are chosen; "
            f"say in --where which {plain_names(table.varied())}"
        )
    return table.rows[0]

"""The plane of two swept settings, in cells, with a panel for each value of the others."""

from __future__ import annotations

import os
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.figure import FigureBase

from . import layout, style
from .crossing import question_of, subject_of, unanswered_warnings
from .result import Array, PlotError, Result, number_text
from .table import Files, Table
from .where import Where, plain_names

MOST_PANELS, PANELS_IN_A_ROW = 24, 3
BOUNDARY_LINES = ("-", "--", "-.", ":")


def cell_edges(centres: Array, geometric: bool) -> Array:
    """They go below 0 only if the centres do."""
    if geometric and len(centres) > 1:
        return np.asarray(np.exp(style.edges(np.log(centres))))
    return np.asarray(np.maximum(style.edges(centres), 0 if centres[0] >= 0 else -np.inf))


class Plane:
    """Sweeps fill it, and the files of `find` among them draw their boundaries over it."""

    def __init__(self, files: Files, against: str | None, up: str | None, where: Where) -> None:
        names = [files] if isinstance(files, (str, os.PathLike)) else files
        results = [Result(name) for name in names]
        sweeps = [result.name for result in results if not result.searched]
        if not sweeps or any(result.searched and not result.is_find for result in results):
            raise PlotError(
                "a plane needs a run or a theory that sweeps two settings, not a search"
            )
        self.table = table = Table(sweeps, where=where)
        self.across, self.up = self.chosen_axes(against, up)
        others = [name for name in table.parting(self.across) if name in table.parting(self.up)]
        self.others, self.panels = others, table.groups(others)
        if len(self.panels) > MOST_PANELS:
            count, choices = len(self.panels), plain_names(others)
            raise PlotError(f"{count} panels are too many; say in --where which {choices}")
        questions: dict[object, list[str]] = {}
        for result in filter(lambda result: result.is_find, results):
            self.require_on_plane(result)
            questions.setdefault(question_of(result), []).append(result.name)
        self.boundaries = list(map(self.curves_in, questions.values()))

    def curves_in(self, files: list[str]) -> Table:
        """`where` chooses among them only by the settings in which they differ."""
        varied = Table(files, "curve").varied(self.across, self.up)
        where = {name: its for name, its in self.table.conditions.items() if name in varied}
        return Table(files, "curve", where)

    def chosen_axes(self, against: str | None, up: str | None) -> tuple[str, str]:
        table = self.table
        across = against and table.choose_axis(against)
        up = up and table.choose_axis(up, option="up")
        order = [*table.results[0].swept[1:], "cells", "capacity", "length", "smoothing"]
        free = [name for name in order if name in table.varied() and name not in (across, up)]
        if not up and free and free[0] in table.vocabulary.leading[:1]:
            up = free.pop(0)
        across = across or (free.pop(0) if free else "")
        up = up or (free.pop(0) if free else "")
        if across == up or not {across, up} <= set(table.varied()):
            raise PlotError(
                "a plane needs two different settings that are swept, for --against and --up; "
                f"these files sweep {plain_names(table.varied()) or 'none'}"
            )
        return across, up

    def require_on_plane(self, result: Result) -> None:
        if result.swept != self.table.results[0].swept:
            raise PlotError("these files' models have different parameters; draw them apart")
        if (along := question_of(result)[0]) not in (self.across, self.up):
            raise PlotError(
                f"'{result.name}' varies {plain_names([along])}, which is not an axis here; "
                "give that to --against or --up, or leave the file out"
            )

    @property
    def shape(self) -> tuple[int, int]:
        columns = min(PANELS_IN_A_ROW, len(self.panels))
        return -(-len(self.panels) // columns), columns

    def add_panels(self, canvas: FigureBase) -> list[Axes]:
        panels = layout.add_panels(canvas, *self.shape, [])[0]
        while len(panels) > len(self.panels):
            panels.pop().remove()
        return panels

    def fill(self, axes: Axes, rows: Array, values: Array, **look: Any) -> QuadMesh:  # noqa: ANN401
        """Colours the cells of these rows, and sets the axes to hold just them."""
        table, edges, places = self.table, [], []
        for axis, setting in ((axes.xaxis, self.across), (axes.yaxis, self.up)):
            centres, place = np.unique(table.settings[setting][rows], return_inverse=True)
            geometric = style.is_geometric(centres)
            style.label_setting(axis, setting, centres, table.vocabulary, geometric)
            edges.append(cell_edges(centres, geometric))
            places.append(place)
        cells = np.full((len(edges[1]) - 1, len(edges[0]) - 1), np.nan)
        cells[places[1], places[0]] = values[rows]
        mesh = axes.pcolormesh(edges[0], edges[1], cells, **look)
        axes.set(xlim=edges[0][[0, -1]], ylim=edges[1][[0, -1]])
        return mesh

    def cross_out(self, axes: Axes, rows: Array) -> None:
        if len(rows):
            x, y = (self.table.settings[name][rows] for name in (self.across, self.up))
            axes.plot(x, y, "x", color="grey", ms=5 * style.shrinking(), label="flagged")

    def boundary_label(self, curves: Table, row: int, along_line: str) -> str:
        """It names the settings in which the search is unlike the plane."""
        ours, first = self.table.settings, curves.results[0]
        names = [
            name
            for name, values in curves.settings.items()
            if name not in (along_line, "level", *self.others)
            and (set(ours[name]) != {values[row]} if name in ours else name in curves.varied())
        ]
        crossed = f"{subject_of(first)} = {number_text(curves.settings['level'][row])}"
        return ", ".join(filter(None, (crossed, curves.label(row, names))))

    def draw_boundaries(self, axes: Axes, panel: Array) -> None:
        """Those of the curves that share this panel's settings."""
        count = 0
        for curves in self.boundaries:
            is_upright = question_of(curves.results[0])[0] == self.up
            other = self.across if is_upright else self.up
            if other not in curves.settings:
                continue
            crossing, error = curves["crossing"], curves["crossing_error"]
            here = np.ones(len(curves.rows), dtype=bool)
            for name in set(self.others) & set(curves.settings):
                here &= curves.settings[name] == self.table.settings[name][panel[0]]
            for line in curves.along(other, curves.parting(other, *self.others)).values():
                rows = line[here[line]]
                if np.isfinite(crossing[rows]).any():
                    pair = curves.settings[other][rows], crossing[rows]
                    look = style.points(count, "black", 5.5) | {
                        "mec": "white",
                        "mew": 0.5,
                        "capsize": 0,
                    }
                    look["yerr" if is_upright else "xerr"] = style.bars(error[rows])
                    look["ls"] = BOUNDARY_LINES[count % len(BOUNDARY_LINES)]
                    look["label"] = self.boundary_label(curves, rows[0], other)
                    axes.errorbar(*(pair if is_upright else pair[::-1]), gid="boundary", **look)
                count += 1

    def boundary_warnings(self) -> list[str]:
        return [line for curves in self.boundaries for line in unanswered_warnings(curves)]

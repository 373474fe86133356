"""A measured number as a heat map over μ and another setting, with the lines of μ*."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from .. import layout, style
from ..measures import Measure
from ..result import Array, PlotError
from ..table import Files, Species, Table
from ..where import Where
from .curves import mark_no_pattern
from .fine import TheoryLines
from .phase import HOPF


def cell_edges(centres: Array) -> Array:
    if style.is_geometric(centres):
        return np.asarray(np.exp(style.edges(np.log(centres))))
    return np.asarray(np.maximum(style.edges(centres), 0))


def draw_curves(axes: Axes, lines: TheoryLines, rows: Array) -> None:
    curves, (x, theories) = lines.curves, lines.through(rows)
    for name, line, label in (
        ("mu_star_theory", "--", f"μ*, {style.LINEAR}"),
        ("mu_star_finite", "-", f"μ*, {style.FINITE}"),
        ("mu_hopf", ":", HOPF),
    ):
        if ((y := theories[name]) > axes.get_ylim()[0]).any():
            axes.plot(x, y, line, color="black", linewidth=1, label=label)
    if np.isfinite(y := curves["mu_star"][rows]).any():
        x, error = curves.settings[lines.axis][rows], curves["mu_star_error"][rows]
        axes.errorbar(x, y, style.bars(error), label="μ*, simulated", **style.points(0, "black"))
    mark_no_pattern(
        axes, [curves.settings[lines.axis][rows[curves.never_cross()[rows]]]], ["black"]
    )


def plot_grid(
    files: Files,
    measure: str | None = None,
    against: str | None = None,
    species: Species = None,
    *,
    where: Where = None,
) -> list[Axes]:
    """A measure as a heat map over μ and one more setting, with a panel for each of the rest."""
    table = Table(files, where=where)
    curves = table.curves()
    axis = curves.choose_axis(against, "zeta")
    searched = any(result.searched for result in table.results)
    if not {"mu", axis} <= set(table.varied()) or searched:
        raise PlotError("a grid needs a run that sweeps mu and another setting")
    found, groups = Measure(table, measure, species), table.series(axis, "mu")
    if len(found.species) > 1:
        raise PlotError(f"a grid shows {found.name} of one species; choose it with --species")
    values = found.value(whose := found.species[0])
    known = values[np.isfinite(values)]
    reach = float(np.abs(known).max())
    low, high = (-reach, reach) if found.signed else (known.min(), known.max())
    columns = min(3, len(groups))
    lines = -(-len(groups) // columns)
    figure, band = layout.figure_with_legend(2.2 + 4.6 * columns, 1.2 + 4.2 * lines)
    panels = layout.add_panels(figure, lines, columns, [])[0]
    while len(panels) > len(groups):
        panels.pop().remove()
    theories = TheoryLines(curves, axis)
    for axes, (title, rows), along in zip(panels, groups.items(), curves.series(axis).values()):
        x, column = np.unique(table.settings[axis][rows], return_inverse=True)
        mu, line = np.unique(table.settings["mu"][rows], return_inverse=True)
        grid = np.full((len(mu), len(x)), np.nan)
        grid[line, column] = values[rows]
        across, up = cell_edges(x), cell_edges(mu)
        look = {"cmap": "RdBu" if found.signed else "viridis", "vmin": low, "vmax": high}
        mesh = axes.pcolormesh(across, up, grid, **look)
        if (flagged := found.flagged[rows]).any():
            axes.plot(x[column][flagged], mu[line][flagged], "x", color="grey", label="flagged")
        draw_curves(axes, theories, along)
        style.span_setting(axes, axis, x, table.vocabulary)
        axes.set_yscale("log" if style.is_geometric(mu) else "linear")
        axes.set(
            xlim=across[[0, -1]],
            ylim=up[[0, -1]],
            ylabel=table.vocabulary.axis_name("mu"),
            title=title,
        )
        if not np.isfinite(grid).any():
            axes.clear()
            axes.set_title(title)
            layout.explain(axes, f"no point here has a value of {found.name}")
    figure.colorbar(mesh, ax=panels, label=found.label + (f": {whose}" if whose else ""))
    layout.add_legend_below(band, panels)
    title = ", ".join([table.common(with_crossing=True), *found.terms])
    layout.finish(panels, title, table.warnings_on(found.name, "mu_star"))
    return panels

"""A measured number as a heat map over two settings."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from . import layout
from .measures import Measure
from .plane import Plane
from .result import PlotError
from .table import Files, Species
from .where import Where


def plot_grid(
    files: Files,
    measure: str | None = None,
    against: str | None = None,
    species: Species = None,
    *,
    up: str | None = None,
    where: Where = None,
) -> list[Axes]:
    """A measure as a heat map over two settings, with a panel for each value of the rest."""
    plane = Plane(files, against, up, where)
    table, found = plane.table, Measure(plane.table, measure, species)
    if len(found.species) > 1:
        raise PlotError(f"a grid shows {found.name} of one species; choose it with --species")
    values = found.value(whose := found.species[0])
    known = values[np.isfinite(values)]
    reach = float(np.abs(known).max())
    low, high = (-reach, reach) if found.signed else (known.min(), known.max())
    lines, columns = plane.shape
    figure, band = layout.figure_with_legend(2.2 + 4.6 * columns, 1.2 + 4.2 * lines)
    panels, datasets = plane.add_panels(figure), [found.name]
    draw_own_lines = table.vocabulary.lines_over(plane)
    if draw_own_lines and table.vocabulary.crossing:
        datasets.append(table.vocabulary.crossing)
    for axes, (title, rows) in zip(panels, plane.panels.items()):
        axes.set_title(title)
        if not np.isfinite(values[rows]).any():
            words = (f"no point here has a value of {found.name}", found.reasons(whose, rows))
            layout.explain(axes, ": ".join(filter(None, words)))
            continue
        colours = "RdBu" if found.signed else "viridis"
        mesh = plane.fill(axes, rows, values, cmap=colours, vmin=low, vmax=high)
        plane.cross_out(axes, rows[found.flagged[rows]])
        if draw_own_lines:
            draw_own_lines(axes, rows)
        plane.draw_boundaries(axes, rows)
    figure.colorbar(mesh, ax=panels, label=found.label + (f": {whose}" if whose else ""))
    found.add_reasons(panels[0])
    layout.add_legend_below(band, panels)
    title = ", ".join([table.common(with_crossing=bool(draw_own_lines)), *found.terms])
    layout.finish(panels, title, table.warnings_on(*datasets) + plane.boundary_warnings())
    return panels

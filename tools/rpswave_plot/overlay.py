"""The spectra of several points in one panel."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from . import layout, style
from .cuts import Cuts, finish_cuts, shown_frequencies, why_no_spectrum
from .result import NothingToDraw
from .table import Files, Table

MOST_POINTS = 6


def chosen_rows(table: Table, points: Sequence[int] | None) -> list[int]:
    if points is None:
        order = np.concatenate(list(table.groups(table.varied()).values()))
        # In a long sweep, only a few points may have been simulated or have a theory.
        filled = table["realisations"] > 0
        if not filled.any():
            filled = (table["theory_status"] == 0) | (table["theory_structure_status"] == 0)
        order = order[filled[order]] if filled.any() else order
        return list(order[np.unique(np.linspace(0, len(order) - 1, MOST_POINTS).astype(int))])
    for result in table.results:
        for point in points:
            result.at("capacity", point)  # refuses a point that it lacks
    return [row for row, (_, point) in enumerate(table.rows) if point in points]


def plot_spectra(
    files: Files, points: Sequence[int] | None = None, axes: Axes | None = None
) -> Axes:
    """The spectra at k = 0 of these points of each file; by default of up to six, evenly spread."""
    table = Table(files)
    rows = chosen_rows(table, points)
    chosen = {row: Cuts(*table.rows[row]) for row in rows}
    chosen = {row: cuts for row, cuts in chosen.items() if cuts.spectra()}
    if not chosen:
        raise NothingToDraw(why_no_spectrum(*table.rows[rows[0]]))
    given, axes = axes, style.own_axes(axes, 7, 4.6)
    top = max(cuts.omega[shown_frequencies(cuts.spectra()) - 1] for cuts in chosen.values())
    for (row, cuts), colour in zip(chosen.items(), style.colours(len(chosen))):
        shown = range(int(np.sum(cuts.omega <= top)))
        cuts.draw(
            axes,
            0,
            shown,
            colour,
            table.label(row, table.varied() or table.results[0].swept[:2][-1:]),
        )
    finish_cuts(axes, [name for cuts in chosen.values() for name in cuts.theories])
    shared = table.results[0].species_share_spectrum
    axes.set_ylabel("power P(0, ω)" + ("" if shared else ", mean over species"))
    style.add_legend(axes, "best")
    warnings = table.warnings_on("power", rows=list(chosen))
    return layout.finish_panel(axes, table.common(), warnings, given)

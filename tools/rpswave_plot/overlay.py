"""The spectra of several points in one panel."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from . import layout, legend, style
from .cuts import Cuts, finish_cuts, shown_frequencies, why_no_spectrum
from .key import Key, Labels
from .result import NothingToDraw
from .table import Files, Table
from .where import Where

MOST_POINTS = 6


def some_rows(table: Table) -> list[int]:
    """A few, evenly spread."""
    order = np.concatenate(list(table.groups(table.varied()).values()))
    # In a long sweep, only a few points may have been simulated or have a theory.
    filled = table["realisations"] > 0
    if not filled.any():
        filled = (table["theory_status"] == 0) | (table["theory_structure_status"] == 0)
    order = order[filled[order]] if filled.any() else order
    return list(order[np.unique(np.linspace(0, len(order) - 1, MOST_POINTS).astype(int))])


def plot_spectra(
    files: Files,
    points: Sequence[int] | None = None,
    axes: Axes | None = None,
    *,
    where: Where = None,
    colour: str | None = None,
    marker: str | None = None,
    labels: Labels = None,
) -> Axes:
    """The spectra at k = 0 of these points of each file; by default of up to six, evenly spread."""
    table = Table(files, where=where, points=points)
    rows = list(range(len(table.rows))) if points else some_rows(table)
    chosen = {row: Cuts(*table.rows[row]) for row in rows}
    chosen = {row: cuts for row, cuts in chosen.items() if cuts.spectra()}
    if not chosen:
        raise NothingToDraw(why_no_spectrum(*table.rows[rows[0]]))
    key = Key(table, [np.array([row]) for row in chosen], None, colour, marker, labels)
    given, axes = axes, style.own_axes(axes, 7, 4.6)
    top = max(cuts.omega[shown_frequencies(cuts.spectra()) - 1] for cuts in chosen.values())
    for line, cuts in enumerate(chosen.values()):
        shown = range(int(np.sum(cuts.omega <= top)))
        label = key.labels[line] or ("simulated" if cuts.count else "")
        shape, marks = key.points(line)["fmt"], key.marks(line, len(shown))
        cuts.draw(axes, 0, shown, key.colours[line], label, None, shape, marks)
    finish_cuts(axes, [name for cuts in chosen.values() for name in cuts.theories])
    shared = table.results[0].species_share_spectrum
    axes.set_ylabel("power P(0, ω)" + ("" if shared else ", mean over species"))
    warnings = table.warnings_on("power", rows=list(chosen))
    result, point = table.rows[next(iter(chosen))]
    layout.finish_panel(
        axes, table.common() if len(chosen) > 1 else result.title(point), warnings, given
    )
    key.add_legend(legend.Room([axes], given), any(cuts.noisy for cuts in chosen.values()))
    return axes

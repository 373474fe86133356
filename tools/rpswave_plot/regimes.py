"""The plane of two settings, coloured by what the model does there."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.patches import Patch

from . import layout, legend, style
from .caveats import status_labels
from .plane import Plane
from .result import Array, NothingToDraw, PlotError, Result
from .table import Files, Species, Table, chosen_species
from .where import Where

# The first four are counted as 1 for cycles plus 2 for patterns. Noise-driven regimes are pale,
# and the instabilities that they lead to are strong shades of the same hues.
COLOURS = {
    "uniform": "#E4E4E4",
    "noise-driven cycles": "#A6D4F2",
    "noise-driven patterns": "#F7CE7A",
    "both": "#7CC7A6",
    "Turing-unstable": "#D55E00",
    "oscillating": "#2B7FBF",
    "extinct": "#6B6B6B",
    "undecided": "#FFFFFF",
}
NAMES = list(COLOURS)
STATUSES = ("theory_status", "theory_structure_status")
# A contrast counts if it is over 1 by so many errors, or in theory by this share.
CLEAR_ERRORS, CLEAR_IN_THEORY = 3, 0.01
# What each contrast shows, and the observable that measures it.
CONTRASTS = {
    "temporal_contrast": ("cycles", "spectrum"),
    "spatial_contrast": ("patterns", "structure"),
}


class Verdict(NamedTuple):
    """At each point, whether a contrast counts in some species, and whether any has a value."""

    counts: Array
    is_known: Array


def verdict_of(table: Table, contrast: str, species: list[str]) -> Verdict:
    is_theory = np.array([result.is_theory for result, _ in table.rows])
    excess = np.array(
        [
            np.where(
                is_theory,
                table.column(f"theory_{contrast}", one) - CLEAR_IN_THEORY,
                table.column(contrast, one) - CLEAR_ERRORS * table.column(f"{contrast}_error", one),
            )
            for one in species
        ]
    )
    return Verdict((excess > 1).any(axis=0), np.isfinite(excess).any(axis=0))


def mean_field_of(result: Result) -> Array:
    """The label of each point's status."""
    if (status := next((name for name in STATUSES if name in result), None)) is None:
        raise NothingToDraw(
            f"'{result.name}' does not say where the mean field is stable; "
            "ask run or theory for --observables spectrum,structure"
        )
    return status_labels(result, status)


def regimes_of(table: Table, species: list[str]) -> tuple[Array, list[str]]:
    """Each point's place in NAMES, and the contrasts that no point has."""
    statuses = table.joined(list(map(mean_field_of, table.results)))
    verdicts = {name: verdict_of(table, name, species) for name in CONTRASTS}
    known = [verdict.is_known for verdict in verdicts.values() if verdict.is_known.any()]
    stable = statuses == "holds"
    if stable.any() and not known:
        raise NothingToDraw(
            table.why_missing("either contrast")
            + "; regimes needs a run or a theory with --observables spectrum,structure"
        )
    cycles, patterns = (verdict.counts for verdict in verdicts.values())
    named = [NAMES.index(table.vocabulary.regimes.get(label, "undecided")) for label in statuses]
    regimes = np.where(stable & np.all(known, axis=0), cycles + 2 * patterns, named)
    lacking = [name for name, verdict in verdicts.items() if not verdict.is_known.any()]
    return regimes, lacking if stable.any() else []


def lack_text(table: Table, contrast: str) -> str:
    shows, observable = CONTRASTS[contrast]
    is_stored = contrast in table or all(result.is_theory for result in table.results)
    cause = "has no value" if is_stored else f"was not measured (add the observable {observable})"
    return f"{contrast} {cause}, so noise-driven {shows} cannot show"


def legend_entries(regimes: Array, lacking: list[str]) -> legend.Entries:
    """The regimes that there are. With one contrast, nothing can be called uniform."""
    words = dict(zip(NAMES, NAMES))
    if lacking:
        (seen,) = (shows for name, (shows, _) in CONTRASTS.items() if name not in lacking)
        words["uniform"] = f"no {seen}"
    if not {1, 2} <= set(regimes):
        words["both"] = "noise-driven cycles and patterns"
    return [
        (Patch(facecolor=COLOURS[NAMES[n]], edgecolor="grey", linewidth=0.4), words[NAMES[n]])
        for n in np.unique(regimes)
    ]


def plot_regimes(
    files: Files,
    against: str | None = None,
    up: str | None = None,
    species: Species = None,
    axes: Axes | None = None,
    *,
    where: Where = None,
) -> Axes | list[Axes]:
    """From theory or simulation, with the boundaries of any files of `find` among the files.

    A pattern counts if any of the species has it.
    """
    plane = Plane(files, against, up, where)
    table, chosen = plane.table, chosen_species(species, plane.table.species)
    regimes, lacking = regimes_of(table, chosen)
    lines, columns = plane.shape
    if axes is None:
        panels = plane.add_panels(style.new_figure(1.7 + 4.3 * columns, 1.4 + 3.8 * lines))
    elif len(plane.panels) == 1:
        panels = [style.checked_axes(axes)]
    else:
        raise PlotError(f"your axes hold one of {len(plane.panels)} planes; choose it with where")
    flagged = np.any([table.flagged_for(name) for name in CONTRASTS], axis=0)
    flagged &= regimes <= NAMES.index("both")  # the others rest on no measurement
    look = {"cmap": ListedColormap(list(COLOURS.values())), "vmin": -0.5, "vmax": len(NAMES) - 0.5}
    for panel, (title, rows) in zip(panels, plane.panels.items()):
        plane.fill(panel, rows, regimes, **look)
        plane.cross_out(panel, rows[flagged[rows]])
        plane.draw_boundaries(panel, rows)
        panel.set_title(title)
    source = "Theory" if all(result.is_theory for result in table.results) else "Simulation"
    whose = "" if species is None else f" of {' or '.join(chosen)}"
    title = f"{source}{whose}: {table.common()}"
    measured = list(np.flatnonzero(regimes <= NAMES.index("both")))
    notes = [lack_text(table, name) for name in lacking]
    notes += table.warnings_on(*CONTRASTS, rows=measured) + plane.boundary_warnings()
    if len(panels) > 1:
        layout.finish(panels, title, notes)
    else:
        layout.finish_panel(panels[0], title, notes, axes)
    entries = legend_entries(regimes, lacking)
    entries += [(handle, text) for text, handle in style.legend_entries(panels).items()]
    # The legend hangs under the last row.
    room = legend.Room(panels[(lines - 1) * columns :], axes, neighbours=True)
    room.take(entries, at_any_cost=True)
    return panels if len(panels) > 1 else panels[0]

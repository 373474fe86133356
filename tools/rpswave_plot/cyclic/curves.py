"""What the figures of μ* share: the curves, their points and their warnings."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from .. import style
from ..foot import Foot
from ..key import Key
from ..result import Array, NothingToDraw
from ..table import Files, Table
from ..where import Where
from .vocabulary import CyclicVocabulary


def curves_of(files: Files, where: Where) -> Table:
    """Some must have an answer, by simulation or by theory."""
    table = Table(files, "curve", where)
    if found := next((result for result in table.results if result.is_find), None):
        raise NothingToDraw(f"'{found.name}' is from find, and has no μ*; use --kind crossing")
    edges = ("mu_star", "mu_star_lower", "mu_star_theory")
    if not any(np.isfinite(table[name]).any() for name in edges) and not table.never_cross().any():
        if all(result.is_theory for result in table.results):
            raise NothingToDraw("by this criterion, theory has no μ* on any of these curves")
        raise NothingToDraw(table.why_missing("mu_star"))
    return table


def warnings_of(table: Table) -> list[str]:
    """A μ* that was found rests on no flagged point, and nor does the answer that there is none."""
    unanswered = np.flatnonzero(~np.isfinite(table["mu_star"]) & ~table.never_cross())
    return table.warnings_on("mu_star", rows=list(unanswered))


def draw_simulated(axes: Axes, table: Table, x: Array, lines: Sequence[Array], key: Key) -> None:
    mu_star, error = table["mu_star"], table["mu_star_error"]
    for line, rows in enumerate(lines):
        if np.isfinite(mu_star[rows]).any():
            look = {"label": key.labels[line] or "simulated", **key.points(line)}
            axes.errorbar(x[rows], mu_star[rows], style.bars(error[rows]), **look)


def mark_no_pattern(axes: Axes, places: Sequence[Array], colours: Sequence[object]) -> Foot:
    foot = Foot(axes)
    foot.mark(places, colours, "x", CyclicVocabulary.never_crosses[1])
    return foot

"""The lines of μ* over a heat map."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes

from .. import style
from ..plane import Plane
from ..result import Array
from .curves import mark_no_pattern
from .fine import TheoryLines
from .phase import HOPF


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


def lines_of_mu_star(plane: Plane) -> Callable[[Axes, Array], None] | None:
    """What draws them over a panel's rows, if μ is upwards and the files have curves."""
    table = plane.table
    if plane.up != "mu" or not all("curve" in result for result in table.results):
        return None
    curves = table.curves()
    if plane.across not in curves.settings:
        return None
    theories, order = TheoryLines(curves, plane.across), np.argsort(curves.settings[plane.across])

    def draw(axes: Axes, rows: Array) -> None:
        here = np.ones(len(curves.rows), dtype=bool)
        for name in set(plane.others) & set(curves.settings):
            here &= curves.settings[name] == table.settings[name][rows[0]]
        draw_curves(axes, theories, order[here[order]])

    return draw

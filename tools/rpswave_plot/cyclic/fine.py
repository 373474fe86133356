"""The theories' μ* between the simulated values of a setting, which rpswave is asked for."""

from __future__ import annotations

import tempfile
import warnings
from pathlib import Path

import numpy as np

from .. import style
from ..result import Array, Result
from ..table import Table
from .program import ProgramError, output_of, program

RATES = ("beta", "sigma", "zeta", "delta", "exchange")
THEORIES = ("mu_hopf", "mu_star_theory", "mu_star_finite")
STEPS = 48
MOST_CURVES = 4000


def theory_along(result: Result, axis: str, values: Array) -> dict[str, Array] | None:
    """The curves of this file with other values of one rate; None if rpswave cannot tell."""
    others = len(result["curve"]) // len(np.unique(result["curve_" + axis]))
    if program() is None or others * len(values) > MOST_CURVES:
        return None
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "theory.h5"
        command = ["theory", str(Path(result.name).absolute()), "-o", str(output)]
        # At μ = 0 there is no spectrum to work out, and μ* is the same.
        command += [f"--{axis}={values.tolist()}", "--mu=0", "--samples=2", "--shard=none"]
        try:
            output_of(*command)
        except ProgramError as failure:
            message = "straight lines join the theory's stored values, as `rpswave theory` failed"
            warnings.warn(f"{message}: {failure}", stacklevel=2)
            return None
        theory = Result(output)
        with theory.file:
            columns = {name: theory["curve_" + name] for name in (*RATES, "capacity")}
            return columns | {name: theory[name] for name in THEORIES}


class TheoryLines:
    """Falls back on the values that the files hold, which are then joined by straight lines."""

    def __init__(self, curves: Table, axis: str) -> None:
        self.curves, self.axis = curves, axis
        known = np.unique(curves.settings[axis])
        spread = np.geomspace if style.is_geometric(known) else np.linspace
        self.values = np.unique(np.append(spread(known[0], known[-1], STEPS + 1)[1:-1], known))
        self.asked: dict[str, dict[str, Array] | None] = {}

    def through(self, rows: Array) -> tuple[Array, dict[str, Array]]:
        """The setting's values and each theory, along the line through these curves."""
        curves, x = self.curves, self.curves.settings[self.axis][rows]
        stored = x, {name: curves[name][rows] for name in THEORIES}
        varied = [name for name in curves.varied() if len(set(curves.settings[name][rows])) > 1]
        if self.axis not in RATES or varied != [self.axis] or len(x) > STEPS / 2:
            return stored
        result = curves.rows[rows[0]][0]
        if result.name not in self.asked:
            self.asked[result.name] = theory_along(result, self.axis, self.values)
        if (fine := self.asked[result.name]) is None:
            return stored
        chosen = (fine[self.axis] >= x.min()) & (fine[self.axis] <= x.max())
        for name in {*RATES, "capacity"} - {self.axis}:
            chosen &= fine[name] == curves.settings[name][rows[0]]
        if not chosen.any():
            return stored
        return fine[self.axis][chosen], {name: fine[name][chosen] for name in THEORIES}

"""Seeded random rates to search along, and the master equation at each of their values."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from random import Random

from .chain import Chain
from .families import between, cyclic
from .model import Lattice, Model, Start

PARAMETER = "k"


def short(value: float) -> float:
    return float(f"{value:.3g}")


@dataclass(frozen=True)
class Axis:
    kind: str
    name: str
    low: float
    high: float
    model: Model  # as its file has it
    chain_at: Callable[[float], Chain]

    def value(self, place: float) -> float:
        """From 0 at the low end to 1 at the high one."""
        if self.kind == "decades":
            return float(self.low * (self.high / self.low) ** place)
        return self.low + (self.high - self.low) * place


def with_rate(model: Model, which: int | str, rate: float, formula: str = "") -> Model:
    """It is a setting of the built-in model, and the index of a reaction in any other."""
    if isinstance(which, str):
        return cyclic(**{**model.built_in, which: rate})
    reactions = list(model.reactions)
    reactions[which] = replace(reactions[which], rate=rate, formula=formula)
    return replace(model, reactions=tuple(reactions))


def draw_axis(pick: Random, model: Model, lattice: Lattice, start: Start) -> Axis:
    """The rate stays above 0, so that the states and their traps are the same all along."""
    rates: dict[int | str, float] = {i: each.rate for i, each in enumerate(model.reactions)}
    kinds = ["plain", "decades", "through 0", "negative", "inverse"]
    if model.built_in:
        # The start of the built-in model moves with its other rates.
        rates = {name: model.built_in[name] for name in ("zeta", "mu", "delta", "exchange")}
        kinds = kinds[:2]
    which = pick.choice([key for key, rate in rates.items() if rate > 0])
    usual, kind = rates[which], pick.choice(kinds)
    least, most = usual / between(pick, 1.5, 5), usual * between(pick, 1.5, 4)
    if kind == "decades":
        least, most = usual / between(pick, 10, 100), usual * between(pick, 3.5, 8)
    offset = {"through 0": usual, "negative": short(1.5 * most)}.get(kind, 0)
    low, high = short(least - offset), short(most - offset)
    formula = f"{offset!r} + {PARAMETER}" if offset else PARAMETER
    if kind == "inverse":
        low, high, formula = short(1 / most), short(1 / least), f"1 / {PARAMETER}"

    # The jumps are linear in any one rate.
    once, twice = (Chain(with_rate(model, which, n * usual), lattice, start) for n in (1, 2))
    of_rate = twice.jumps - once.jumps

    def chain_at(value: float) -> Chain:
        rate = 1 / value if kind == "inverse" else offset + value
        return once.with_jumps(once.jumps + (rate / usual - 1) * of_rate)

    name = which if isinstance(which, str) else PARAMETER
    return Axis(kind, name, low, high, with_rate(model, which, usual, formula), chain_at)

"""Seeded random settings: careful ones, and the same with a mistake or two."""

from __future__ import annotations

import math
import random
from dataclasses import dataclass

from .master_equation import Ring

MISTAKES = ("mu = 0", "N = 1", "interval", "burn-in", "samples", "wide grid", "few", "start")
# Too large for the master equation, and so large that the theory to order 1/N is exact enough.
LARGE = 2500
SMALL_CAPACITIES = {1: (8, 13), 2: (4, 6), 3: (3, 3)}


@dataclass
class Case:
    """All rates are `unit` times those of the ring, and all times are divided by it."""

    command: str
    ring: Ring
    unit: float
    settings: dict[str, float | str]
    mistakes: list[str]

    def words(self) -> list[str]:
        ring, unit = self.ring, self.unit
        rates = {"beta": 1, "sigma": ring.sigma, "zeta": ring.zeta, "delta": ring.hop}
        settings = {name: f"{rate * unit:.12g}" for name, rate in rates.items()}
        sizes = {"capacity": ring.capacity, "cells": ring.cells}
        given = {**settings, **sizes, **self.settings}
        return [self.command, *(f"--{key}={value}" for key, value in given.items())]


def log_uniform(pick: random.Random, low: float, high: float) -> float:
    return float(f"{math.exp(pick.uniform(math.log(low), math.log(high))):.2g}")


def draw_grid(pick: random.Random, mistakes: list[str]) -> list[float]:
    """Evenly spaced or not, and perhaps with near twins."""
    first = 0 if "mu = 0" in mistakes else pick.uniform(0.01, 0.05)
    count = pick.randint(2, 5) if "wide grid" in mistakes else pick.randint(18, 28)
    step = (0.8 - first) / (count - 1)
    jitter = pick.choice([0, 0.5]) * step
    values = [first] + [first + i * step + pick.uniform(-jitter, jitter) for i in range(1, count)]
    values += [mu + 0.001 for mu in values if jitter and pick.random() < 0.3]
    return sorted({round(mu, 4) for mu in values})


def draw_case(seed: int) -> Case:
    pick = random.Random(seed)
    mistakes = pick.sample(MISTAKES, pick.choice([0, 0, 0, 1, 1, 2]))
    small = pick.random() < 0.7
    cells = 1 if "N = 1" in mistakes else pick.choice([1, 1, 2, 2, 3])
    criterion = pick.choice(["peak", "quality", "length"][: 2 if cells == 1 else 3])
    ring = Ring(
        sigma=round(pick.uniform(0.5, 1.5), 2),
        zeta=round(pick.uniform(0.3, 1.5), 2),
        hop=log_uniform(pick, 0.5, 4),
        capacity=1
        if "N = 1" in mistakes
        else pick.randint(*SMALL_CAPACITIES[cells])
        if small
        else LARGE,
        cells=cells,
    )
    # Thresholds that put μ* well above the Hopf line, where the modes live for a few units of time.
    threshold = 0.3 if small else pick.uniform(0.7, 1.2)
    if criterion == "length":
        threshold = math.sqrt(ring.hop) * pick.uniform(0.5, 0.7)

    # A careful user samples the fastest rate that the criterion rests on, however finely.
    fastest = 2 + (2 * ring.hop if criterion == "length" else ring.hop / 2 if cells > 1 else 0)
    unit = log_uniform(pick, 0.01, 10)
    interval = min(log_uniform(pick, 0.02, 2), float(f"{1 / fastest / unit:.2g}"))
    if "interval" in mistakes:
        interval = pick.choice([1, 1.5, 2, 3, 8]) / unit
    # The finest intervals would take too many samples, so those cases get faster rates.
    unit = max(unit, float(f"{0.02 / interval:.2g}"))
    settings: dict[str, float | str] = {
        "seed": seed,
        "engine": "auto",
        "criterion": criterion,
        "threshold": round(threshold, 2),
        "interval": interval,
        "burn-in": (pick.choice([0, 1, 5]) if "burn-in" in mistakes else 40) / unit,
        "samples": max(64, round(100 / (interval * unit))),
        "trajectories": 0,
        "tolerance": pick.choice([0.003, 0.006]) * unit,
    }
    if "samples" in mistakes:
        settings["samples"] = pick.choice([8, 32, 64])
    on_grid = pick.random() < 0.4 or {"mu = 0", "wide grid", "few"} & set(mistakes)
    if on_grid:
        settings["mu"] = (
            "[" + ", ".join(f"{mu * unit:.9g}" for mu in draw_grid(pick, mistakes)) + "]"
        )
        settings["realisations"] = pick.choice([2, 3, 5, 8] if "few" in mistakes else [16, 32])
    if "start" in mistakes:
        cell = pick.choice(["1 0 0", f"{ring.capacity} 0 0", "0 0 0"])
        settings["start"] = "counts: " + " / ".join([cell] * cells)
        settings["burn-in"] = min(float(settings["burn-in"]), pick.choice([10, 20, 50]) / unit)
    return Case("run" if on_grid else "mustar", ring, unit, settings, mistakes)

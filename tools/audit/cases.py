"""Seeded random settings: careful ones, and the same with a mistake or two."""

from __future__ import annotations

import math
import random
from dataclasses import dataclass

MISTAKES = ("mu = 0", "N = 1", "interval", "burn-in", "samples", "wide grid", "few", "start")


@dataclass
class Case:
    command: str
    settings: dict[str, float | str]
    mistakes: list[str]

    def words(self) -> list[str]:
        return [self.command, *(f"--{key}={value}" for key, value in self.settings.items())]

    def number(self, key: str) -> float:
        return float(self.settings[key])

    def hopf_frequency(self) -> float:
        sigma = self.number("sigma")
        return math.sqrt(3) * (sigma + 2 * self.number("zeta")) / (3 + sigma) / 2


def draw_case(seed: int) -> Case:
    pick = random.Random(seed)
    small = pick.random() < 0.5
    criterion = pick.choice(["peak", "quality"] if small else ["peak", "quality", "length"])
    settings: dict[str, float | str] = {
        "seed": seed,
        "engine": "auto",
        "sigma": round(pick.uniform(0.5, 1.5), 2),
        "zeta": round(pick.uniform(0.3, 1.5), 2),
        "capacity": pick.randint(8, 13) if small else 2500,
        "cells": 2 if criterion == "length" else 1,
        "criterion": criterion,
        "threshold": 0.4 if small else round(pick.uniform(0.7, 1.2), 2),
        "interval": pick.choice([0.25, 0.5]),
        "burn-in": 40,
        # `length` ends near the Hopf line, where a careful record is longer.
        "samples": 1024 if criterion == "length" else 256,
        "trajectories": 0,
        "tolerance": pick.choice([0.003, 0.006]),
    }
    mistakes = pick.sample(MISTAKES, pick.choice([0, 0, 1, 1, 2]))
    on_grid = pick.random() < 0.4 or {"mu = 0", "wide grid", "few"} & set(mistakes)
    if on_grid:
        first = 0 if "mu = 0" in mistakes else round(pick.uniform(0.01, 0.05), 3)
        settings["mu"] = f"linspace({first},0.7,{pick.randint(2, 5)})"
        if "wide grid" not in mistakes:
            settings["mu"] = f"linspace({first},0.7,{pick.randint(18, 28)})"
        settings["realisations"] = pick.choice([2, 3, 5, 8] if "few" in mistakes else [16, 32])
    if "N = 1" in mistakes:
        settings.update(capacity=1, cells=1)
    if "interval" in mistakes:
        settings["interval"] = pick.choice([1.5, 3, 8])
    if "burn-in" in mistakes:
        settings["burn-in"] = pick.choice([0, 1, 5])
    if "samples" in mistakes:
        settings["samples"] = pick.choice([8, 32, 64])
    if "start" in mistakes:
        cell = pick.choice(["1 0 0", f"{settings['capacity']} 0 0", "0 0 0"])
        settings["start"] = "counts: " + " / ".join([cell] * int(settings["cells"]))
        settings["burn-in"] = min(float(settings["burn-in"]), pick.choice([10, 20, 50]))
    return Case("run" if on_grid else "mustar", settings, mistakes)

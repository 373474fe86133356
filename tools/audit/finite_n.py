"""The finite-N theory against the simulation: on the paper's cases, and on random ones."""

from __future__ import annotations

import math
import os
import random
import subprocess
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import count, islice
from pathlib import Path

import h5py
import numpy as np
from benchmark.measuring import PROGRAM, on_ranks, print_header, print_row, result_of

CORES = len(os.sched_getaffinity(0))
TITLES = ("Variance", "Peak band", "Damping", "Frequency")
MEASURED = ("mean_variance", "peak_power", "damping", "frequency")
LINEAR = ("theory_variance", "theory_peak_power", "theory_damping", "theory_frequency")
FINITE = ("variance_finite_sampled", "peak_power_finite", "damping_finite", "frequency_finite")

STATED_ACCURACY = (0.06, 0.16, 0.17, 0.07)
PAPER_ACCURACY = {5: (0.04, 0.16, 0.17, 0.07), 7: (0.03, 0.07, 0.05, 0.01)}

# Fig. 5's mean power from a separate exact simulator, by shell and band of ω.
BANDS = ((0.05, 0.3), (0.38, 0.46), (0.46, 0.49), (1, 3))
REFERENCE_POWER = {0: (1.66, 59.57, 1520, 0.1332), 4: (1.744, 12.28, 18.39, 0.1471)}


def ratios(file: h5py.File, theory: tuple[str, ...], suffix: str = "") -> list[float]:
    return [file[ours + suffix][0] / file[its][0] for ours, its in zip(MEASURED, theory)]


def worst_band(file: h5py.File) -> float:
    omega, theory = file["omega"][()], file["theory_finite_sampled"][0]
    return max(
        float(abs(power / theory[shell, (omega >= low) & (omega < high)].mean() - 1))
        for shell, powers in REFERENCE_POWER.items()
        for (low, high), power in zip(BANDS, powers)
    )


def check_paper(figure: int) -> bool:
    path = Path(f"results/paper/fig{figure}.h5")
    path.parent.mkdir(parents=True, exist_ok=True)
    words = [PROGRAM, "run", f"configs/fig{figure}.ini", "-o", str(path)]
    subprocess.run([*on_ranks(CORES), *words], check=True, capture_output=True)
    with h5py.File(path) as file:
        finite = ratios(file, FINITE)
        cells = zip(ratios(file, LINEAR), finite, ratios(file, FINITE, "_error"))
        print_row(f"Fig. {figure}", *(f"{a:.3f} → {b:.3f} ± {e:.3f}" for a, b, e in cells))
        band = worst_band(file) if figure == 5 else 0
    if band:
        print(f"Its worst band is {band:.1%} from the reference.", file=sys.stderr)
    return band < 0.1 and all(abs(r - 1) < most for r, most in zip(finite, PAPER_ACCURACY[figure]))


def draw_flags(seed: int) -> list[str]:
    pick = random.Random(seed)

    def spread(low: float, high: float) -> float:
        return round(math.exp(pick.uniform(math.log(low), math.log(high))), 4)

    sigma, dimensions = spread(0.2, 4), pick.choice([1, 1, 2])
    settings = {
        "sigma": sigma,
        "zeta": spread(0.1, 2.5),
        "mu": sigma / (3 + sigma) / 6 + spread(0.005, 0.1),
        "delta": dimensions * spread(0.05, 1),
        "exchange": pick.choice([0, dimensions * spread(0.05, 0.5)]),
        "capacity": int(spread(8, 200)),
        "dimensions": dimensions,
        "cells": pick.randint(4, 16) if dimensions == 1 else pick.randint(3, 5),
        "seed": seed,
    }
    fixed = "--interval=0.5 --burn-in=200 --engine=lanes --realisations=128 --trajectories=0"
    return [*(f"--{key}={value}" for key, value in settings.items()), *fixed.split()]


def telling_cases() -> Iterator[list[str]]:
    """Inside the rule, and with a correction of a tenth or more to the damping."""
    for flags in map(draw_flags, count()):
        with result_of([PROGRAM, "theory", *flags]) as file:
            if file["damping_finite"][0] > 1.1 * file["theory_damping"][0]:
                yield flags


def errors_of(flags: list[str]) -> list[list[float]]:
    with result_of([PROGRAM, "run", *flags]) as file:
        return [ratios(file, LINEAR), ratios(file, FINITE)]


def main(cases: int) -> bool:
    print_header("Simulation over theory: linear-noise → finite-N", *TITLES)
    passed = [check_paper(figure) for figure in PAPER_ACCURACY]
    with ThreadPoolExecutor(CORES) as pool:
        errors = np.abs(np.array(list(pool.map(errors_of, islice(telling_cases(), cases)))) - 1)
    for name, pair in (("median", np.median(errors, axis=0)), ("worst", errors.max(axis=0))):
        print_row(f"{cases} random cases, {name}", *(f"{a:.0%} → {b:.1%}" for a, b in pair.T))
    # Each limit is the worst of 100 cases, so 4 in 100 new ones may be expected to pass one.
    outside = int(np.sum(~(errors[:, 1] < STATED_ACCURACY).all(axis=1)))
    print(f"{outside} of {cases} cases are outside the verdict's accuracy.")
    return all(passed) and outside <= 0.04 * cases + 3 * math.sqrt(0.04 * cases)


if __name__ == "__main__":
    sys.exit(0 if main(int(sys.argv[1])) else "The finite-N theory is outside its stated accuracy.")

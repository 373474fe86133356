"""The answers at small and large N, and the spirals. Usage: python -m audit.study SEEDS"""

from __future__ import annotations

import csv
import io
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from benchmark.measuring import PROGRAM, print_header, print_row, result_of
from scipy import optimize

from .master_equation import Ring, SteadyState

CHEAP = "--observables modes --trajectories 0 --engine auto"
FAMILIES = {
    "`peak`, ζ = 0, 4 cells": "--zeta 0 --cells 4",
    "`peak`, ζ = 1.2, 1 cell": "--zeta 1.2 --cells 1",
    "`quality`, ζ = 0.6, 2 cells": "--criterion quality --cells 2",
}
NO_PATTERN = 7


def limit_of(family: str, seed: int) -> tuple[float, float]:
    """Its distance from linear-noise theory, which is exact there, and its error."""
    words = f"mustar {family} {CHEAP} --capacity [10,20,50,100,200,500] --tolerance 0.0005"
    sampling = f"--burn-in 40 --interval 0.5 --samples 512 --seed {seed}"
    with result_of([PROGRAM, *words.split(), *sampling.split()]) as file:
        export = [PROGRAM, "export", file.filename, "--table", "limit"]
        table = subprocess.run(export, capture_output=True, text=True, check=True).stdout
    row = next(csv.DictReader(io.StringIO(table)))
    return float(row["limit"]) - float(row["theory"]), float(row["limit_error"])


def limits_cover(seeds: int) -> bool:
    print_header("Family", "Within 2 errors", "Mean, in errors", "Largest error")
    verdicts = []
    for name, family in FAMILIES.items():
        with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
            misses, errors = np.transpose(list(pool.map(limit_of, [family] * seeds, range(seeds))))
        covered = int(np.sum(np.abs(misses) < 2 * errors))
        print_row(name, covered, f"{np.mean(misses / errors):+.2f}", f"{errors.max():.5f}")
        verdicts.append(covered >= 0.9 * seeds and errors.max() < 0.001)
    return all(verdicts)


def longest_correlation(ring: Ring) -> float:
    """Of two cells, at any μ."""

    def length(log_mu: float) -> float:
        steady = SteadyState(ring, float(np.exp(log_mu)))
        damping = steady.line(True).damping
        return float(np.sqrt((steady.line(True, 1).damping - damping) / 4 / damping))

    top = optimize.minimize_scalar(
        lambda x: -length(x), bounds=(-7, 0), method="bounded", options={"xatol": 0.02}
    )
    return float(-top.fun)


def says_no_pattern(ring: Ring, threshold: float, command: str, seed: int) -> bool:
    words = f"{command} {CHEAP} --criterion length --threshold {threshold} --cells 2 --seed {seed}"
    rates = f"--capacity {ring.capacity} --zeta {ring.zeta} --delta {ring.hop}"
    with result_of([PROGRAM, *words.split(), *rates.split()]) as file:
        return bool(file["mu_star_status"][0] == NO_PATTERN)


def no_pattern_is_right(seeds: int) -> bool:
    """A threshold just below the longest correlation length leaves a narrow window."""
    commands = ["mustar --budget 2000"] + [
        f"run --realisations 128 --mu geomspace(0.002,0.3,{count})" for count in (4, 9)
    ]
    print_header("N, ζ, δ", "Runs", "Wrongly no_pattern", "Rightly, at 1.3 times the length")
    verdicts = []
    for ring in (Ring(1, 0.6, 0.5, 3, 2), Ring(1, 0, 2, 4, 2), Ring(1, 1.8, 1, 5, 2)):
        top = longest_correlation(ring)
        runs = [(command, seed) for command in commands for seed in range(seeds)]
        wrong, right = (
            sum(says_no_pattern(ring, share * top, *run) for run in runs) for share in (0.995, 1.3)
        )
        print_row(f"{ring.capacity}, {ring.zeta}, {ring.hop}", len(runs), wrong, right)
        verdicts.append(wrong == 0 and right > 0)
    return all(verdicts)


def spirals_meet_the_mean_field() -> bool:
    words = (
        "--mu 0.02 --zeta 1.8 --delta 0.25 --exchange 0.25 --capacity 500 --cells 48 "
        "--dimensions 2 --burn-in 400 --interval 10 --samples 16 --observables spirals "
        "--realisations 8 --trajectories 8 --engine pairs"
    )
    found = []
    for command in ("run", "meanfield"):
        with result_of([PROGRAM, command, *words.split()]) as file:
            found.append(file["spiral_wavelength"][0])
            print(f"{command}: {found[-1]:.2f} ± {file['spiral_wavelength_error'][0]:.2f} cells")
    return bool(abs(found[0] / found[1] - 1) < 0.1)


if __name__ == "__main__":
    count = int(sys.argv[1])
    parts = [limits_cover(count), no_pattern_is_right(count // 25), spirals_meet_the_mean_field()]
    sys.exit(0 if all(parts) else "The audit failed.")

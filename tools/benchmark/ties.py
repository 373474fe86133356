"""How far the realisations of `bits` are tied, and whether its errors are honest all the same."""

from __future__ import annotations

import os
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from .measuring import PROGRAM, print_header, print_row, result_of

SEEDS = 200
BRIEF = "--interval=0.5 --samples=256 --burn-in=60 --trajectories=0"
QUANTITIES = ("density", "mean_variance", "damping", "frequency", "peak_power")

SCATTER_CASES = (
    "--capacity=1000 --cells=2 --mu=0.3 --realisations=64",
    "--capacity=1500 --cells=4 --mu=0.07 --realisations=150",
    "--capacity=600 --cells=2 --dimensions=2 --exchange=0.3 --mu=0.15 --realisations=128",
    "--capacity=50 --cells=4 --mu=0.25 --realisations=1024",
    "--capacity=50 --cells=8 --mu=0.06 --realisations=1100",
    "--capacity=16 --cells=3 --dimensions=2 --exchange=0.3 --mu=0.15 --realisations=1024",
)

RULE_CASES = (
    "--capacity=1000 --cells=2 --mu=0.3",
    "--capacity=200 --cells=4 --mu=0.06",
    "--capacity=50 --cells=4 --mu=0.25",
    "--capacity=50 --cells=4 --mu=0.25 --exchange=2",
    "--capacity=50 --cells=3 --dimensions=2 --mu=0.06",
    "--capacity=250 --cells=2 --dimensions=2 --mu=0.15 --exchange=2",
    "--capacity=500 --cells=1 --sigma=0.07 --zeta=2.1 --mu=0.1",
    "--capacity=500 --cells=4 --delta=0.01 --mu=0.3",
)


def measured(flags: str, seed: int) -> list[tuple[float, float]]:
    words = [PROGRAM, "run", "--engine=bits", *BRIEF.split(), *flags.split(), f"--seed={seed}"]
    with result_of(words) as file:
        return [(file[name][0].flat[0], file[f"{name}_error"][0].flat[0]) for name in QUANTITIES]


def report_scatter(pool: ThreadPoolExecutor) -> None:
    print_header(f"Scatter of {SEEDS} seeds over the error", *QUANTITIES)
    for flags in SCATTER_CASES:
        values, errors = np.array(list(pool.map(partial(measured, flags), range(SEEDS)))).T
        ratios = values.std(axis=1, ddof=1) / np.sqrt((errors**2).mean(axis=1))
        print_row(f"`{flags}`", *(f"{ratio:.2f}" for ratio in ratios))


def inflations(flags: str) -> tuple[float, float]:
    words = [PROGRAM, "run", "--engine=bits", "--realisations=51200", *BRIEF.split()]
    with result_of([*words, *flags.split()]) as file:
        rule = 1 + 170 * file["mean_variance"][0] / file["capacity"][0]
        return float(rule), float(file["inflation"][0])


def report() -> None:
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        print_header("Inflation, from 800 packs", "The rule", "Measured")
        for flags, pair in zip(RULE_CASES, pool.map(inflations, RULE_CASES)):
            print_row(f"`{flags}`", *(f"{value:.2f}" for value in pair))
        report_scatter(pool)

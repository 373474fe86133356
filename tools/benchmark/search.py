"""Whether the errors of μ* are honest, and what the search saves against a grid."""

from __future__ import annotations

import os
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from .measuring import PROGRAM, on_ranks, print_header, print_row, result_of

SEEDS = 60
CORES = len(os.sched_getaffinity(0))

# At this capacity, the finite-size shift of μ* is a fraction of these tolerances.
LARGE = "--capacity=3000 --interval=0.5 --samples=256 --burn-in=20 --trajectories=0"
CRITERIA = {
    "peak": "--cells=1 --tolerance=0.005",
    "quality": "--cells=1 --tolerance=0.002",
    "length": "--cells=2 --tolerance=0.002",
}


def pull(criterion: str, seed: int) -> float:
    """Simulated minus analytical μ*, in standard errors."""
    flags = f"{LARGE} {CRITERIA[criterion]} --criterion={criterion} --seed={seed}"
    with result_of([PROGRAM, "mustar", *flags.split()]) as file:
        return float((file["mu_star"][0] - file["mu_star_theory"][0]) / file["mu_star_error"][0])


def report_coverage() -> None:
    print_header(f"Over {SEEDS} seeds", "Within 2σ of theory", "Mean, in σ", "Scatter, in σ")
    for criterion in CRITERIA:
        with ThreadPoolExecutor(CORES) as pool:
            pulls = np.array(list(pool.map(partial(pull, criterion), range(SEEDS))))
        covered = np.sum(np.abs(pulls) < 2)
        print_row(criterion, covered, f"{pulls.mean():+.2f}", f"{pulls.std(ddof=1):.2f}")


def compare_with_grid() -> None:
    """An error falls as one over the root of the realisations, which puts both at ±0.002."""
    print_header("7 curves at N = 50", "Realisations", "RMS error", "Realisations for ±0.002")
    for name, words in (
        ("search", "mustar configs/mustar-map.ini --capacity=50"),
        ("grid", "run configs/grid.ini --realisations=400"),
    ):
        with result_of([*on_ranks(CORES), PROGRAM, *words.split()]) as file:
            spent, errors = file["mu_star_realisations"][()], file["mu_star_error"][()]
        needed = np.sum(spent * np.square(errors / 0.002))
        print_row(name, f"{spent.sum():.0f}", f"{np.sqrt(np.mean(errors**2)):.4f}", f"{needed:.0f}")


def report() -> None:
    report_coverage()
    compare_with_grid()

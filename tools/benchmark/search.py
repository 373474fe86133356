"""Whether the errors of μ* are honest, and what the refined estimator saves."""

from __future__ import annotations

import os
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from .measuring import PROGRAM, print_header, print_row, result_of

SEEDS = 100
CORES = len(os.sched_getaffinity(0))

SAMPLING = "--engine=lanes --interval=0.5 --samples=256 --burn-in=30 --trajectories=0"
CRITERIA = {"peak": "--cells=1", "quality": "--cells=1", "length": "--cells=2"}
TOLERANCES = {20: 0.001, 500: 0.0003}
EXACT = {("peak", 20): 0.2639102, ("quality", 20): 0.06911}


def mu_star(flags: str, seed: int) -> tuple[float, float]:
    with result_of([PROGRAM, "mustar", *flags.split(), f"--seed={seed}"]) as file:
        return float(file["mu_star"][0]), float(file["mu_star_error"][0])


def truth_of(criterion: str, capacity: int, flags: str) -> tuple[float, float]:
    if (criterion, capacity) in EXACT:
        return EXACT[criterion, capacity], 0
    longer = flags.replace("--samples=256", "--samples=8192")
    return mu_star(f"{longer} --tolerance={TOLERANCES[capacity] / 12}", SEEDS)


def report_coverage() -> None:
    """Against the master equation, or else a search with a twelfth of the error."""
    print_header(f"{SEEDS} seeds", "N", "Found", "Within 2 errors", "Mean, in errors", "Scatter")
    for criterion, cells in CRITERIA.items():
        for capacity, tolerance in TOLERANCES.items():
            flags = f"{SAMPLING} {cells} --criterion={criterion} --capacity={capacity}"
            search = partial(mu_star, f"{flags} --tolerance={tolerance}")
            with ThreadPoolExecutor(CORES) as pool:
                careful = pool.submit(truth_of, criterion, capacity, flags)
                values, errors = np.array(list(pool.map(search, range(SEEDS)))).T
            truth, its_error = careful.result()
            pulls = ((values - truth) / np.hypot(errors, its_error))[np.isfinite(values)]
            within = np.sum(np.abs(pulls) < 2)
            print_row(
                criterion,
                capacity,
                len(pulls),
                within,
                f"{pulls.mean():+.2f}",
                f"{pulls.std(ddof=1):.2f}",
            )


def compare_estimators() -> None:
    """The same records serve both, so the ratio of variances is that of error² × time."""
    print_header("Variance of the margin, plain over refined", "N = 10", "N = 50", "N = 1000")
    for criterion, mu in (("peak", 0.28), ("quality", 0.11), ("length", 0.08)):
        words = [PROGRAM, "run", "configs/mustar-map.ini", "--zeta=0.6", "--realisations=32"]
        words += [f"--mu={mu}", f"--criterion={criterion}"]
        errors = []
        for estimator in ("plain", "refined"):
            with result_of([*words, f"--estimator={estimator}"]) as file:
                errors.append(file["margin_error"][()])
        print_row(criterion, *(f"{gain:.3g}" for gain in (errors[0] / errors[1]) ** 2))


def report() -> None:
    compare_estimators()
    report_coverage()

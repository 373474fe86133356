from __future__ import annotations

import math
import os
import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from benchmark.measuring import PROGRAM, print_header, print_row, result_of

from .cases import LARGE, Case, draw_case
from .master_equation import mu_star_near


def truth_of(case: Case, found: float, theory: float) -> float:
    if case.ring.capacity == LARGE:
        return theory
    criterion, threshold = str(case.settings["criterion"]), float(case.settings["threshold"])
    return case.unit * mu_star_near(case.ring, found / case.unit, criterion, threshold)


def pull_of(seed: int) -> float | None:
    """Found less true μ*, in errors: None if none was found, and infinite if none exists."""
    case = draw_case(seed)
    with result_of([PROGRAM, *case.words()]) as file:
        if file["mu_star_status"][0] != 0:
            if not case.mistakes:
                print("not found: rpswave", *case.words(), file=sys.stderr, flush=True)
            return None
        found, error = file["mu_star"][0], file["mu_star_error"][0]
        theory = file["mu_star_finite"][0]
    pull = float((found - truth_of(case, found, theory)) / error)
    if not abs(pull) < 3:
        print(f"{pull:+.1f} errors: rpswave", *case.words(), file=sys.stderr, flush=True)
    return math.inf if math.isnan(pull) else pull


def main(count: int) -> bool:
    with ProcessPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        pulls = list(pool.map(pull_of, range(count)))
    print_header("Settings", "Tried", "Found", "Within 2 errors", "Largest, in errors")
    passed = True
    for name, careless in (("careful", False), ("careless", True)):
        tried = [p for seed, p in enumerate(pulls) if bool(draw_case(seed).mistakes) == careless]
        found = np.abs([pull for pull in tried if pull is not None])
        within = np.mean(found < 2)
        print_row(name, len(tried), len(found), f"{within:.1%}", f"{found.max():.1f}")
        # Three binomial errors below 95%.
        passed &= bool(within > 0.95 - 3 * math.sqrt(0.95 * 0.05 / len(found)) and found.max() < 5)
        passed &= careless or len(found) >= 0.95 * len(tried)
    return passed


if __name__ == "__main__":
    sys.exit(0 if main(int(sys.argv[1])) else "The audit failed.")

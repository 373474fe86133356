"""Whether a μ* that is `found` is right, on random settings. Usage: python -m audit COUNT"""

from __future__ import annotations

import math
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass

import numpy as np
from benchmark.measuring import PROGRAM, print_header, print_row, result_of

from .cases import LARGE, Case, draw_case
from .master_equation import mu_star_near


@dataclass
class Outcome:
    case: Case
    pull: float | None  # found less true μ*, in errors; infinite if there is no true one
    exists: bool = True


def truth_of(case: Case, guess: float, theory: float) -> float:
    if case.ring.capacity == LARGE:
        return theory
    criterion, threshold = str(case.settings["criterion"]), float(case.settings["threshold"])
    return case.unit * mu_star_near(case.ring, guess / case.unit, criterion, threshold)


def outcome_of(seed: int) -> Outcome:
    case = draw_case(seed)
    with result_of([PROGRAM, *case.words()]) as file:
        found, error, theory = (file[f"mu_star{end}"][0] for end in ("", "_error", "_finite"))
    if math.isnan(found):
        exists = bool(case.mistakes) or math.isfinite(truth_of(case, 0.2 * case.unit, theory))
        if exists and not case.mistakes:
            print("not found: rpswave", *case.words(), file=sys.stderr, flush=True)
        return Outcome(case, None, exists)
    pull = float((found - truth_of(case, found, theory)) / error)
    if not abs(pull) < 3:
        print(f"{pull:+.1f} errors: rpswave", *case.words(), file=sys.stderr, flush=True)
    return Outcome(case, math.inf if math.isnan(pull) else pull)


def passes(name: str, outcomes: list[Outcome]) -> bool:
    found = np.abs([outcome.pull for outcome in outcomes if outcome.pull is not None])
    within = np.mean(found < 2)
    print_row(name, len(outcomes), len(found), f"{within:.1%}", f"{found.max():.1f}")
    # Three binomial errors below 95%.
    covers = within > 0.95 - 3 * math.sqrt(0.95 * 0.05 / len(found)) and found.max() < 5
    return bool(covers and (name.startswith("careless") or len(found) >= 0.95 * len(outcomes)))


def main(count: int) -> bool:
    with ProcessPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        outcomes = list(pool.map(outcome_of, range(count)))
    groups: dict[str, list[Outcome]] = {}
    for outcome in outcomes:
        if outcome.exists:
            care = "careless" if outcome.case.mistakes else "careful"
            groups.setdefault(f"{care}, `{outcome.case.command}`", []).append(outcome)
    print_header("Settings", "Tried", "Found", "Within 2 errors", "Largest, in errors")
    verdicts = [passes(name, group) for name, group in sorted(groups.items())]
    absent = sum(not outcome.exists for outcome in outcomes)
    print(f"\n{absent} more careful settings have no μ*, and none was found.")
    return all(verdicts)


if __name__ == "__main__":
    sys.exit(0 if main(int(sys.argv[1])) else "The audit failed.")

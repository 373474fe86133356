"""Whether the outcomes pass, and the table that shows it."""

from __future__ import annotations

from collections import Counter

from benchmark.measuring import print_header, print_row
from scipy import stats

from .audited import NUMBERS, Number
from .running import Outcome, Reading

MOST_ERRORS = 5
WITHIN_TWO_ERRORS = 0.95
CAREFUL_WITHOUT_FLAG = 0.9
# For each end of each number's range, so that a right program fails one audit in a hundred at most.
FALSE_ALARM = 0.01 / (2 * len(NUMBERS))


def share_within_two(readings: list[Reading]) -> float:
    return sum(each.distance <= 2 for each in readings) / len(readings)


def allowed_shares(readings: list[Reading]) -> tuple[float, float]:
    """The range of the share within two errors, if the errors are right.

    At worst the n readings of a run stand or fall together. Their share then scatters as that of
    (Σn)² / Σn² independent ones, which is binomial.
    """
    by_run = Counter(each.seed for each in readings).values()
    independent = sum(by_run) ** 2 // sum(n * n for n in by_run)
    low, high = stats.binom.ppf([FALSE_ALARM, 1 - FALSE_ALARM], independent, WITHIN_TWO_ERRORS)
    return low / independent, high / independent


def readings_for(number: Number, outcomes: list[Outcome]) -> list[Reading]:
    return [each for run in outcomes for each in run.readings if each.dataset == number.dataset]


def uncertain(readings: list[Reading]) -> list[Reading]:
    """A number that is certain, such as a conserved one, says nothing of the errors' size."""
    return [each for each in readings if not (each.is_exact and each.error == 0)]


def faults_of(number: Number, outcomes: list[Outcome]) -> list[str]:
    readings = uncertain(readings_for(number, outcomes))
    if not readings:
        return []
    faults = []
    if far := sorted({each.seed for each in readings if each.distance > MOST_ERRORS}):
        faults.append(f"{number.dataset} is beyond {MOST_ERRORS} errors in the cases {far}")
    if share_within_two(readings) < allowed_shares(readings)[0]:
        faults.append(f"{number.dataset} is too seldom within 2 errors")
    # Where nothing was seen, any number's error is a floor.
    seen = [each for each in readings if each.value != 0 and not each.is_exact]
    if seen and not number.has_floor and share_within_two(seen) > allowed_shares(seen)[1]:
        faults.append(f"{number.dataset} is too often within 2 errors")
    return faults


def careful(outcomes: list[Outcome]) -> list[Outcome]:
    return [run for run in outcomes if not run.mistakes]


def faults(outcomes: list[Outcome]) -> list[str]:
    found = [f"case {run.seed} ended with status {run.status}" for run in outcomes if run.status]
    found += [fault for number in NUMBERS for fault in faults_of(number, outcomes)]
    runs = careful(outcomes)
    if sum(not run.flags for run in runs) < CAREFUL_WITHOUT_FLAG * len(runs):
        found.append(f"under {CAREFUL_WITHOUT_FLAG:.0%} of the careful runs have no flag")
    return found


def print_numbers(outcomes: list[Outcome]) -> None:
    print_header(
        "Observable", "Number", "Audited", "Certain", "Within 2 errors", "Allowed", "Worst", "Case"
    )
    for number in NUMBERS:
        audited = readings_for(number, outcomes)
        readings = uncertain(audited)
        figures = ["-"] * 4
        if readings:
            low, high = allowed_shares(readings)
            worst = max(readings, key=lambda each: each.distance)
            allowed = f"{low:.1%} to {1 if number.has_floor else high:.1%}"
            share = f"{share_within_two(readings):.1%}"
            figures = [share, allowed, f"{worst.distance:.1f}", str(worst.seed)]
        counts = len(audited), len(audited) - len(readings)
        print_row(number.observable, f"`{number.dataset}`", *counts, *figures)


def print_flags(outcomes: list[Outcome]) -> None:
    print_header("Observable", "Runs", "Careful", "Of those, with no flag", "Their flags")
    for observable in dict.fromkeys(number.observable for number in NUMBERS):
        runs = [run for run in outcomes if observable in run.observables]
        good = careful(runs)
        clean = f"{sum(not run.flags for run in good) / len(good):.1%}" if good else "-"
        flags = Counter(flag for run in good for flag in run.flags).most_common()
        named = ", ".join(f"`{flag}` {count}" for flag, count in flags)
        print_row(observable, len(runs), len(good), clean, named or "-")

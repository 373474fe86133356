"""Whether the unflagged numbers of random models are right. The program is in RPSWAVE_BUILD."""

from __future__ import annotations

import argparse
import os
import shlex
import sys
from concurrent.futures import ProcessPoolExecutor

from .cases import draw_case, fine_interval, relaxation_time
from .command import run_audit
from .running import MODEL_FILE, Outcome, outcome_of
from .verdict import MOST_ERRORS, faults, print_flags, print_numbers


def outcome_of_seed(seed: int) -> Outcome:
    case = draw_case(seed)
    outcome = outcome_of(case)
    notes = [str(each) for each in outcome.readings if each.distance > MOST_ERRORS]
    if outcome.flags and not outcome.mistakes:
        notes.append("flagged " + " ".join(outcome.flags))
    care = ", ".join(outcome.mistakes) or "careful"
    for note in notes:
        print(f"case {seed} ({case.family}; {case.engine}; {care}): {note}", file=sys.stderr)
    return outcome


def show(seed: int) -> None:
    case = draw_case(seed)
    outcome = outcome_of(case)
    if not case.model.built_in:
        print(f"# {MODEL_FILE}\n{case.model.text(case.start.densities)}")
    print(shlex.join(["rpswave", *case.words(MODEL_FILE), "-o", "result.h5"]))
    print(f"\n{outcome.messages}")
    print(f"Family: {case.family}, with {len(case.chain.start)} states")
    print(f"Relaxation time: {relaxation_time(case.chain):.3g}")
    print(f"Fine interval: {fine_interval(case.chain):.3g}")
    print("Averages are true of the", "steady state" if case.record().in_steady_state else "record")
    print("Mistakes:", ", ".join(outcome.mistakes) or "none")
    print("Flags:", ", ".join(outcome.flags) or "none")
    print(*outcome.readings, sep="\n")


def audit(seeds: range) -> list[str]:
    with ProcessPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        outcomes = list(pool.map(outcome_of_seed, seeds))
    print_numbers(outcomes)
    print_flags(outcomes)
    return faults(outcomes)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m audit.models", description=__doc__)
    run_audit(parser, show, audit)


if __name__ == "__main__":
    main()

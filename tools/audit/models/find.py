"""Whether `rpswave find` is right about random models. The program is in RPSWAVE_BUILD."""

from __future__ import annotations

import argparse
import math
import os
import shlex
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import h5py
from benchmark.measuring import print_header, print_row

from .command import run_audit
from .running import MODEL_FILE, RESULT_FILE, Reading, run_in
from .searches import Search, draw_search
from .verdict import MOST_ERRORS, allowed_shares, share_within_two

CAREFUL_FOUND = 0.9
FAILED = "failed"


@dataclass(frozen=True)
class Answer:
    seed: int
    measure: str
    axis: str
    engine: str
    crossings: int  # the true number
    mistakes: list[str]
    status: str
    reading: Reading  # beside the nearest true crossing
    messages: str

    @property
    def is_careful(self) -> bool:
        return self.crossings == 1 and not self.mistakes

    def __str__(self) -> str:
        care = ", ".join(self.mistakes) or "careful"
        asked = f"{self.measure}; {self.axis}; {self.engine}; {self.crossings} crossings; {care}"
        found = f", {self.reading}" if self.status == "found" else ""
        return f"search {self.seed} ({asked}): {self.status}{found}"


def answer_to(search: Search) -> Answer:
    status, value, error = FAILED, math.nan, math.nan
    with tempfile.TemporaryDirectory() as folder:
        done = run_in(folder, search.model_text(), search.words(MODEL_FILE))
        if done.returncode == 0:
            with h5py.File(Path(folder, RESULT_FILE)) as file:
                codes = file["crossing_status"]
                status = codes.attrs["flag_meanings"].split()[codes[0]]
                value, error = file["crossing"][0], file["crossing_error"][0]
    truth = min(search.crossings, key=lambda each: abs(each - value), default=math.nan)
    case, curve = search.case, search.curve
    return Answer(
        case.seed,
        curve.measure,
        curve.axis.kind,
        case.engine,
        len(search.crossings),
        search.mistakes,
        status,
        Reading(case.seed, "crossing", (), value, error, truth),
        done.stderr + done.stdout,
    )


def answer_of_seed(seed: int) -> Answer:
    answer = answer_to(draw_search(seed))
    if answer.status == "found":
        is_notable = answer.crossings != 1 or answer.reading.distance > 3
    else:
        is_notable = answer.is_careful or answer.status == FAILED or is_denial(answer)
    if is_notable:
        print(answer, file=sys.stderr)
    return answer


def is_denial(answer: Answer) -> bool:
    return answer.status == "no_crossing" and answer.crossings > 0


def readings_of(answers: list[Answer]) -> list[Reading]:
    return [each.reading for each in answers if each.status == "found"]


def faults(answers: list[Answer]) -> list[str]:
    wrong: dict[str, Callable[[Answer], bool]] = {
        "the program failed": lambda each: each.status == FAILED,
        "a crossing is found where there is none": lambda each: (
            each.status == "found" and each.crossings == 0
        ),
        f"the crossing is beyond {MOST_ERRORS} errors": lambda each: (
            each.status == "found" and each.crossings > 0 and each.reading.distance > MOST_ERRORS
        ),
        "several crossings are seen where there are not": lambda each: (
            each.status == "several_crossings" and each.crossings < 2
        ),
        "a clear crossing is denied": lambda each: is_denial(each) and each.is_careful,
    }
    found = [
        f"{fault} in the searches {seeds}"
        for fault, is_shown_by in wrong.items()
        if (seeds := [each.seed for each in answers if is_shown_by(each)])
    ]
    if readings := readings_of(answers):
        low, high = allowed_shares(readings)
        if not low <= (share := share_within_two(readings)) <= high:
            found.append(f"{share:.1%} are within 2 errors, and not {low:.1%} to {high:.1%}")
    careful = [each for each in answers if each.is_careful]
    if len(readings_of(careful)) < CAREFUL_FOUND * len(careful):
        found.append(f"under {CAREFUL_FOUND:.0%} of the careful searches are found")
    return found


def print_group(name: str, answers: list[Answer]) -> None:
    readings, careful = readings_of(answers), [each for each in answers if each.is_careful]
    figures = ["-"] * 3
    if readings:
        worst = max(readings, key=lambda each: each.distance)
        figures = [f"{share_within_two(readings):.1%}", f"{worst.distance:.1f}", str(worst.seed)]
    of_careful = f"{len(readings_of(careful))} of {len(careful)}"
    print_row(name, len(answers), len(readings), of_careful, *figures)


def print_tables(answers: list[Answer]) -> None:
    print_header("Of", "Searches", "Found", "Careful ones", "Within 2 errors", "Worst", "Search")
    for trait in ("measure", "axis", "engine"):
        for name in sorted({getattr(each, trait) for each in answers}):
            group = [each for each in answers if getattr(each, trait) == name]
            print_group(f"{trait} {name}", group)
    print_group("all", answers)
    print_header("True crossings", "Searches", "Their statuses")
    for count in sorted({each.crossings for each in answers}):
        statuses = Counter(each.status for each in answers if each.crossings == count)
        named = ", ".join(f"`{status}` {times}" for status, times in statuses.most_common())
        print_row(count, sum(statuses.values()), named)


def show(seed: int) -> None:
    search = draw_search(seed)
    answer = answer_to(search)
    if not search.case.model.built_in:
        print(f"# {MODEL_FILE}\n{search.model_text()}")
    print(shlex.join(["rpswave", *search.words(MODEL_FILE), "-o", RESULT_FILE]))
    print(f"\n{answer.messages}\nTrue crossings: {search.crossings}")
    print("True curve:", *(f"{search.curve.at(eighths / 8):.4g}" for eighths in range(9)))
    print(answer)


def audit(seeds: range) -> list[str]:
    with ProcessPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        answers = list(pool.map(answer_of_seed, seeds))
    print_tables(answers)
    return faults(answers)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m audit.models.find", description=__doc__)
    run_audit(parser, show, audit)


if __name__ == "__main__":
    main()

"""Running the program, interleaving contestants, and printing Markdown tables."""

from __future__ import annotations

import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import h5py

PROGRAM = os.environ.get("RPSWAVE", "build/rpswave")
TIMER = "build/rpswave_bench"

Timers = dict[str, Callable[[], float]]


def on_ranks(ranks: int) -> list[str]:
    return ["mpirun", "--oversubscribe", "-n", str(ranks)]


def run_together(commands: list[list[str]]) -> tuple[float, float]:
    """The seconds until all have ended, and the peak bytes of the largest process."""
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        jobs = [
            subprocess.Popen(
                # A child's peak would otherwise include this interpreter's, from before exec.
                ["time", "-f%M", f"-o{folder}/{i}.peak", *command, "-o", f"{folder}/{i}.h5"],
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
            for i, command in enumerate(commands)
        ]
        statuses = [job.wait() for job in jobs]
        seconds = time.perf_counter() - start
        if any(statuses):
            raise RuntimeError(f"{commands[0]} failed")
        return seconds, 1024 * max(int(peak.read_text()) for peak in Path(folder).glob("*.peak"))


@contextmanager
def result_of(command: list[str]) -> Iterator[h5py.File]:
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([*command, "-o", f"{folder}/result.h5"], check=True, capture_output=True)
        with h5py.File(f"{folder}/result.h5") as file:
            yield file


def interleave(timers: Timers, rounds: int) -> dict[str, list[float]]:
    """Each round times every contestant once, so that all share the machine's noise."""
    found: dict[str, list[float]] = {name: [] for name in timers}
    for _ in range(rounds):
        for name, timer in timers.items():
            found[name].append(timer())
    return found


def median_ratio(above: list[float], below: list[float]) -> float:
    return statistics.median(a / b for a, b in zip(above, below))


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_header(*titles: str) -> None:
    print()
    print_row(*titles)
    print_row(*["---"] * len(titles))

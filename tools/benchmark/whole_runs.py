"""Whole one-rank runs with `engine = auto`, from their start to their exit."""

from __future__ import annotations

import resource
import statistics
from functools import partial

import h5py
import numpy as np

from .engines import engine_speed
from .measuring import PROGRAM, Timers, interleave, median_ratio, print_header, print_row, result_of
from .network import CASES, Case

LARGE_CELLS = "--cells=8 --capacity=1e6 --mu=0.1 --burn-in=0 --samples=32"
MODELS = "configs/models"

# For each: the settings, the realisations here and for an older release, and its bare loop's case.
RUNS: dict[str, tuple[str, int, int, Case | None]] = {
    "Fig. 5, 512 realisations": ("configs/fig5.ini", 512, 64, CASES[0]),
    "Fig. 7, 1024 realisations": ("configs/fig7.ini", 1024, 1024, CASES[1]),
    "Fig. 7, 160 realisations": ("configs/fig7.ini", 160, 160, CASES[1]),
    "8 cells, N = 10⁶, μ = 0.1": (LARGE_CELLS, 64, 64, None),
    "predator and prey, 64 cells": (f"{MODELS}/predator-prey.ini --cells=64", 512, 64, None),
    "five species": (f"{MODELS}/five-species.ini", 1024, 128, None),
    "Brusselator, 16 cells": (f"{MODELS}/brusselator.ini --cells=16", 256, 4, None),
    "mobility": (f"{MODELS}/mobility.ini", 8192, 1024, None),
    "contact process, 1024 cells": (f"{MODELS}/contact.ini --cells=1024", 4096, 1024, None),
}


def children_seconds() -> float:
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def run_speed(program: str, words: str, realisations: int, engine: str = "auto") -> float:
    """Events to a second of CPU time."""
    before = children_seconds()
    flags = [*words.split(), f"--engine={engine}", f"--realisations={realisations}"]
    with result_of([program, "run", *flags]) as file:
        return float(file["events"][0]) / (children_seconds() - before)


def mean_square_error(file: h5py.File) -> float:
    return float(np.mean(file["mu_star_error"][()] ** 2))


def map_merit(program: str) -> float:
    """One over error² × time."""
    before = children_seconds()
    with result_of([program, "mustar", "configs/mustar-map.ini"]) as file:
        seconds = children_seconds() - before
        print(f"({program} takes {seconds:.1f} s for the map.)")
        return 1 / (mean_square_error(file) * seconds)


def report(rounds: int, older: str | None) -> None:
    """`older` is another release's program."""
    print_header("Whole runs", "Million events/s", "× direct's loop", "× the older release")
    for name, (words, ours, theirs, loop) in RUNS.items():
        timers: Timers = {"now": partial(run_speed, PROGRAM, words, ours)}
        if loop:
            timers["direct"] = partial(engine_speed, "direct", loop, seconds=1)
        if older:
            timers["older"] = partial(run_speed, older, words, theirs)
        speeds = interleave(timers, rounds)
        ratios = [
            f"{median_ratio(speeds['now'], speeds[other]):.3g}" if other in speeds else ""
            for other in ("direct", "older")
        ]
        print_row(name, f"{statistics.median(speeds['now']) / 1e6:.0f}", *ratios)
    if older:
        gain = map_merit(PROGRAM) / map_merit(older)
        print_row("the map of μ*, in error² × time", "", "", f"{gain:.3g}")

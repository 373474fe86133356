"""Speeds on one core."""

from __future__ import annotations

import json
import resource
import statistics
import subprocess
from functools import partial

from .measuring import (
    PROGRAM,
    TIMER,
    Timers,
    interleave,
    median_ratio,
    print_header,
    print_row,
    result_of,
)
from .network import CASES, SIZES, Case
from .peers import PEERS, Peer


def time_engine(
    what: str, case: Case, isa: str = "best", seconds: float = 0.15
) -> dict[str, float]:
    values = [what, isa, case.capacity, case.side, case.dimensions, case.mu, seconds]
    answer: dict[str, float] = json.loads(subprocess.check_output([TIMER, *map(str, values)]))
    return answer


def engine_speed(what: str, case: Case, isa: str = "best", seconds: float = 0.15) -> float:
    return time_engine(what, case, isa, seconds)["speed"]


def compare_cases(rounds: int, with_peers: bool) -> None:
    has_avx2 = " avx2" in subprocess.check_output([PROGRAM, "--version"], text=True)
    names = [
        "direct",
        "pairs",
        "lanes",
        *["lanes, AVX2"] * has_avx2,
        *(PEERS if with_peers else []),
    ]
    print_header("Million events/s (× direct)", *names)
    notes = []
    for case in CASES:
        timers: Timers = {
            "direct": partial(engine_speed, "direct", case),
            "pairs": partial(engine_speed, "pairs", case),
            "lanes": partial(engine_speed, "lanes", case),
            "lanes, AVX2": partial(engine_speed, "lanes", case, "avx2"),
        }
        peers = {name: Peer(name, case) for name in PEERS if with_peers and case.dimensions == 1}
        timers.update({name: peer.speed for name, peer in peers.items()})
        speeds = interleave({name: timers[name] for name in names if name in timers}, rounds)
        cells = {
            name: f"{statistics.median(found) / 1e6:.3g} "
            f"({median_ratio(found, speeds['direct']):.3g})"
            for name, found in speeds.items()
        }
        print_row(case.name, *(cells.get(name, "left out") for name in names))

        ours = time_engine("pairs", case)["density"]
        for name, peer in peers.items():
            # A snapshot's mean density scatters by about 0.2/√slots; a wrong β or σ moves it more.
            if abs(peer.density - ours) > 4.5 * 0.2 / (case.capacity * case.cells) ** 0.5:
                raise RuntimeError(
                    f"{name} gives density {peer.density} on {case.name}, not {ours}"
                )
        if peers:
            densities = ", ".join(f"{name} {peer.density:.4f}" for name, peer in peers.items())
            notes.append(f"Mean density on {case.name}: pairs {ours:.4f}, {densities}.")
        elif with_peers:
            notes.append(
                f"The peers are left out of {case.name}: each of their events "
                f"would scan {27 * case.cells} reactions."
            )
    print("", *notes, sep="\n")


def compare_sizes(rounds: int) -> None:
    speeds = interleave(
        {case.name: partial(engine_speed, "pairs", case, seconds=0.05) for case in SIZES},
        3 * rounds,
    )
    best = max(speeds.values(), key=statistics.median)
    print_header("pairs", "ns per event", "× the cheapest")
    for name, found in speeds.items():
        print_row(name, f"{1e9 / statistics.median(found):.1f}", f"{median_ratio(best, found):.2f}")


WHOLE_RUNS = {
    "Fig. 5": "configs/fig5.ini --samples=256 --burn-in=125",
    "Fig. 7": "configs/fig7.ini",
    "32² cells, N = 64": "--dimensions=2 --cells=32 --capacity=64 --mu=0.05 --samples=256 "
    "--burn-in=125",
    "1 cell, N = 1000": "--cells=1 --capacity=1000 --mu=0.05",
}


def whole_run_speed(words: str, engine: str, realisations: int) -> float:
    """Events to a second of CPU time, from the start of a one-rank run to its exit."""
    flags = [*words.split(), f"--engine={engine}", f"--realisations={realisations}"]
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    with result_of([PROGRAM, "run", *flags]) as file:
        seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
        return float(file["events"][0]) / seconds


def compare_whole_runs(rounds: int) -> None:
    print_header("Whole runs", "lanes, million events/s", "× a run of pairs", "× direct's loop")
    # Realisations that take a few seconds, for lanes and for pairs.
    counts = [(32, 8), (128, 32), (64, 16), (1024, 256)]
    loops = [*CASES[:2], None, None]
    for (name, words), (of_lanes, of_pairs), loop in zip(WHOLE_RUNS.items(), counts, loops):
        timers: Timers = {
            "pairs": partial(whole_run_speed, words, "pairs", of_pairs),
            "lanes": partial(whole_run_speed, words, "lanes", of_lanes),
        }
        if loop:
            timers["direct"] = partial(engine_speed, "direct", loop, seconds=1)
        speeds = interleave(timers, rounds)
        ratios = [
            f"{median_ratio(speeds['lanes'], speeds[other]):.3g}" if other in speeds else ""
            for other in ("pairs", "direct")
        ]
        print_row(name, f"{statistics.median(speeds['lanes']) / 1e6:.3g}", *ratios)

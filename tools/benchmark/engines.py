"""Speeds on one core. Each round times every contestant once, so that all share the noise."""

from __future__ import annotations

import json
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable
from functools import partial

import h5py

from .network import CASES, SIZES, Case
from .peers import PEERS, Peer

PROGRAM = "build/rpswave"

Timers = dict[str, Callable[[], float]]


def time_engine(
    what: str, case: Case, isa: str = "best", seconds: float = 0.15
) -> dict[str, float]:
    values = [what, isa, case.capacity, case.side, case.dimensions, case.mu, seconds]
    answer: dict[str, float] = json.loads(
        subprocess.check_output(["build/rpswave_bench", *map(str, values)])
    )
    return answer


def engine_speed(what: str, case: Case, isa: str = "best", seconds: float = 0.15) -> float:
    return time_engine(what, case, isa, seconds)["speed"]


def interleave(timers: Timers, rounds: int) -> dict[str, list[float]]:
    speeds: dict[str, list[float]] = {name: [] for name in timers}
    for _ in range(rounds):
        for name, timer in timers.items():
            speeds[name].append(timer())
    return speeds


def median_ratio(above: list[float], below: list[float]) -> float:
    return statistics.median(a / b for a, b in zip(above, below))


def print_row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_header(*titles: str) -> None:
    print()
    print_row(*titles)
    print_row(*["---"] * len(titles))


def compare_cases(rounds: int, with_peers: bool) -> None:
    has_avx2 = " avx2" in subprocess.check_output([PROGRAM, "--version"], text=True)
    names = [
        "direct",
        "pairs",
        *["pairs, AVX2"] * has_avx2,
        "words alone",
        *(PEERS if with_peers else []),
    ]
    print_header("Million events/s (× direct)", *names)
    notes = []
    for case in CASES:
        timers: Timers = {
            "direct": partial(engine_speed, "direct", case),
            "pairs": partial(engine_speed, "pairs", case),
            "pairs, AVX2": partial(engine_speed, "pairs", case, "avx2"),
            "words alone": partial(engine_speed, "words", case),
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


def whole_run_speed(config: str, realisations: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        output = f"{folder}/run.h5"
        start = time.perf_counter()
        command = [PROGRAM, "run", config, "--realisations", str(realisations), "-o", output]
        subprocess.run(command, check=True, capture_output=True)
        seconds = time.perf_counter() - start
        with h5py.File(output) as file:
            return float(file["events"][0]) / seconds


def compare_whole_runs(rounds: int) -> None:
    print_header("From start to exit", "Million events/s", "Share of the engine's speed")
    for case, config, count in (
        (CASES[0], "configs/fig5.ini", 2),
        (CASES[1], "configs/fig7.ini", 50),
    ):
        timers: Timers = {
            "engine": partial(engine_speed, "pairs", case, seconds=2),
            "whole": partial(whole_run_speed, config, count),
        }
        speeds = interleave(timers, rounds)
        share = median_ratio(speeds["whole"], speeds["engine"])
        print_row(
            f"{case.name}, {count} realisations",
            f"{statistics.median(speeds['whole']) / 1e6:.3g}",
            f"{share:.0%}",
        )

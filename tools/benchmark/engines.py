"""Speeds on one core."""

from __future__ import annotations

import json
import statistics
import subprocess
from functools import partial

from .measuring import (
    TIMER,
    Timers,
    interleave,
    median_ratio,
    print_header,
    print_row,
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
    engines = ["direct", "pairs", "lanes", "bits", "circuit"]
    names = [*engines, *(PEERS if with_peers else [])]
    print_header("Million events/s (× direct)", *names)
    notes = []
    for case in CASES:
        timers: Timers = {name: partial(engine_speed, name, case) for name in engines}
        peers = {name: Peer(name, case) for name in PEERS if with_peers and case.dimensions == 1}
        timers.update({name: peer.speed for name, peer in peers.items()})
        speeds = interleave({name: timers[name] for name in names if name in timers}, rounds)
        cells = {
            name: f"{statistics.median(found) / 1e6:.4g} "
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

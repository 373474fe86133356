"""Users' models: whole runs with `auto` and `direct`, beside other simulators."""

from __future__ import annotations

import statistics
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from .measuring import PROGRAM, Timers, interleave, median_ratio, print_header, print_row, result_of
from .network import Reaction
from .peers import PEERS, Peer
from .whole_runs import run_speed

# The contents before and after, and the rate.
Rule = tuple[str, str, float]


@dataclass(frozen=True)
class OwnModel:
    name: str
    file: str
    capacity: int
    cells: int
    densities: dict[str, float]
    in_cells: list[Rule]
    swaps: dict[str, float]  # two contents that change places across an edge
    sampling: str
    realisations: tuple[int, int]  # with auto, and with direct

    def words(self) -> str:
        sizes = f"--capacity={self.capacity} --cells={self.cells}"
        return f"--model=configs/models/{self.file}.model {sizes} {self.sampling}"

    def start(self) -> dict[str, int]:
        counts = {name: round(share * self.capacity) for name, share in self.densities.items()}
        if vacancies := self.capacity - sum(counts.values()):
            counts["E"] = vacancies
        return {f"{name}{cell}": n for cell in range(self.cells) for name, n in counts.items()}

    def reactions_from(self, cell: int) -> Iterator[Reaction]:
        for before, after, rate in self.in_cells:
            sides = [[f"{name}{cell}" for name in side] for side in (before, after)]
            yield Reaction(rate / self.capacity ** (len(before) - 1), *sides)
        for pair, rate in self.swaps.items():
            for other in ((cell + 1) % self.cells, (cell - 1) % self.cells):
                yield Reaction(
                    rate / self.capacity,
                    [f"{pair[0]}{cell}", f"{pair[1]}{other}"],
                    [f"{pair[1]}{cell}", f"{pair[0]}{other}"],
                )

    def reactions(self) -> list[Reaction]:
        return [reaction for cell in range(self.cells) for reaction in self.reactions_from(cell)]


FIVE = "PQRST"

MODELS = [
    OwnModel(
        "Predator and prey, 64 cells, N = 1000",
        "predator-prey",
        1000,
        64,
        {"A": 0.2, "B": 0.2},
        [("A", "E", 0.1), ("BE", "BB", 0.2), ("AB", "AA", 0.5), ("AB", "AE", 0.1)],
        {"AE": 0.2, "BE": 0.1},
        "--burn-in=300 --interval=2 --samples=512",
        (512, 1),
    ),
    OwnModel(
        "Five species, 8 cells, N = 2000",
        "five-species",
        2000,
        8,
        dict.fromkeys(FIVE, 0.2),
        [(a + FIVE[(i + step) % 5], a + a, 1.0) for i, a in enumerate(FIVE) for step in (1, 3)]
        + [(a, b, 0.01) for a in FIVE for b in FIVE if a != b],
        {a + b: 0.1 for a in FIVE for b in FIVE if a < b},
        "--burn-in=100 --samples=512",
        (1024, 2),
    ),
    OwnModel(
        "Brusselator, 64 cells, N = 2000",
        "brusselator",
        2000,
        64,
        {"X": 0.394, "Y": 0.211},
        [("E", "X", 1.0), ("X", "Y", 5.0), ("XXY", "XXX", 60.0), ("X", "E", 1.0)],
        {"XE": 1.0, "YE": 15.0},
        "--burn-in=3 --interval=0.1 --samples=128",
        (256, 1),
    ),
]


def check_density(model: OwnModel, peers: dict[str, Peer]) -> None:
    """A peer with a wrong reaction would be timed on another process."""
    with result_of([PROGRAM, "run", *model.words().split(), "--realisations=1"]) as file:
        ours = float(file["density"][0].mean())
    for name, peer in peers.items():
        if abs(peer.density - ours) > 4.5 * 0.5 / (model.capacity * model.cells) ** 0.5:
            raise RuntimeError(f"{name} gives density {peer.density} on {model.name}, not {ours}")


def compare_with_built_in(rounds: int) -> None:
    words = "--capacity=5000 --cells=32 --burn-in=20 --samples=64"
    as_file = f"--model=configs/models/rock-paper-scissors.model {words}"
    timers: Timers = {
        name: partial(run_speed, PROGRAM, flags, 128, "lanes")
        for name, flags in (("file", as_file), ("built in", words))
    }
    speeds = interleave(timers, rounds)
    ratio = median_ratio(speeds["file"], speeds["built in"])
    print(f"\nWith lanes, the built-in model as a file has {ratio:.2f} of its speed.")


def report(rounds: int, with_peers: bool) -> None:
    others = ["direct", *(PEERS if with_peers else [])]
    print_header("Whole runs", "Million events/s", *(f"× {name}" for name in others))
    for model in MODELS:
        timers: Timers = {
            engine: partial(run_speed, PROGRAM, model.words(), realisations, engine)
            for engine, realisations in zip(("auto", "direct"), model.realisations)
        }
        peers = {name: Peer(name, model) for name in others[1:]}
        timers.update({name: peer.speed for name, peer in peers.items()})
        speeds = interleave(timers, rounds)
        ratios = [f"{median_ratio(speeds['auto'], speeds[name]):.3g}" for name in others]
        print_row(model.name, f"{statistics.median(speeds['auto']) / 1e6:.0f}", *ratios)
        check_density(model, peers)
    compare_with_built_in(rounds)

"""The benchmark's cases, and each as a plain list of reactions for other simulators."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

BETA, SIGMA, ZETA, HOP = 1.0, 1.0, 0.6, 0.5


@dataclass(frozen=True)
class Reaction:
    rate: float
    reactants: list[str]
    products: list[str]


class Network(Protocol):
    """A name is a content's letter, with E for a vacancy, and then its cell."""

    @property
    def capacity(self) -> int: ...

    @property
    def cells(self) -> int: ...

    def start(self) -> dict[str, int]: ...

    def reactions(self) -> list[Reaction]: ...


@dataclass(frozen=True)
class Case:
    name: str
    capacity: int
    side: int
    dimensions: int = 1
    mu: float = 0.05

    @property
    def cells(self) -> int:
        return int(self.side**self.dimensions)

    def start(self) -> dict[str, int]:
        """The fixed point, rounded, with the vacancies as species E."""
        each = self.capacity // 4
        counts = {"A": each, "B": each, "C": each, "E": self.capacity - 3 * each}
        return {f"{name}{cell}": n for cell in range(self.cells) for name, n in counts.items()}

    def reactions(self) -> list[Reaction]:
        """On the ring."""
        found = []
        for cell in range(self.cells):
            empty = f"E{cell}"
            for i, name in enumerate("ABC"):
                own, prey, predator = (f"{'ABC'[(i + step) % 3]}{cell}" for step in range(3))
                found += [
                    Reaction(BETA / self.capacity, [own, empty], [own, own]),
                    Reaction(SIGMA / self.capacity, [own, prey], [own, empty]),
                    Reaction(ZETA / self.capacity, [own, prey], [own, own]),
                    Reaction(self.mu, [own], [prey]),
                    Reaction(self.mu, [own], [predator]),
                ]
                for other in ((cell + 1) % self.cells, (cell - 1) % self.cells):
                    found.append(
                        Reaction(HOP / self.capacity, [own, f"E{other}"], [empty, f"{name}{other}"])
                    )
        return found


CASES = [
    Case("Fig. 5", 5000, 32, mu=0.043),
    Case("Fig. 7", 50, 128),
    Case("Fig. 7 at μ = 0.3", 50, 128, mu=0.3),
    Case("128² cells, N = 64", 64, 128, 2, mu=0.02),
]

SIZES = [Case(f"32 cells, N = {n}", n, 32) for n in (10, 100, 1000, 10**4, 10**5, 10**6)] + [
    Case("8 cells, N = 64", 64, 8),
    Case("1024 cells, N = 64", 64, 1024),
    Case("256² cells, N = 64", 64, 256, 2),
]

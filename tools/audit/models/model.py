"""A model, its lattice and its start, with the meanings of docs/own-model.md."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

VACANCY = "E"


@dataclass(frozen=True)
class Lattice:
    capacity: int
    side: int = 1
    dimensions: int = 1
    spacing: float = 1.0

    @property
    def cells(self) -> int:
        return int(self.side**self.dimensions)

    @property
    def shape(self) -> tuple[int, ...]:
        return (self.side,) * self.dimensions

    @property
    def length(self) -> float:
        return self.side * self.spacing

    def coordinates(self) -> dict[str, NDArray[Any]]:
        """Of each cell: x, y on the square, and the shortest distance r from the centre."""
        places = np.indices(self.shape).reshape(self.dimensions, -1)[::-1]
        steps = np.abs(places - self.side // 2)
        distances = np.sqrt((np.minimum(steps, self.side - steps) ** 2).sum(0))
        return {**dict(zip("xy", places * self.spacing)), "r": distances * self.spacing}


@dataclass(frozen=True)
class Reaction:
    """Each letter is a slot. On an edge the first is in a cell, and the second in its neighbour."""

    before: str
    after: str
    rate: float
    on_edge: bool = False
    formula: str = ""  # what the model file has in place of the rate

    def line(self) -> str:
        sign = " | " if self.on_edge else " + "
        rate = self.formula or repr(self.rate)
        return f"{sign.join(self.before)} -> {sign.join(self.after)} : {rate}"


@dataclass(frozen=True)
class Model:
    species: str
    reactions: tuple[Reaction, ...]
    hop: float = 0.0
    exchange: float = 0.0
    # Only the built-in model has these: the settings that mean the same as its reactions.
    built_in: dict[str, float] = field(default_factory=dict)

    @property
    def contents(self) -> str:
        """What a slot can hold. A model that never mentions vacancies starts without any."""
        mentions = any(VACANCY in each.before + each.after for each in self.reactions)
        return self.species + VACANCY if mentions or self.hop else self.species

    def faster(self, factor: float) -> Model:
        return Model(
            self.species,
            tuple(replace(each, rate=each.rate * factor) for each in self.reactions),
            self.hop * factor,
            self.exchange * factor,
            {name: rate * factor for name, rate in self.built_in.items()},
        )

    def with_moves(self, lattice: Lattice) -> list[Reaction]:
        """All that can happen. An edge's rate is for all 2d neighbours together."""
        pairs = [(name + VACANCY, self.hop) for name in self.species]
        pairs += [(a + b, self.exchange) for a, b in itertools.combinations(self.species, 2)]
        moves = [Reaction(pair, pair[::-1], 2 * d / lattice.spacing**2, True) for pair, d in pairs]
        return [
            each
            for each in (*self.reactions, *moves)
            if each.rate > 0 and (lattice.side > 1 or not each.on_edge)
        ]

    def state_count(self, lattice: Lattice) -> int:
        kinds = len(self.contents)
        return int(math.comb(lattice.capacity + kinds - 1, kinds - 1) ** lattice.cells)

    def text(self, densities: tuple[Fraction, ...]) -> str:
        names = " ".join(self.species)
        lines = [f"species: {names}", *(each.line() for each in self.reactions)]
        if self.hop:
            lines.append(f"hop {names} : {self.hop!r}")
        if self.exchange:
            lines.append(f"exchange {names} : {self.exchange!r}")
        shares = ", ".join(f"{name} = {share}" for name, share in zip(self.species, densities))
        return "\n".join([*lines, f"start: {shares}", ""])


@dataclass(frozen=True)
class Placement:
    text: str
    species: int
    count: int
    region: tuple[bool, ...]  # by cell

    def put_in(self, counts: NDArray[Any], capacity: int) -> NDArray[Any]:
        """One individual at a time, into counts by state, cell and species."""
        counts = counts.copy()
        for _ in range(self.count):
            has_room = np.array(self.region) & (counts[:, :, self.species] < capacity)
            others = counts * (np.arange(counts.shape[2]) != self.species)
            states, cells = np.nonzero(has_room & (counts.sum(2) == capacity))
            counts[states, cells, others.argmax(2)[states, cells]] -= 1
            counts[:, :, self.species] += has_room
        return counts


@dataclass(frozen=True)
class Start:
    kind: str  # random, uniform or given
    densities: tuple[Fraction, ...]
    counts: tuple[tuple[int, ...], ...] = ()  # by cell and species, unless it is random
    place: tuple[Placement, ...] = ()

    def setting(self) -> str:
        if self.kind != "given":
            return self.kind
        return "counts: " + " / ".join(" ".join(map(str, cell)) for cell in self.counts)

"""The master equation of a small lattice, and what follows from it without any sampling."""

from __future__ import annotations

import itertools
import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import linalg, sparse, special
from scipy.sparse import csgraph

from .model import Lattice, Model, Start

Array = NDArray[Any]

# An eigenvalue this far below the fastest rate is a conserved quantity, or a decay that no record
# of the audit would ever show.
FROZEN = 1e-9


def all_states(kinds: int, lattice: Lattice) -> Array:
    """Counts by state, cell and content, in dictionary order."""
    slots = itertools.combinations_with_replacement(range(kinds), lattice.capacity)
    cell = sorted(tuple(map(held.count, range(kinds))) for held in slots)
    return np.array(list(itertools.product(cell, repeat=lattice.cells)))


def neighbours(lattice: Lattice) -> list[tuple[Any, Any]]:
    """Each cell with each of its 2d neighbours."""
    grid = np.arange(lattice.cells).reshape(lattice.shape)
    shifts = itertools.product((1, -1), range(lattice.dimensions))
    return [pair for shift in shifts for pair in zip(grid.flat, np.roll(grid, *shift).flat)]


def jump_rates(model: Model, lattice: Lattice, states: Array) -> Array:
    """From the state of the row to that of the column."""
    digits = (lattice.capacity + 1) ** np.arange(states[0].size)[::-1].reshape(states[0].shape)
    codes = np.tensordot(states, digits)
    sources, targets, rates = [], [], []
    for reaction in model.with_moves(lattice):
        size = len(reaction.before)
        constant = reaction.rate / lattice.capacity ** (size - 1)
        places: list[Any] = [(cell,) * size for cell in range(lattice.cells)]
        if reaction.on_edge:
            places, constant = neighbours(lattice), constant / (2 * lattice.dimensions)
        for cells in places:
            taken = list(zip(cells, map(model.contents.index, reaction.before)))
            given = list(zip(cells, map(model.contents.index, reaction.after)))
            ways = np.ones(len(states))
            for drawn, (cell, content) in enumerate(taken):
                ways *= states[:, cell, content] - taken[:drawn].count((cell, content))
            able = np.flatnonzero(ways > 0)
            change = sum(digits[slot] for slot in given) - sum(digits[slot] for slot in taken)
            sources.append(able)
            targets.append(np.searchsorted(codes, codes[able] + change))
            rates.append(constant * ways[able])
    entries = np.concatenate(rates), (np.concatenate(sources), np.concatenate(targets))
    jumps: Array = sparse.coo_matrix(entries, (len(states),) * 2).toarray()
    np.fill_diagonal(jumps, 0)
    return jumps


def start_chances(start: Start, states: Array) -> Array:
    species = len(start.densities)
    if start.kind != "random":
        return np.array(np.all(states[:, :, :species] == start.counts, axis=(1, 2)), float)
    shares = np.array([*start.densities, 1 - sum(start.densities)], float)[: states.shape[2]]
    orders = special.factorial(states.sum(2)) / special.factorial(states).prod(2)
    return np.array((orders * (shares**states).prod(2)).prod(1))


def after_placing(start: Start, states: Array, chances: Array, capacity: int) -> Array:
    placed = counts = states[:, :, : len(start.densities)]
    for placement in start.place:
        placed = placement.put_in(placed, capacity)
    numbers = {state.tobytes(): number for number, state in enumerate(counts)}
    return np.bincount([numbers[state.tobytes()] for state in placed], chances, len(states))


def reached(jumps: Array, seeds: Array) -> Array:
    """Which states some path leads to from the seeds, themselves included."""
    found, frontier = seeds.copy(), seeds
    while frontier.any():
        frontier = jumps[frontier].any(0) & ~found
        found |= frontier
    return found


class Chain:
    """The states that the start can reach. Distributions are rows: dp/dt = p @ generator."""

    def __init__(self, model: Model, lattice: Lattice, start: Start) -> None:
        states = all_states(len(model.contents), lattice)
        jumps, chances = jump_rates(model, lattice, states), start_chances(start, states)
        chances = after_placing(start, states, chances, lattice.capacity)
        kept = reached(jumps, chances > 0)
        self.lattice = lattice
        self.start = chances[kept]
        self.counts = states[kept, :, : len(model.species)]  # by state, cell and species
        self.present = self.counts.any(1)
        self.jumps = jumps[np.ix_(kept, kept)]
        self.generator = self.jumps - np.diag(self.jumps.sum(1))

    def with_jumps(self, jumps: Array) -> Chain:
        """The same states and start, with other rates."""
        other = object.__new__(Chain)
        other.lattice, other.start = self.lattice, self.start
        other.counts, other.present = self.counts, self.present
        other.jumps, other.generator = jumps, jumps - np.diag(jumps.sum(1))
        return other

    def propagator(self, time: float) -> Array:
        return np.array(linalg.expm(self.generator * time))

    @cached_property
    def keeps_all(self) -> Array:
        """The states in which every species is present, or can yet be made."""
        return np.array(np.all([reached(self.jumps.T, has) for has in self.present.T], axis=0))

    @cached_property
    def alive(self) -> Array:
        return np.array(self.keeps_all & self.jumps.any(1))

    @cached_property
    def traps(self) -> list[Array]:
        """The sets of states that are never left, and within which all lead to each other."""
        count, labels = csgraph.connected_components(self.jumps > 0, connection="strong")
        sources, targets = np.nonzero(self.jumps)
        leaky = set(labels[sources][labels[sources] != labels[targets]])
        return [labels == label for label in range(count) if label not in leaky]

    @property
    def is_doomed(self) -> bool:
        return not any(self.alive[trap].any() for trap in self.traps)

    @cached_property
    def steady(self) -> Array:
        """The distribution that the start leads to."""
        passing = ~np.any(self.traps, axis=0)
        stays = np.linalg.solve(-self.generator[np.ix_(passing, passing)].T, self.start[passing])
        arrivals = self.start + stays @ self.jumps[passing]
        limit = np.zeros(len(self.start))
        for trap in self.traps:
            balance = self.generator[np.ix_(trap, trap)].T.copy()
            balance[0] = 1  # one equation follows from the others, so the total takes its place
            total = np.zeros(len(balance))
            total[0] = arrivals[trap].sum()
            limit[trap] = np.linalg.solve(balance, total)
        return limit

    @cached_property
    def decays(self) -> Array:
        """The damping + i frequency of the living states' modes, the slowest first."""
        living = self.generator[np.ix_(self.alive, self.alive)]
        values = np.sort_complex(-np.linalg.eigvals(living))
        return np.array(values[values.real > FROZEN * np.abs(self.generator).max()])

    @cached_property
    def loss_time(self) -> float:
        """The mean time until a species first vanishes, among the paths on which one does.

        A species that the start lacks is lost at time 0, unless it can yet be made.
        """
        loses = (self.present[:, None] & ~self.present[None]).any(2)
        harmless = self.generator * ~loses
        danger = (self.jumps * loses).sum(1)
        waiting = self.keeps_all & reached((self.jumps * ~loses).T, danger > 0)
        leaving = -harmless[np.ix_(waiting, waiting)]
        try:
            chances = np.linalg.solve(leaving, danger[waiting])
            times = np.linalg.solve(leaving, chances)
        except np.linalg.LinAlgError:  # a loss is so rare that rounding hides it
            return math.inf
        chance = self.start[waiting] @ chances + self.start[~self.keeps_all].sum()
        time = self.start[waiting] @ times
        return float(time / chance) if chance > 0 and time >= 0 else math.inf

"""μ* of a few small cells from their master equation, by the definition in docs/mustar.md.

Nothing here is sampled in time: a mode's Laplace transform comes from the generator's resolvent.
"""

from __future__ import annotations

import functools
import itertools
import operator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, sparse
from scipy.sparse import linalg

Array = NDArray[Any]
Sparse = Any  # SciPy ships no types


@dataclass(frozen=True)
class Ring:
    """With β = 1, which sets the unit of time."""

    sigma: float
    zeta: float
    hop: float
    capacity: int
    cells: int


@dataclass(frozen=True)
class Line:
    damping: float
    frequency: float
    variance: float

    def power(self, omega: Array) -> Array:
        return 2 * self.damping * self.variance / (self.damping**2 + (omega - self.frequency) ** 2)


def cell_states(capacity: int) -> Array:
    counts = itertools.product(range(capacity + 1), repeat=3)
    return np.array([state for state in counts if sum(state) <= capacity])


def jumps(states: Array, rates: Array, gain: int | None, loss: int | None) -> Sparse:
    """The rates at which one cell gains an individual of one species and loses one of another."""
    index = {tuple(state): number for number, state in enumerate(states)}
    change = np.array([(i == gain) - (i == loss) for i in range(3)])
    rows = np.flatnonzero(rates)
    columns = [index[tuple(state)] for state in states[rows] + change]
    return sparse.csr_matrix((rates[rows], (rows, columns)), (len(states),) * 2)


@functools.lru_cache(maxsize=1)
def rate_matrices(ring: Ring) -> tuple[Array, Sparse, Sparse]:
    """The states [state, cell, species], all jumps but mutations, and mutations at unit rate."""
    states = cell_states(ring.capacity)
    free = 1 - states.sum(axis=1) / ring.capacity
    free[free < 1e-12] = 0

    def on_cells(parts: dict[int, Sparse]) -> Sparse:
        factors = (parts.get(cell, sparse.identity(len(states))) for cell in range(ring.cells))
        return functools.reduce(lambda a, b: sparse.kron(a, b, "csr"), factors)

    others, mutations = [], []
    for cell, i in itertools.product(range(ring.cells), range(3)):
        own, prey = 1.0 * states[:, i], (i + 1) % 3
        meeting = own * states[:, prey] / ring.capacity
        local = jumps(states, own * free, i, None) + jumps(states, ring.sigma * meeting, None, prey)
        others.append(on_cells({cell: local + jumps(states, ring.zeta * meeting, i, prey)}))
        mutations += [on_cells({cell: jumps(states, own, (i + j) % 3, i)}) for j in (1, 2)]
        for step in (-1, 1) if ring.cells > 1 else ():
            leaves, arrives = jumps(states, ring.hop * own, None, i), jumps(states, free, i, None)
            others.append(on_cells({cell: leaves, (cell + step) % ring.cells: arrives}))
    lattice = states[np.array(list(itertools.product(range(len(states)), repeat=ring.cells)))]
    # The empty lattice comes first, and cannot be reached.
    fixed, mutating = (functools.reduce(operator.add, parts) for parts in (others, mutations))
    return lattice[1:], fixed[1:, 1:], mutating[1:, 1:]


class SteadyState:
    def __init__(self, ring: Ring, mu: float) -> None:
        self.states, others, mutations = rate_matrices(ring)
        rates = others + mu * mutations
        leaving = np.asarray(rates.sum(axis=1)).ravel()
        self.generator = (rates - sparse.diags(leaving)).tocsr()
        # The flux through each state is the steady state of the chain of jumps.
        lazy_chain = (sparse.identity(len(leaving)) + rates.T @ sparse.diags(1 / leaving)) / 2
        flux = linalg.eigs(lazy_chain, 1, which="LR", v0=np.ones(len(leaving)), tol=1e-12)[1][:, 0]
        self.chances = np.abs(flux) / leaving / np.sum(np.abs(flux) / leaving)

    def amplitude(self, cyclic: bool, wave: int) -> Array:
        cells = self.states.shape[1]
        weights = np.outer(
            np.exp(-2j * np.pi * wave * np.arange(cells) / cells),
            np.exp(-2j * np.pi * cyclic * np.arange(3) / 3),
        )
        values = np.einsum("sci,ci->s", self.states, weights)
        return np.asarray(values - self.chances @ values)

    def line(self, cyclic: bool, wave: int = 0) -> Line:
        """Arnoldi's iteration gives the transform at every u at once."""
        amplitude = self.amplitude(cyclic, wave)
        variance = float(self.chances @ np.abs(amplitude) ** 2)
        most = 300
        basis = np.zeros((most + 1, len(amplitude)), complex)
        basis[0] = amplitude / np.sqrt(variance)
        reduced = np.zeros((most + 1, most), complex)
        last = 0j
        for size in range(1, most + 1):
            vector = self.generator @ basis[size - 1]
            reduced[:size, size - 1] = np.conj(basis[:size] @ np.conj(self.chances * vector))
            vector -= reduced[:size, size - 1] @ basis[:size]
            reduced[size, size - 1] = norm = np.sqrt(self.chances @ np.abs(vector) ** 2)
            if size % 5 == 0 or norm < 1e-9:
                rate = rate_of(reduced[:size, :size])
                if abs(rate - last) < 1e-7 * abs(rate) or norm < 1e-9:
                    return Line(rate.real, abs(rate.imag), variance)
                last = rate
            basis[size] = vector / norm
        raise ArithmeticError("the resolvent did not converge")


def rate_of(generator: Array) -> complex:
    """The ρ = C(0)/Ĉ(ρ*) − ρ* of C(t) = exp(generator t)[0, 0]."""
    first = np.eye(len(generator))[0]
    rate = complex(-generator[0, 0])
    for _ in range(200):
        u = rate.conjugate()
        last, rate = rate, 1 / np.linalg.solve(u * np.eye(len(first)) - generator, first)[0] - u
        if abs(rate - last) < 1e-10 * abs(rate):
            break
    return rate


def margin(ring: Ring, mu: float, criterion: str, threshold: float) -> float:
    """Positive while the pattern lasts. `length` is right for up to three cells."""
    steady = SteadyState(ring, mu)
    cyclic = steady.line(True)
    if criterion == "quality":
        return cyclic.frequency / (2 * threshold) - cyclic.damping
    if criterion == "length":
        q = 2 - 2 * np.cos(2 * np.pi / ring.cells)
        slope = (steady.line(True, 1).damping - cyclic.damping) / q
        return float(slope / threshold**2 - cyclic.damping)
    omega = np.linspace(0, 2 * cyclic.frequency, 2001)
    power = steady.line(False).power(omega) + cyclic.power(omega) + cyclic.power(-omega)
    return float(np.max((power[1:] - power[0]) / omega[1:] ** 2))


def mu_star_near(ring: Ring, guess: float, criterion: str, threshold: float) -> float:
    """The nearest fall through zero; NaN if there is none within a factor of twenty."""
    margin_at = functools.cache(lambda mu: margin(ring, mu, criterion, threshold))
    for near, far in zip((1, 1.05, 1.3, 2, 4, 9), (1.05, 1.3, 2, 4, 9, 20)):
        for low, high in ((guess * near, guess * far), (guess / far, guess / near)):
            if margin_at(low) > 0 >= margin_at(high):
                return float(optimize.brentq(margin_at, low, high, xtol=1e-6))
    return float("nan")

"""μ* of one small cell from its master equation, by the fit that docs/mustar.md defines."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, sparse
from scipy.sparse import linalg

Array = NDArray[Any]


@dataclass(frozen=True)
class Cell:
    sigma: float
    zeta: float
    capacity: int
    interval: float
    criterion: str
    threshold: float


def generator(cell: Cell, mu: float) -> tuple[Array, Any]:
    """The states that are not empty, and the rates between them, with β = 1."""
    size = cell.capacity
    states = [s for s in itertools.product(range(size + 1), repeat=3) if 0 < sum(s) <= size]
    index = {state: number for number, state in enumerate(states)}
    rows, columns, rates = [], [], []
    for state, i in itertools.product(states, range(3)):
        prey, own = (i + 1) % 3, state[i]
        meeting = own * state[prey] / size
        for rate, gain, loss in (
            (own * (size - sum(state)) / size, i, None),
            (cell.sigma * meeting, None, prey),
            (cell.zeta * meeting, i, prey),
            (mu * own, prey, i),
            (mu * own, (i + 2) % 3, i),
        ):
            if rate > 0:
                after = tuple(n + (j == gain) - (j == loss) for j, n in enumerate(state))
                rows += [index[state]] * 2
                columns += [index[after], index[state]]
                rates += [rate, -rate]
    return np.array(states), sparse.csr_matrix((rates, (rows, columns)), (len(states),) * 2)


def fitted_line(lags: Array, interval: float) -> tuple[float, float, float]:
    """Damping, frequency and noise."""
    ratio = lags[1] / lags[0]
    for _ in range(6):
        weights = np.conj(ratio) ** np.arange(len(lags) - 1)
        ratio = weights @ lags[1:] / (weights @ lags[:-1])
    variance = (weights @ lags[:-1]).real / np.sum(np.abs(weights) ** 2)
    damping = -np.log(abs(ratio)) / interval
    return damping, abs(np.angle(ratio)) / interval, 2 * damping * variance


def margin(cell: Cell, mu: float) -> float:
    """Positive while the pattern lasts."""
    states, rates = generator(cell, mu)
    balance = rates.T.tolil()
    balance[0] = 1
    chances = linalg.spsolve(balance.tocsc(), np.eye(1, len(states))[0])
    modes = states @ np.exp(2j * np.pi / 3 * np.outer(range(3), range(2)))
    modes -= chances @ modes
    later = linalg.expm_multiply(rates, modes, 0, 32 * cell.interval, 33)
    total, cyclic = np.einsum("tsm,sm,s->mt", later, modes.conj(), chances)
    damping, frequency, noise = fitted_line(cyclic, cell.interval)
    if cell.criterion == "quality":
        return frequency / (2 * cell.threshold) - damping
    total_damping, _, total_noise = fitted_line(total, cell.interval)
    omega = np.linspace(0, 2 * frequency, 2001)
    power = total_noise / (total_damping**2 + omega**2)
    power += sum(noise / (damping**2 + (omega + side * frequency) ** 2) for side in (-1, 1))
    return float(np.max((power[1:] - power[0]) / omega[1:] ** 2))


def mu_star_near(cell: Cell, guess: float) -> float:
    """NaN if there is none within a factor of three."""
    for factor in (1.05, 1.3, 3):
        if margin(cell, guess / factor) > 0 > margin(cell, guess * factor):
            bracket = guess / factor, guess * factor
            return float(optimize.brentq(lambda mu: margin(cell, mu), *bracket, xtol=1e-6))
    return float("nan")

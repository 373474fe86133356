"""The expectations of the transients in docs/observables.md."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np

from .chain import Array, reached
from .record import ROUNDING, Record

# A quantity's expectation, from the record, the sample and the species.
Series = Callable[[Record, int, int], float]


def profile(record: Record, time: int, species: int, x: int) -> float:
    column = record.chain.counts[:, x :: record.lattice.side, species]
    return float(record.history[time] @ column.mean(1) / record.lattice.capacity)


def spread(record: Record, time: int, species: int) -> float:
    counts = record.history[time] @ record.chain.counts[:, :, species]
    squares = record.lattice.coordinates()["r"] ** 2
    return float(counts @ squares / counts.sum()) if counts.sum() > 0 else math.nan


def late_sample(record: Record, share: float) -> tuple[int, float]:
    """The sample nearest to a share of the last time, the earlier among equals, and its time."""
    sampling = record.sampling
    times = sampling.burn_in + sampling.interval * np.arange(sampling.samples)
    gaps = np.abs(times - share * times[-1])
    sample = int(np.argmax(gaps <= gaps.min() + ROUNDING * sampling.interval))
    return sample, float(times[sample])


def exponent_of(series: Series) -> Callable[[Record, int], float]:
    def exponent(record: Record, species: int) -> float:
        (first, early), (last, late) = late_sample(record, 1 / 4), late_sample(record, 1)
        before, after = series(record, first, species), series(record, last, species)
        if 0 < early < late and before > 0 and after > 0:
            return math.log(after / before) / math.log(late / early)
        return math.nan

    return exponent


def density_slope(record: Record, species: int) -> float:
    (first, early), (last, late) = late_sample(record, 1 / 2), late_sample(record, 1)
    rise = record.density_at(last, species) - record.density_at(first, species)
    return rise / (late - early) if early < late else math.nan


def has_total(record: Record, species: int, total: int) -> Array:
    """These lattices have a bin to each count."""
    return np.array(record.chain.counts[:, :, species].sum(1) == total)


def final_distribution(record: Record, species: int, total: int) -> float:
    return float(record.history[-1] @ has_total(record, species, total))


def distribution(record: Record, species: int, total: int) -> float:
    return float(record.history.mean(0) @ has_total(record, species, total))


def loss_time(record: Record, species: int) -> float:
    """The mean time of the last vanishing, among the paths that have one.

    A species that a random start may hold, but does not, vanishes at time 0.
    """
    chain = record.chain
    present = chain.present[:, species]
    gone = ~reached(chain.jumps.T, present)
    stays_away = gone.astype(float)
    lurking = ~present & ~gone
    danger = chain.jumps[lurking] @ stays_away
    try:
        stays_away[lurking] = np.linalg.solve(-chain.generator[np.ix_(lurking, lurking)], danger)
        last_steps = present * (chain.jumps @ stays_away)
        waiting = reached(chain.jumps.T, last_steps > 0)
        leaving = -chain.generator[np.ix_(waiting, waiting)]
        chances = np.linalg.solve(leaving, last_steps[waiting])
        times = np.linalg.solve(leaving, chances)
    except np.linalg.LinAlgError:  # a loss is so rare that rounding hides it
        return math.inf
    chance = chain.start[waiting] @ chances
    if chain.start[present].any():
        chance += chain.start @ stays_away
    return float(chain.start[waiting] @ times / chance) if chance > 0 else math.nan

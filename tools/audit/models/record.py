"""The expectations of the estimators in docs/model.md and docs/observables.md."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .chain import Array, Chain
from .resolvent import Resolvent

# Differences below this share of a value, or of 1, come from rounding in either answer.
ROUNDING = 1e-9


@dataclass(frozen=True)
class Sampling:
    burn_in: float
    interval: float
    samples: int
    window: str = "hann"

    @property
    def span(self) -> float:
        return self.interval * self.samples


class Record:
    """The snapshots from a start, and the estimators either of those or of the steady state."""

    def __init__(self, chain: Chain, sampling: Sampling, in_steady_state: bool) -> None:
        self.chain, self.sampling, self.lattice = chain, sampling, chain.lattice
        self.in_steady_state = in_steady_state
        self.step = chain.propagator(sampling.interval)
        self._products: dict[tuple[int, int], Array] = {}
        numbers = np.indices(self.lattice.shape).reshape(self.lattice.dimensions, -1).T
        self.mode_sizes = np.linalg.norm(np.minimum(numbers, self.lattice.side - numbers), axis=1)
        self.shells = np.rint(self.mode_sizes)

    @cached_property
    def history(self) -> Array:
        """The distribution at each sample."""
        rows = [self.chain.start]
        if self.sampling.burn_in > 0:
            rows = [self.chain.start @ self.chain.propagator(self.sampling.burn_in)]
        while len(rows) < self.sampling.samples:
            rows.append(rows[-1] @ self.step)
        return np.array(rows)

    @cached_property
    def averaged(self) -> Array:
        """The distributions that the estimators average over."""
        return self.chain.steady[None] if self.in_steady_state else self.history

    @cached_property
    def occupation(self) -> Array:
        return np.array(self.averaged.mean(0))

    def density_at(self, time: int, species: int) -> float:
        counts = self.chain.counts[:, :, species].mean(1)
        return float(self.history[time] @ counts / self.lattice.capacity)

    def survival(self, time: int, species: int) -> float:
        return float(self.history[time] @ self.chain.present[:, species])

    def coexistence(self, time: int) -> float:
        return float(self.history[time] @ self.chain.present.all(1))

    def density(self, species: int) -> float:
        counts = self.chain.counts[:, :, species].mean(1)
        return float(self.occupation @ counts / self.lattice.capacity)

    def field(self, species: int) -> Array:
        """ξ about the ensemble's mean, by state and place."""
        capacity = self.lattice.capacity
        excess = self.chain.counts[:, :, species] - capacity * self.density(species)
        return np.array(excess.reshape(-1, *self.lattice.shape) / math.sqrt(capacity))

    def modes(self, species: int) -> Array:
        """Σ ξ exp(−ikx) / √V, by state and mode."""
        axes = range(1, 1 + self.lattice.dimensions)
        modes = np.fft.fftn(self.field(species), axes=axes, norm="ortho")
        return modes.reshape(-1, self.lattice.cells)

    def products(self, species: int, shell: int) -> Array:
        """The mean product of a shell's modes at any two samples.

        A shell has each mode's opposite too, so the imaginary parts cancel.
        """
        if (species, shell) not in self._products:
            modes = self.modes(species)[:, self.shells == shell]
            parts = np.hstack([modes.real, modes.imag])
            parts = parts[:, np.abs(parts).max(0) > ROUNDING]
            ahead = [parts]
            while len(ahead) < self.sampling.samples:
                ahead.append(self.step @ ahead[-1])
            by_lag = self.averaged @ (np.array(ahead) * parts).sum(2).T / modes.shape[1]
            times = np.arange(self.sampling.samples)
            earlier = 0 if self.in_steady_state else np.minimum.outer(times, times)
            self._products[species, shell] = by_lag[earlier, np.abs(times[:, None] - times)]
        return self._products[species, shell]

    def variance(self, species: int) -> float:
        """About each record's own mean."""
        scatter_of_mean = self.products(species, 0).mean() / self.lattice.cells
        return self.correlation(species, 0) - float(scatter_of_mean)

    def mean_variance(self) -> float:
        return float(np.mean([self.variance(i) for i in range(self.chain.counts.shape[2])]))

    def power(self, species: int, shell: int, frequency: int) -> float:
        turns = np.arange(self.sampling.samples) / self.sampling.samples
        window = np.sin(np.pi * turns) ** 2 if self.sampling.window == "hann" else turns**0
        weights = window * np.exp(-2j * np.pi * frequency * turns)
        if shell == 0:
            weights -= weights.mean()  # the same as removing the record's mean
        products = self.products(species, shell)
        total = sum(part @ products @ part for part in (weights.real, weights.imag))
        return float(self.sampling.interval * total / (window @ window))

    def band_power(self, frequency: float, damping: float) -> float:
        """At k = 0, over at least three bins, but for the two that removing the mean disturbs."""
        bin_width = 2 * math.pi / self.sampling.span
        reach = max(damping, 1.5 * bin_width)
        bins = range(2, self.sampling.samples // 2 + 1)
        band = [m for m in bins if abs(m * bin_width - frequency) <= reach]
        powers = [self.power(i, 0, m) for i in range(self.chain.counts.shape[2]) for m in band]
        return float(np.mean(powers)) if powers else math.nan

    def mode_powers(self, species: int) -> Array:
        return np.array(self.occupation @ np.abs(self.modes(species)) ** 2)

    def structure_factor(self, species: int, shell: int) -> float:
        return float(self.mode_powers(species)[self.shells == shell].mean())

    def correlation(self, species: int, distance: int) -> float:
        field = self.field(species)
        pairs = np.mean([field * np.roll(field, distance, i) for i in range(1, field.ndim)], 0)
        return float(self.occupation @ pairs.reshape(len(field), -1).mean(1))

    def spatial_contrast(self, species: int) -> float:
        """Of the shells' S(k). These lattices have no modes beyond their last shell."""
        uniform, *waves = (self.structure_factor(species, each) for each in np.unique(self.shells))
        return float(max(waves) / uniform) if waves and uniform > ROUNDING else math.nan

    @cached_property
    def resolvent(self) -> Resolvent:
        return Resolvent(self.chain)

    def temporal_contrast(self, species: int) -> float:
        return self.resolvent.contrast(species)

    def wavelength(self, species: int) -> float:
        """NaN unless one wave stands above all others, and is shorter than the lattice."""
        powers = self.mode_powers(species)
        sizes = np.unique(self.mode_sizes)
        heights = np.array([powers[self.mode_sizes == size].mean() for size in sizes])
        peaks = sizes[heights > heights.max() - ROUNDING]
        return (
            float(self.lattice.length / peaks[0]) if len(peaks) == 1 and peaks[0] > 1 else math.nan
        )

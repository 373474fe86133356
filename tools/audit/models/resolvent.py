"""The steady spectrum of a species' total in continuous time, from the generator's resolvent."""

from __future__ import annotations

import math

import numpy as np
from scipy import linalg, optimize

from .chain import FROZEN, Array, Chain

# A line of these small lattices is wider than a step of this scan.
SCANNED_FREQUENCIES = 40


class Resolvent:
    def __init__(self, chain: Chain) -> None:
        if chain.is_doomed:  # a run is trusted only if none dies, so the fatal jumps are left out
            chain = chain.with_jumps(chain.jumps * chain.alive)
        kept = np.any(chain.traps, axis=0)
        if chain.steady[kept & chain.alive].sum() > 0:
            kept &= chain.alive
        self.chances = chain.steady[kept] / chain.steady[kept].sum()
        self.densities = chain.counts[kept].mean(1) / chain.lattice.capacity
        self.slots = chain.lattice.cells * chain.lattice.capacity
        # It gives the mean of a function over each trap, which is the part that never decays.
        self.lasting = np.zeros((kept.sum(),) * 2)
        for trap in (each[kept] for each in chain.traps):
            if self.chances[trap].sum() > 0:
                self.lasting[np.ix_(trap, trap)] = self.chances[trap] / self.chances[trap].sum()
        scale = np.abs(chain.generator).max() or 1
        decaying = scale * self.lasting - chain.generator[np.ix_(kept, kept)]
        self.triangle, self.basis = linalg.schur(decaying, output="complex")

    def excess(self, species: int) -> Array:
        densities = self.densities[:, species]
        return np.array((densities - self.chances @ densities) * math.sqrt(self.slots))

    def power(self, species: int, frequency: float) -> float:
        """P(0, ω) = 2 Re ⟨ξ (iω − generator)⁻¹ ξ⟩."""
        excess = self.excess(species)
        shifted = self.triangle + 1j * frequency * np.eye(len(excess))
        ahead = linalg.solve_triangular(shifted, excess @ self.basis.conj(), check_finite=False)
        return float(2 * ((self.chances * excess) @ self.basis @ ahead).real)

    def contrast(self, species: int) -> float:
        """NaN if the total never changes, and 1 if P(0, 0) is infinite."""
        excess = self.excess(species)
        lasting = self.lasting @ excess
        if self.chances @ (excess - lasting) ** 2 < FROZEN:
            return math.nan
        if self.chances @ lasting**2 > FROZEN:
            return 1
        rates = np.abs(np.diag(self.triangle))
        scan = np.geomspace(max(rates.min(), FROZEN) / 30, rates.max(), SCANNED_FREQUENCIES)
        best = int(np.argmax([self.power(species, each) for each in scan]))
        if best == 0:
            return 1
        peak = optimize.minimize_scalar(
            lambda each: -self.power(species, each),
            bounds=(scan[best - 1], scan[min(best + 1, len(scan) - 1)]),
            method="bounded",
            options={"xatol": 1e-4 * scan[best]},
        )
        return max(1, float(-peak.fun) / self.power(species, 0))

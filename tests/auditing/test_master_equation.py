"""The audit's truth, against closed forms."""

import math
from fractions import Fraction

import numpy as np
import pytest
from audit.models.chain import Chain
from audit.models.model import Lattice, Model, Reaction, Start
from audit.models.record import Record, Sampling

DECAY = Model("A", (Reaction("A", "E", 0.7),))
# Each slot is a two-state chain of its own, a quarter full, that forgets at the rate 2.
FLIPS = Model("A", (Reaction("E", "A", 0.5), Reaction("A", "E", 1.5)), hop=0.3)
QUARTER = Start("random", (Fraction(1, 4),))


def given(*cells):
    return Start("given", (0,) * len(cells[0]), cells)


def test_decay_follows_the_exponential():
    chain = Chain(DECAY, Lattice(3, side=2), given((3,), (1,)))
    record = Record(chain, Sampling(0.5, 0.25, 5), in_steady_state=False)
    left = math.exp(-0.7 * 1.5)
    assert record.density_at(4, 0) == pytest.approx(4 / 6 * left)
    assert record.survival(4, 0) == pytest.approx(1 - (1 - left) ** 4)
    assert chain.loss_time == pytest.approx((1 + 1 / 2 + 1 / 3 + 1 / 4) / 0.7)
    assert chain.is_doomed


def test_variance_of_a_transient_is_about_the_records_own_mean():
    record = Record(Chain(DECAY, Lattice(1), given((1,))), Sampling(0, 0.5, 6), False)
    # The chance that just the first n samples are full.
    chances = -np.diff([*np.exp(-0.7 * 0.5 * np.arange(6)), 0])
    records = np.tril(np.ones((6, 6)))
    assert record.variance(0) == pytest.approx(chances @ records.var(1))
    window = np.sin(np.pi * np.arange(6) / 6) ** 2
    transforms = np.fft.rfft(window * (records - records.mean(1, keepdims=True)))
    powers = 0.5 * chances @ np.abs(transforms) ** 2 / (window @ window)
    assert [record.power(0, 0, m) for m in range(4)] == pytest.approx(powers)


def test_a_start_that_lacks_a_species_has_lost_it_at_once():
    assert Chain(DECAY, Lattice(1), QUARTER).loss_time == pytest.approx(0.25 / 0.7)


def test_moran_model_fixes_in_its_known_time():
    moran = Model("AB", (Reaction("AB", "AA", 1), Reaction("AB", "BB", 1)))
    chain = Chain(moran, Lattice(20), given((1, 19)))
    assert chain.loss_time == pytest.approx(sum(1 / n for n in range(1, 20)))
    assert chain.steady @ chain.present[:, 0] == pytest.approx(1 / 20)


def test_triples_obey_detailed_balance():
    reactions = Reaction("E", "A", 0.1), Reaction("AAE", "AAA", 4), Reaction("A", "E", 1)
    chain = Chain(Model("A", reactions), Lattice(9), given((0,)))
    n = np.arange(9)
    weights = np.cumprod([1, *((0.1 + 4 * n * (n - 1) / 81) * (9 - n) / (n + 1))])
    assert chain.steady == pytest.approx(weights / weights.sum())
    assert not chain.is_doomed


@pytest.mark.parametrize(
    ("lattice", "q"),
    [(Lattice(2, 4, spacing=0.5), [2]), (Lattice(3, 2), [4]), (Lattice(1, 2, 2), [4, 4, 8])],
)
def test_flips_have_a_lorentzian_at_each_wavenumber(lattice, q):
    record = Record(Chain(FLIPS, lattice, QUARTER), Sampling(0, 0.3, 16, "rectangular"), True)
    assert record.density(0) == pytest.approx(1 / 4)
    assert [record.structure_factor(0, shell) for shell in (0, 1)] == pytest.approx([3 / 16] * 2)
    assert [record.correlation(0, r) for r in (0, 1)] == pytest.approx([3 / 16, 0])
    assert math.isnan(record.wavelength(0))
    dampings = 2 + 0.3 / (lattice.dimensions * lattice.spacing**2) * np.array(q)
    lags = np.abs(np.arange(-15, 16))
    memory = np.exp(-0.3 * np.outer(lags, dampings)).mean(1)
    power = 0.3 * 3 / 16 * np.sum((1 - lags / 16) * memory * np.cos(2 * np.pi * 3 * lags / 16))
    assert record.power(0, 1, 3) == pytest.approx(power)


def test_a_random_start_keeps_the_scatter_of_a_conserved_sum():
    chain = Chain(Model("A", (), hop=1), Lattice(2, 3), QUARTER)
    record = Record(chain, Sampling(0, 1, 8), True)
    assert record.structure_factor(0, 0) == pytest.approx(3 / 16)
    assert record.variance(0) == pytest.approx(3 / 16 * (1 - 1 / 3))


@pytest.mark.parametrize(("side", "dimensions", "wavelength"), [(4, 1, 2), (2, 2, math.sqrt(2))])
def test_repulsion_ends_in_a_checkerboard(side, dimensions, wavelength):
    model = Model("AB", (Reaction("AA", "AB", 1, True), Reaction("BB", "BA", 1, True)))
    chain = Chain(model, Lattice(1, side, dimensions), given(*[(1, 0)] * 4))
    record = Record(chain, Sampling(0, 1, 8), True)
    assert record.wavelength(0) == pytest.approx(wavelength)
    assert record.correlation(0, 1) == pytest.approx(-1 / 4)
    # Each cell meets a like neighbour at the rate 1, whatever their number.
    assert -chain.start @ chain.generator.diagonal() == pytest.approx(4)


def test_the_resolvent_gives_the_spectrum_of_a_cycle():
    """Each slot goes round five states, so its modes decay at the rates 1 − exp(2πin/5)."""
    cycle = Model("ABCD", tuple(Reaction(a, b, 1) for a, b in zip("ABCDE", "BCDEA")))
    chain = Chain(cycle, Lattice(2), given((2, 0, 0, 0)))
    record = Record(chain, Sampling(0, 1, 1), in_steady_state=True)
    rates = 1 - np.exp(2j * np.pi * np.arange(1, 5) / 5)
    frequencies = np.linspace(0, 3, 3001)
    powers = 2 / 25 * (1 / (rates + 1j * frequencies[:, None])).sum(1).real
    assert record.resolvent.power(0, 0.7) == pytest.approx(powers[700])
    assert record.temporal_contrast(0) == pytest.approx(powers.max() / powers[0])


def test_independent_slots_have_no_contrast():
    record = Record(Chain(FLIPS, Lattice(2, side=3), QUARTER), Sampling(0, 1, 1), True)
    assert record.spatial_contrast(0) == pytest.approx(1)
    assert record.temporal_contrast(0) == 1

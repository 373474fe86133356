"""Seeded random runs. Whether one is careful follows from its master equation and the manual."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from random import Random

import numpy as np

from .audited import ENGINES, EXTRAS, OBSERVABLES
from .chain import Chain
from .families import FAMILIES, Families, between, two_states
from .model import Lattice, Model, Start
from .placing import with_placements
from .record import Record, Sampling

# These keep the truth, and the simulation, to about a tenth of a second each.
MOST_STATES = 256
MOST_SAMPLES = 400
MOST_ATTEMPTS = 6e6
MOST_CAPACITY = 80
# A larger cell would keep its first state in every record, and no run could know of the other.
MOST_CAPACITY_WITH_TWO_STATES = 24
# Some models cannot live in any lattice that is small enough.
TRIES_TO_LIVE = 40
SHARE_PLACED = 0.35
SHAPES = [(1, 1), (1, 1), (2, 1), (3, 1), (4, 1), (5, 1), (6, 1), (8, 1), (2, 2), (2, 2)]

# What a careful user takes at least. The manual's flags are raised well below these.
BURN_IN_RELAXATIONS = 6
RECORD_RELAXATIONS = 12
REALISATIONS = 64
PACKS = 16
# The chance that any realisation is dead at its end, below which a state counts as living.
DEATH_CHANCE = 0.02


@dataclass(frozen=True)
class Case:
    seed: int
    family: str
    model: Model
    lattice: Lattice
    start: Start
    chain: Chain
    observables: tuple[str, ...]
    sampling: Sampling
    engine: str
    realisations: int

    @property
    def needs_steady_state(self) -> bool:
        return any(OBSERVABLES.get(name) for name in self.observables)

    def record(self) -> Record:
        return Record(
            self.chain, self.sampling, self.needs_steady_state and not self.chain.is_doomed
        )

    def settings(self, model_file: str) -> dict[str, object]:
        model: Mapping[str, object] = self.model.built_in or {"model": model_file}
        place = ", ".join(each.text for each in self.start.place)
        return {
            **model,
            **({"place": place} if place else {}),
            "capacity": self.lattice.capacity,
            "dimensions": self.lattice.dimensions,
            "cells": self.lattice.side,
            "length": self.lattice.length,
            "start": self.start.setting(),
            "burn-in": self.sampling.burn_in,
            "interval": self.sampling.interval,
            "samples": self.sampling.samples,
            "window": self.sampling.window,
            "observables": ",".join(self.observables),
            "engine": self.engine,
            "realisations": self.realisations,
            "trajectories": 0,
            "seed": self.seed,
        }

    def words(self, model_file: str) -> list[str]:
        return ["run", *as_flags(self.settings(model_file))]


def as_flags(settings: Mapping[str, object]) -> list[str]:
    return [f"--{key}={value}" for key, value in settings.items()]


def relaxation_time(chain: Chain) -> float:
    return float(1 / chain.decays[0].real) if len(chain.decays) else 1.0


def fine_interval(chain: Chain) -> float:
    """Half the longest lifetime, and a sixth of the period of any mode that turns before it decays.

    The slowest mode that turns at all counts too, since small cells damp the mean field's cycle.
    """
    turning = chain.decays[chain.decays.imag > 1e-3 * chain.decays.real]
    lines = [*turning[:1].imag, *turning[turning.imag > turning.real].imag]
    return float(min([relaxation_time(chain) / 2, *(1 / frequency for frequency in lines)]))


def mistakes_of(case: Case, record: Record) -> list[str]:
    pack = ENGINES[case.engine].pack
    made = {
        "few realisations": case.realisations < REALISATIONS,
        "few packs": pack > 1 and case.realisations < PACKS * pack,
    }
    if case.needs_steady_state:
        sampling, relaxation = case.sampling, relaxation_time(case.chain)
        deaths = case.realisations * record.history[-1, ~case.chain.alive].sum()
        made["no living steady state"] = deaths > DEATH_CHANCE
        made["short burn-in"] = sampling.burn_in < BURN_IN_RELAXATIONS * relaxation
        made["short record"] = sampling.span < RECORD_RELAXATIONS * relaxation
        made["coarse interval"] = sampling.interval > fine_interval(case.chain)
    return [name for name, is_made in made.items() if is_made]


def draw_lattice(pick: Random, model: Model, most_capacity: int, most_states: int) -> Lattice:
    in_cell = [len(each.before) for each in model.reactions if not each.on_edge]
    has_edges = any(each.on_edge for each in model.reactions)
    spacing = pick.choice([1, 1, 0.8, 1.5])
    choices = []
    for side, dimensions in SHAPES:
        capacities = range(max(in_cell, default=1), most_capacity + 1)
        lattices = [Lattice(capacity, side, dimensions, spacing) for capacity in capacities]
        small = [each for each in lattices if model.state_count(each) <= most_states]
        if small and (side > 1 or not has_edges):
            choices.append(small[len(small) // 3 :])
    if not choices:  # the edges of a model too rich for two cells must do nothing
        return Lattice(max(in_cell) + 1)
    return pick.choice(pick.choice(choices))


def draw_counts(pick: Random, model: Model, weights: list[int], slots: int) -> tuple[int, ...]:
    held = pick.choices(model.contents, weights, k=slots)
    return tuple(map(held.count, model.species))


def draw_start(pick: Random, model: Model, lattice: Lattice) -> Start:
    kind, capacity = pick.choice(["random", "random", "uniform", "given"]), lattice.capacity
    weights = [pick.choice([1, 2, 3, 8]) for _ in model.contents]
    densities = tuple(Fraction(weight, sum(weights)) for weight in weights[: len(model.species)])
    if model.built_in:
        beta, sigma = model.built_in["beta"], model.built_in["sigma"]
        densities = (Fraction(beta / (3 * beta + sigma)),) * 3
    if kind == "given":
        cells = tuple(draw_counts(pick, model, weights, capacity) for _ in range(lattice.cells))
        return Start(kind, densities, cells)
    # How counts are rounded is the program's choice, so a uniform start is one that leaves none.
    if kind == "uniform" and not model.built_in:
        cell = draw_counts(pick, model, weights, capacity)
        return Start(kind, tuple(Fraction(n, capacity) for n in cell), (cell,) * lattice.cells)
    nearest = round(densities[0] * capacity)
    if (
        kind == "uniform"
        and abs(nearest - densities[0] * capacity) < 0.4
        and 3 * nearest <= capacity
    ):
        return Start(kind, densities, ((nearest,) * 3,) * lattice.cells)
    return Start("random", densities)


def draw_observables(pick: Random, chain: Chain) -> tuple[str, ...]:
    is_steady = pick.random() < (0.3 if chain.is_doomed else 0.8)
    allowed = [name for name, needs in OBSERVABLES.items() if is_steady or not needs]
    while True:
        names = tuple(name for name in allowed if pick.random() < 0.65)
        if names and is_steady == any(OBSERVABLES[name] for name in names):
            return names


def steady_sampling(pick: Random, chain: Chain, slips: list[str]) -> Sampling:
    relaxation = relaxation_time(chain)
    burn_in = relaxation * pick.uniform(1.05, 2) * BURN_IN_RELAXATIONS
    interval = fine_interval(chain) * pick.uniform(0.3, 0.95)
    span = relaxation * pick.uniform(1.1, 3) * RECORD_RELAXATIONS
    if "burn-in" in slips:
        burn_in = relaxation * pick.choice([0, 0.3, 1, 2])
    if "record" in slips:
        span = relaxation * between(pick, 0.5, 6)
    if "interval" in slips:
        interval *= between(pick, 4, 30)
    return Sampling(burn_in, interval, math.ceil(span / interval))


def transient_sampling(pick: Random, chain: Chain, slips: list[str]) -> Sampling:
    """Half of the records that can see every realisation lose a species are long enough to."""
    relaxation = relaxation_time(chain)
    waits = chain.is_doomed and pick.random() < 0.5
    span = relaxation * (pick.uniform(10, 16) if waits else between(pick, 0.3, 5))
    burn_in = relaxation * between(pick, 0.02, 1) if "burn-in" in slips else 0
    samples = pick.randint(4, 12) if "interval" in slips else pick.randint(30, 200)
    return Sampling(burn_in, span / samples, samples)


def affordable(case: Case) -> Case:
    """Slow models get records that are too short for them, as they do from a user in a hurry."""
    sampling = case.sampling
    samples = int(np.clip(sampling.samples, 8 if case.needs_steady_state else 4, MOST_SAMPLES))
    rate = sum(each.rate for each in case.model.with_moves(case.lattice))
    slots = case.lattice.cells * case.lattice.capacity
    # A pack costs about as much as eight realisations alone.
    runs = case.realisations * min(1, 8 / ENGINES[case.engine].pack)
    attempts = runs * slots * rate * (sampling.burn_in + samples * sampling.interval)
    share = min(1, MOST_ATTEMPTS / attempts)
    burn_in, interval = (float(f"{t * share:.3g}") for t in (sampling.burn_in, sampling.interval))
    return replace(case, sampling=Sampling(burn_in, interval, samples, sampling.window))


def draw_system(
    pick: Random, most_states: int, families: Families = FAMILIES
) -> tuple[str, Model, Lattice, Start, Chain]:
    family = pick.choices(list(families), list(families.values()))[0]
    model = family(pick).faster(pick.choice([1 / 64, 1, 1, 32]))
    most_capacity = MOST_CAPACITY_WITH_TWO_STATES if family is two_states else MOST_CAPACITY
    for _ in range(TRIES_TO_LIVE):
        lattice = draw_lattice(pick, model, most_capacity, most_states)
        start = draw_start(pick, model, lattice)
        chain = Chain(model, lattice, start)
        if chain.alive.any():  # a start from which nothing lives would test little
            return family.__name__, model, lattice, start, chain
    return draw_system(pick, most_states, families)


def draw_engine(pick: Random, model: Model) -> str:
    engines = [name for name, engine in ENGINES.items() if engine.runs(model)]
    return pick.choices(engines, [ENGINES[name].weight for name in engines])[0]


def with_extras(case: Case) -> Case:
    pick = Random(f"extras {case.seed}")
    extras = tuple(name for name in EXTRAS if pick.random() < 0.65)
    case = replace(case, observables=case.observables + extras)
    if pick.random() < SHARE_PLACED:
        for _ in range(TRIES_TO_LIVE):
            start = with_placements(pick, case.model, case.lattice, case.start)
            chain = Chain(case.model, case.lattice, start)
            if chain.alive.any():
                return replace(case, start=start, chain=chain)
    return case


def draw_case(seed: int) -> Case:
    pick = Random(seed)
    name, model, lattice, start, chain = draw_system(pick, MOST_STATES)
    slips = pick.sample(["burn-in", "record", "interval", "few"], pick.choice([0, 0, 0, 1, 1, 2]))
    observables = draw_observables(pick, chain)
    is_steady = any(OBSERVABLES[name] for name in observables)
    sampling = (steady_sampling if is_steady else transient_sampling)(pick, chain, slips)
    sampling = replace(sampling, window=pick.choice(["hann", "hann", "rectangular"]))
    engine = draw_engine(pick, model)
    enough = max(REALISATIONS, PACKS * ENGINES[engine].pack)
    realisations = enough + pick.randint(0, 3 * REALISATIONS)
    if "few" in slips:
        realisations = round(between(pick, 4, enough - 1))
    case = Case(
        seed, name, model, lattice, start, chain, observables, sampling, engine, realisations
    )
    return affordable(with_extras(case))

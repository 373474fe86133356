"""Seeded random questions for `rpswave find`, each with its exact crossings."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from random import Random

import numpy as np
from scipy import optimize

from .audited import ENGINES, MOMENTS, NUMBERS, OBSERVABLES
from .axes import PARAMETER, Axis, draw_axis, short
from .cases import (
    PACKS,
    Case,
    as_flags,
    draw_engine,
    draw_system,
    fine_interval,
    mistakes_of,
    relaxation_time,
    steady_sampling,
)
from .chain import Array, Chain
from .families import FAMILIES, Families, between, oscillating
from .record import Record, Sampling

# These keep a search, and its truth, to about half a second.
MOST_STATES = 64
MOST_SAMPLES = 160
MOST_ATTEMPTS = 6e3  # of one realisation
CIRCUIT_WIDTH = 8
# The exact curve is looked at here, between 0 and 1.
PLACES = np.linspace(0, 1, 25)

# With how often each is drawn.
MEASURES = {
    "final_survival": 2,
    "loss_chance": 2,
    "final_density": 2,
    "extinction_time": 2,
    "density": 2,
    "variance": 2,
    "spatial_contrast": 2,
    "temporal_contrast": 1,
}
OF_ALL_SPECIES = ("loss_chance", "extinction_time")
# The others need a steady state, or the certain loss of a species.
OF_ANY_MODEL = ("final_survival", "loss_chance", "final_density")
LEVELS = {"once": 7, "never": 2, "twice": 1}
# In scatters of one realisation. A curve spans at least the first. A careful user's level is
# further than the second from both ends, which 400 realisations then show by four errors.
LEAST_SPAN = 0.8
CLEAR_OF_ENDS = 0.2
# The budget, over what the tolerance would take if all were spent at the crossing.
BUDGET_FACTOR = 12
# A careful user's record leaves this chance that one realisation loses a species after its end.
LATE_LOSS = 1e-4


@dataclass(frozen=True)
class Curve:
    axis: Axis
    measure: str
    species: int
    sampling: Sampling

    @property
    def observable(self) -> str:
        return next(each.observable for each in NUMBERS if each.dataset == self.measure)

    @property
    def is_steady(self) -> bool:
        return self.observable == MOMENTS or OBSERVABLES[self.observable]

    def record(self, place: float) -> Record:
        return Record(self.axis.chain_at(self.axis.value(place)), self.sampling, self.is_steady)

    def at(self, place: float) -> float:
        truth = next(each.truth for each in NUMBERS if each.dataset == self.measure)
        indices = () if self.measure in OF_ALL_SPECIES else (self.species,)
        return truth(self.record(place), *indices)

    def scatter(self, place: float) -> float:
        """That of one realisation, roughly. It sets the tolerance, and is no part of the answer."""
        record, value = self.record(place), self.at(place)
        if self.measure in ("final_survival", "loss_chance"):
            return math.sqrt(max(value * (1 - value), 0.01))
        if self.measure == "final_density":
            densities = record.chain.counts[:, :, self.species].mean(1) / record.lattice.capacity
            return math.sqrt(record.history[-1] @ (densities - value) ** 2)
        if self.measure == "density":
            power = record.resolvent.power(self.species, 0)
            return math.sqrt(max(power, 0) / record.resolvent.slots / self.sampling.span)
        if self.measure == "extinction_time":
            return value
        lifetimes = self.sampling.span / relaxation_time(record.chain)
        squares = record.field(self.species).reshape(len(record.occupation), -1) ** 2
        kurtosis = (
            np.mean(record.occupation @ squares**2) / np.mean(record.occupation @ squares) ** 2
        )
        # For normal noise, whose kurtosis is 3. Rare bursts scatter more.
        of_lifetime = {"variance": 2, "spatial_contrast": 3, "temporal_contrast": 12}[self.measure]
        return value * math.sqrt(of_lifetime * max(1, (kurtosis - 1) / 2) / lifetimes)

    def crossings(self, values: Array, level: float) -> list[float]:
        """Their places."""
        return [
            optimize.brentq(lambda place: self.at(place) - level, *PLACES[i : i + 2], xtol=1e-7)
            for i in np.flatnonzero(np.diff(values > level))
        ]


@dataclass(frozen=True)
class Search:
    case: Case
    curve: Curve
    level: float
    tolerance: float
    budget: int
    crossings: list[float]
    mistakes: list[str]

    def model_text(self) -> str:
        species, rest = self.case.model.text(self.case.start.densities).split("\n", 1)
        return f"{species}\n{PARAMETER} = {self.curve.axis.high!r}\n{rest}"

    def words(self, model_file: str) -> list[str]:
        axis, settings = self.curve.axis, self.case.settings(model_file)
        for chosen_by_find in ("observables", "realisations", axis.name):
            settings.pop(chosen_by_find, None)
        if self.case.engine == "circuit":
            settings["width"] = CIRCUIT_WIDTH
        settings.update(
            vary=axis.name,
            between=[axis.low, axis.high],
            measure=self.curve.measure,
            species=self.case.model.species[self.curve.species],
            level=self.level,
            tolerance=self.tolerance,
            budget=self.budget,
        )
        return ["find", *as_flags(settings)]


def draw_sampling(pick: Random, curve: Curve, chains: list[Chain], slips: list[str]) -> Sampling:
    """For the middle of the range, which may leave an end flagged."""
    slowest = max(chains, key=relaxation_time)
    relaxation = relaxation_time(slowest)
    if curve.is_steady:
        sampling = steady_sampling(pick, slowest, slips)
        finer = min(map(fine_interval, chains)) / fine_interval(slowest)
        interval, samples = sampling.interval * finer, math.ceil(sampling.samples / finer)
        return Sampling(short(sampling.burn_in), short(interval), max(8, samples))
    span, samples = relaxation * between(pick, 0.3, 3), pick.randint(4, 12)
    if curve.measure == "extinction_time":
        span = relaxation * (pick.uniform(2, 6) if "record" in slips else pick.uniform(12, 18))
        samples = pick.randint(4, 30) if "interval" in slips else pick.randint(100, MOST_SAMPLES)
    return Sampling(0, short(span / samples), samples)


def draw_level(pick: Random, kind: str, values: Array, scatter: float) -> float | None:
    ends = sorted(values[[0, -1]])
    if kind == "once":
        return float(values[pick.randint(4, len(values) - 5)])
    if kind == "never":
        gap = scatter * between(pick, 0.01, 1)
        return float(pick.choice([values.min() - gap, values.max() + gap]))
    for end, turn in (ends[0], values.min()), (ends[1], values.max()):
        if abs(turn - end) > CLEAR_OF_ENDS * scatter:
            return float(end + pick.uniform(0.2, 0.8) * (turn - end))
    return None


def sampling_mistakes(case: Case, curve: Curve, place: float) -> list[str]:
    record = curve.record(place)
    if curve.is_steady:
        return mistakes_of(replace(case, chain=record.chain), record)
    if curve.measure != "extinction_time":
        return []
    made = {
        "short record": record.coexistence(-1) > LATE_LOSS,
        "coarse interval": curve.sampling.interval > curve.at(place) / 4,
    }
    return [name for name, is_made in made.items() if is_made]


def try_search(pick: Random, seed: int, measure: str, kind: str) -> Search | None:
    """Nothing if the model that is drawn does not suit the measure and the kind of level."""
    families: Families = {oscillating: 1} if measure == "temporal_contrast" else FAMILIES
    family, model, lattice, start, chain = draw_system(pick, MOST_STATES, families)
    if measure not in OF_ANY_MODEL and chain.is_doomed != (measure == "extinction_time"):
        return None
    if measure == "spatial_contrast" and lattice.cells == 1:
        return None
    axis = draw_axis(pick, model, lattice, start)
    curve = Curve(axis, measure, pick.randrange(len(model.species)), Sampling(0, 1, 1))
    slips = pick.sample(["burn-in", "record", "interval"], pick.choice([0, 0, 0, 1]))
    chains = [axis.chain_at(axis.value(place)) for place in (0.2, 0.5, 0.8)]
    sampling = draw_sampling(pick, curve, chains, slips)
    rate = sum(each.rate for each in model.with_moves(lattice))
    attempts = lattice.cells * lattice.capacity * rate * (sampling.burn_in + sampling.span)
    if sampling.samples > MOST_SAMPLES or attempts > MOST_ATTEMPTS:
        return None
    curve = replace(curve, sampling=sampling)
    rough = np.array([curve.at(place) for place in PLACES[::8]])
    if not np.isfinite(rough).all() or np.ptp(rough) < 1e-3:
        return None
    scatter = curve.scatter(0.5)
    if np.ptp(rough) < LEAST_SPAN * scatter * (0.3 if kind == "twice" else 1):
        return None
    if kind == "twice" and len(set(np.diff(rough) > 0)) == 1:
        return None
    values = np.array([curve.at(place) for place in PLACES])
    level = draw_level(pick, kind, values, scatter)
    if level is None or not np.isfinite(values).all():
        return None
    # Off the values of the exact curve's grid, some of which the search may try too.
    level = float(f"{level + 0.01 * np.ptp(values) * pick.uniform(-1, 1) * (kind == 'once'):.5g}")
    places = curve.crossings(values, level)

    needed, engine = between(pick, 300, 1500), draw_engine(pick, model)
    pack = CIRCUIT_WIDTH if engine == "circuit" else ENGINES[engine].pack
    place = places[0] if places else 0.5
    near = [max(0, place - 0.01), min(1, place + 0.01)]
    width = (axis.value(near[1]) - axis.value(near[0])) / (near[1] - near[0])
    slope = abs(curve.at(near[1]) - curve.at(near[0])) / (near[1] - near[0])
    scatter = curve.scatter(place)
    # As a share of the range, where a user would not ask for less than a thirtieth.
    share = min(scatter / math.sqrt(needed) / slope, 1 / 30) if places else 0.01
    budget = round(max(BUDGET_FACTOR * needed, 24 * PACKS * pack))

    # A case with a spectrum is judged as one that needs a steady state.
    observables = ("spectrum",) if curve.is_steady else ()
    enough = PACKS * ENGINES[engine].pack * 4
    case = Case(
        seed, family, axis.model, lattice, start, chain, observables, sampling, engine, enough
    )
    mistakes = []
    if len(places) == 1:
        around = np.clip([place - 0.1, place + 0.1], 0, 1)
        mistakes = sorted({name for at in around for name in sampling_mistakes(case, curve, at)})
        if min(abs(values[[0, -1]] - level)) < CLEAR_OF_ENDS * scatter:
            mistakes.append("level near an end")
        if (scatter / slope / share) ** 2 > budget / 6:
            mistakes.append("small budget")
    crossings = [axis.value(each) for each in places]
    return Search(case, curve, level, short(share * width), budget, crossings, mistakes)


def draw_search(seed: int) -> Search:
    pick = Random(f"find {seed}")
    kind = pick.choices(list(LEVELS), list(LEVELS.values()))[0]
    while True:
        # A measure that few models suit gets many tries, or it would seldom be searched.
        measure = pick.choices(list(MEASURES), list(MEASURES.values()))[0]
        for _ in range(8 if kind == "twice" else 40):
            if search := try_search(pick, seed, measure, kind):
                return search

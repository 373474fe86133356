"""The tables of what is audited. A new engine, observable or number is one entry here."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from . import transients
from .model import Model
from .record import Record


@dataclass(frozen=True)
class Engine:
    pack: int = 1
    runs: Callable[[Model], bool] = lambda model: True
    weight: int = 1  # how often it is drawn, among those that can run a model


def fits_lanes(model: Model) -> bool:
    return len(model.species) <= 3 and all(len(each.before) < 3 for each in model.reactions)


ENGINES = {
    "auto": Engine(),
    "direct": Engine(),
    "pairs": Engine(),
    "lanes": Engine(32, fits_lanes),
    "bits": Engine(64, lambda model: bool(model.built_in), weight=3),
    "circuit": Engine(256, weight=2),
}

# Whether each needs a steady state.
OBSERVABLES = {"series": False, "extinction": False, "spectrum": True, "structure": True}
# Any run may have these too. They have their own stream, which leaves the other draws as they are.
EXTRAS = ("profile", "distribution")
# What every run measures, unasked.
MOMENTS = "moments"


@dataclass(frozen=True)
class Number:
    observable: str
    dataset: str
    # It takes the record, the values of `given`, and then the element's indices.
    truth: Callable[..., float]
    # Its error has a floor, so that more than 95% may lie within two errors.
    has_floor: bool = False
    # Datasets that say what the program chose to measure. They are no part of the answer.
    given: tuple[str, ...] = ()


NUMBERS = (
    Number(MOMENTS, "density", Record.density),
    Number(MOMENTS, "variance", Record.variance),
    Number(MOMENTS, "mean_variance", Record.mean_variance),
    Number("series", "density_series", Record.density_at, has_floor=True),
    Number("series", "final_density", lambda r, i: r.density_at(-1, i), has_floor=True),
    Number("series", "density_exponent", transients.exponent_of(Record.density_at), has_floor=True),
    Number("series", "density_slope", transients.density_slope, has_floor=True),
    Number("extinction", "survival", Record.survival, has_floor=True),
    Number("extinction", "coexistence", Record.coexistence, has_floor=True),
    Number("extinction", "final_survival", lambda r, i: r.survival(-1, i), has_floor=True),
    Number("extinction", "loss_chance", lambda r: 1 - r.coexistence(-1), has_floor=True),
    Number("extinction", "extinction_time", lambda r: r.chain.loss_time, has_floor=True),
    Number(
        "extinction", "survival_exponent", transients.exponent_of(Record.survival), has_floor=True
    ),
    Number("extinction", "loss_time", transients.loss_time, has_floor=True),
    Number("profile", "profile", transients.profile, has_floor=True),
    Number("profile", "spread", transients.spread, has_floor=True),
    Number("profile", "spread_exponent", transients.exponent_of(transients.spread)),
    Number("distribution", "final_distribution", transients.final_distribution, has_floor=True),
    Number("distribution", "distribution", transients.distribution, has_floor=True),
    Number("spectrum", "power", Record.power),
    Number(
        "spectrum", "peak_power", Record.band_power, given=("theory_frequency", "theory_damping")
    ),
    Number("spectrum", "temporal_contrast", Record.temporal_contrast, has_floor=True),
    Number("structure", "spatial_contrast", Record.spatial_contrast, has_floor=True),
    Number("structure", "structure_factor", Record.structure_factor),
    Number("structure", "correlation", Record.correlation),
    Number("structure", "wavelength", Record.wavelength, has_floor=True),
)

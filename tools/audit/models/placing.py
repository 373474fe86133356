"""Seeded random settings of `place`."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction
from random import Random

from .model import Lattice, Model, Placement, Start


def draw_placement(pick: Random, model: Model, lattice: Lattice) -> Placement:
    species = pick.randrange(len(model.species))
    count = pick.choice([1, pick.randint(1, lattice.capacity)])
    what = f"{count} {model.species[species]}"
    coordinates = lattice.coordinates()
    if pick.random() < 0.5:
        return Placement(f"{what} at centre", species, count, tuple(coordinates["r"] == 0))
    name = pick.choice(sorted(coordinates))
    # On a cell, where it matters whether the bound is strict.
    bound = float(pick.choice(coordinates[name]))
    at = coordinates[name]
    regions = {"<": at < bound, "<=": at <= bound, "=": at == bound, ">": at > bound}
    sign = pick.choice([sign for sign, region in regions.items() if region.any()])
    return Placement(f"{what} at {name} {sign} {bound!r}", species, count, tuple(regions[sign]))


def with_placements(pick: Random, model: Model, lattice: Lattice, start: Start) -> Start:
    """Half are seeds in a lattice that has one content everywhere else."""
    if not model.built_in and pick.random() < 0.5:
        filling = pick.choice(model.contents)
        shares = [int(name == filling) for name in model.species]
        cell = tuple(share * lattice.capacity for share in shares)
        start = Start("uniform", tuple(map(Fraction, shares)), (cell,) * lattice.cells)
    count = pick.choice([1, 1, 2])
    return replace(start, place=tuple(draw_placement(pick, model, lattice) for _ in range(count)))

"""Seeded random models, in families by what they do. Their rates are of order 1."""

from __future__ import annotations

import math
from collections.abc import Callable
from random import Random

from .model import VACANCY, Model, Reaction

NAMES = "ABCD"
Families = dict[Callable[[Random], Model], int]


def between(pick: Random, low: float, high: float) -> float:
    """Evenly spread in the logarithm, and short to print."""
    return float(f"{math.exp(pick.uniform(math.log(low), math.log(high))):.2g}")


def moving(pick: Random, species: str, reactions: list[Reaction]) -> Model:
    has_vacancies = VACANCY in Model(species, tuple(reactions)).contents
    hop = between(pick, 0.1, 0.7) if has_vacancies else 0
    swaps = len(species) > 1 and (not hop or pick.random() < 0.5)
    return Model(species, tuple(reactions), hop, between(pick, 0.1, 0.7) if swaps else 0)


def ring_of(contents: str) -> list[tuple[str, str]]:
    return list(zip(contents, contents[1:] + contents[0]))


def mixing(pick: Random) -> Model:
    """Any reactions, over a cycle of conversions that keeps every species alive."""
    species = NAMES[: pick.randint(1, 4)]
    contents = species + VACANCY
    reactions = [Reaction(a, b, between(pick, 0.3, 1.5)) for a, b in ring_of(contents)]
    for _ in range(pick.randint(1, 4)):
        slots, on_edge = pick.choice([(2, False), (2, True), (3, False)])
        before, after = ("".join(pick.choices(contents, k=slots)) for _ in range(2))
        if sorted(before) != sorted(after):
            reactions.append(Reaction(before, after, between(pick, 0.3, 3), on_edge))
    return moving(pick, species, reactions)


def conserving(pick: Random) -> Model:
    """The number of individuals never changes, so a random start is never forgotten."""
    species = NAMES[: pick.randint(2, 3)]
    reactions = [Reaction(a, b, between(pick, 0.3, 1.5)) for a, b in ring_of(species)]
    if pick.random() < 0.5:
        reactions.append(Reaction("AA", "BB", between(pick, 0.3, 2)))
    return Model(species, tuple(reactions), hop=between(pick, 0.3, 1))


def oscillating(pick: Random) -> Model:
    inflow = between(pick, 0.03, 0.2)
    if pick.random() < 0.4:
        rates = {("AE", "AA"): 1, ("AB", "BB"): 3, ("B", "E"): 0.8}
        hunt = [Reaction(*sides, between(pick, 0.7 * k, 1.4 * k)) for sides, k in rates.items()]
        return moving(pick, "AB", [*hunt, *(Reaction("E", name, inflow) for name in "AB")])
    species = NAMES[: pick.randint(3, 4)]
    chase = [Reaction(a + b, a + a, between(pick, 1.5, 3)) for a, b in ring_of(species)]
    return moving(pick, species, chase + [Reaction(b, a, inflow) for a, b in ring_of(species)])


def dying(pick: Random) -> Model:
    on_edge = pick.random() < 0.3
    growth, death = between(pick, 0.5, 4), between(pick, 0.4, 1.2)
    species, reactions = pick.choice(
        [
            ("A", [Reaction("A", "E", death)]),
            ("A", [Reaction("AE", "AA", growth, on_edge), Reaction("A", "E", death)]),
            ("A", [Reaction("AAE", "AAA", 2 * growth), Reaction("A", "E", death)]),
            ("AB", [Reaction("AB", "EE", growth, on_edge)]),
            ("AB", [Reaction("AB", "AA", growth), Reaction("AB", "BB", growth * death)]),
            ("ABC", [Reaction("AB", "BB", growth, on_edge), Reaction("B", "C", death)]),
            ("ABC", [Reaction(a + b, a + a, between(pick, 0.5, 2)) for a, b in ring_of("ABC")]),
        ]
    )
    return moving(pick, species, reactions)


def coarsening(pick: Random) -> Model:
    """Voters who copy a neighbour, and in some models also change their minds alone."""
    contents = pick.choice(["AE", "AB", "AB", "ABC", "ABCD"])
    rate, doubt = between(pick, 0.5, 2), pick.choice([0, between(pick, 0.03, 0.3)])
    reactions = [Reaction(a + b, a + a, rate, True) for a in contents for b in contents if a != b]
    if doubt:
        reactions += [Reaction(a, b, doubt) for a, b in ring_of(contents)]
    return Model(contents.replace(VACANCY, ""), tuple(reactions))


def two_states(pick: Random) -> Model:
    """The mean field has two stable points, and noise carries a small lattice between them."""
    if pick.random() < 0.5:
        rates = {("E", "A"): 0.04, ("AAE", "AAA"): 4.5, ("A", "E"): 1}
        reactions = [
            Reaction(*sides, between(pick, 0.9 * k, 1.1 * k)) for sides, k in rates.items()
        ]
        return moving(pick, "A", reactions)
    majority, doubt = between(pick, 1.5, 2.5), between(pick, 0.15, 0.3)
    reactions = [Reaction(a + a + b, a + a + a, majority) for a, b in ring_of("AB")]
    return moving(pick, "AB", reactions + [Reaction(a, b, doubt) for a, b in ring_of("AB")])


def alternating(pick: Random) -> Model:
    """Like neighbours repel, which gives the structure factor a peak."""
    contents = pick.choice(["AE", "AB"])
    repulsion, flip = between(pick, 0.5, 2), between(pick, 0.05, 0.5)
    reactions = [Reaction(a + a, a + b, repulsion, True) for a, b in ring_of(contents)]
    reactions += [Reaction(a, b, flip) for a, b in ring_of(contents)]
    return Model(contents.replace(VACANCY, ""), tuple(reactions))


def built_in(pick: Random) -> Model:
    beta, sigma, zeta = (between(pick, 0.5, 1.5) for _ in range(3))
    mu = between(pick, 0.02, 0.5) if pick.random() < 0.75 else 0
    hop, exchange = between(pick, 0.2, 1), pick.choice([0, between(pick, 0.1, 0.7)])
    return cyclic(beta, sigma, zeta, mu, hop, exchange)


def cyclic(
    beta: float, sigma: float, zeta: float, mu: float, delta: float, exchange: float
) -> Model:
    """The reactions of docs/model.md."""
    reactions = []
    for a, b in ring_of("ABC"):
        reactions += [Reaction(a + "E", a + a, beta), Reaction(a + b, a + "E", sigma)]
        reactions += [Reaction(a + b, a + a, zeta), Reaction(a, b, mu), Reaction(b, a, mu)]
    settings = dict(beta=beta, sigma=sigma, zeta=zeta, mu=mu, delta=delta, exchange=exchange)
    return Model("ABC", tuple(reactions), delta, exchange, settings)


# With how often each is drawn. The built-in model has an engine of its own to cover.
FAMILIES: Families = {
    mixing: 4,
    conserving: 1,
    oscillating: 2,
    dying: 4,
    coarsening: 2,
    two_states: 2,
    alternating: 2,
    built_in: 4,
}

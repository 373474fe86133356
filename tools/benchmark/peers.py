"""Runs rebop and GillesPy2 on the same reactions."""

from __future__ import annotations

import os
import shutil
import tempfile
import time
from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from .network import Network

SAMPLES = 40

# Takes an end time, and gives each species' count at SAMPLES + 1 evenly spaced times.
Simulator = Callable[[float], Mapping[str, Any]]


def rebop_simulator(case: Network) -> Simulator:
    import rebop

    system = rebop.Gillespie()
    for reaction in case.reactions():
        system.add_reaction(reaction.rate, reaction.reactants, reaction.products)
    start = case.start()

    def simulate(end: float) -> Mapping[str, Any]:
        counts: Mapping[str, Any] = system.run(
            start, tmax=end, nb_steps=SAMPLES, rng=1, sparse=True
        )
        return counts

    return simulate


@contextmanager
def optimising_compiler() -> Iterator[None]:
    """GillesPy2 compiles its solver unoptimised and takes no flags, so its g++ gets ours."""
    path = os.environ["PATH"]
    with tempfile.TemporaryDirectory() as folder:
        wrapper = Path(folder, "g++")
        wrapper.write_text(f'#!/bin/sh\ntouch "$0.used"\nexec "{shutil.which("g++")}" "$@" -O3\n')
        wrapper.chmod(0o755)
        os.environ["PATH"] = f"{folder}:{path}"
        try:
            yield
        finally:
            os.environ["PATH"] = path
        if not Path(folder, "g++.used").exists():
            raise RuntimeError("GillesPy2 did not compile with optimisation")


def gillespy2_simulator(case: Network) -> Simulator:
    import gillespy2

    model = gillespy2.Model(name="rps")
    model.add_species(
        [gillespy2.Species(name=name, initial_value=n) for name, n in case.start().items()]
    )
    reactions = case.reactions()
    rates = {
        rate: gillespy2.Parameter(name=f"k{i}", expression=rate)
        for i, rate in enumerate({reaction.rate for reaction in reactions})
    }
    model.add_parameter(list(rates.values()))
    for i, reaction in enumerate(reactions):
        sides = {
            "reactants": dict(Counter(reaction.reactants)),
            "products": dict(Counter(reaction.products)),
        }
        law = {"rate": rates[reaction.rate]}
        if len(reaction.reactants) == 3:  # GillesPy2's mass action stops at two
            factors = [
                f"({name} - {reaction.reactants[:place].count(name)})"
                for place, name in enumerate(reaction.reactants)
            ]
            law = {"propensity_function": " * ".join([rates[reaction.rate].name, *factors])}
        model.add_reaction(gillespy2.Reaction(name=f"r{i}", **law, **sides))
    with optimising_compiler():
        solver = gillespy2.SSACSolver(model=model)

    def simulate(end: float) -> Mapping[str, Any]:
        solver.model.tspan = None  # a run leaves its own there, and the next would refuse it
        counts: Mapping[str, Any] = solver.run(t=end, increment=end / SAMPLES, seed=1)[0]
        return counts

    return simulate


PEERS = {"rebop": rebop_simulator, "GillesPy2": gillespy2_simulator}


class Peer:
    """Neither peer counts its events, so they are the integral of the total propensity."""

    def __init__(self, name: str, case: Network) -> None:
        self.case = case
        self.simulate = PEERS[name](case)
        self.end = 5e5 / (case.capacity * case.cells)
        self.density = float("nan")

    def speed(self) -> float:
        """The cost of a run with next to no events is not held against the peer."""
        times = [time.perf_counter()]
        self.simulate(self.end / 1024)
        times.append(time.perf_counter())
        counts = self.simulate(self.end)
        times.append(time.perf_counter())
        series = {name: np.asarray(counts[name], dtype=float) for name in self.case.start()}
        propensity = sum(
            reaction.rate * np.prod([series[name] for name in reaction.reactants], axis=0).mean()
            for reaction in self.case.reactions()
        )
        late = [values[SAMPLES // 2 :] for name, values in series.items() if name[0] != "E"]
        self.density = float(np.mean(late)) / self.case.capacity
        return float(propensity * self.end / (times[2] - 2 * times[1] + times[0]))

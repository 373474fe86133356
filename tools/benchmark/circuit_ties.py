"""Whether the errors of `circuit` are honest, and whether `auto` avoids it where it is tied."""

from __future__ import annotations

import os
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from .measuring import PROGRAM, print_header, print_row, result_of
from .whole_runs import children_seconds

SEEDS = 100
FEW, MANY = 256, 4096  # realisations

MODELS = {
    "logistic": "species: A\nA + E -> 2 A : 1\nA -> E : 0.4\nE -> A : 0.01\nstart: A = 0.6",
    "decay": "species: A\nA -> E : 1\nstart: A = 1",
    "dimers": "species: A\nE | E -> A | A : 1\nstart: A = 0",
    "epidemic": "species: S I\nS + I -> 2 I : 2\nI -> E : 1\nhop I : 1\nstart: S = 0.9, I = 0.1",
}
STEADY = "--burn-in=30 --samples=64"
TRANSIENT = "--burn-in=0 --samples=9 --observables=series"


@dataclass(frozen=True)
class TieCase:
    name: str
    words: str  # {} is the folder of the MODELS
    numbers: tuple[str, ...] = ("density", "final_density")


def steady(name: str, words: str) -> TieCase:
    return TieCase(name, f"{words} {STEADY}", ("density", "mean_variance", "peak_power"))


CONTACT = "--model=configs/models/contact.model --capacity=1 --cells=64 --interval=0.5"
PREY = "--model=configs/models/predator-prey.model --capacity=200 --cells=2 --interval=2"
DECAY = TieCase("pure decay", f"--model={{}}/decay --capacity=100 --interval=0.25 {TRANSIENT}")
DIMERS = TieCase("dimers", f"--model={{}}/dimers --capacity=1 --cells=1024 {TRANSIENT}")
SCATTER_CASES = (
    steady("the built-in model", "--capacity=50 --cells=4 --mu=0.25 --interval=0.5"),
    steady("logistic growth", "--model={}/logistic --capacity=50 --cells=1 --interval=0.5"),
    TieCase("predator and prey", f"{PREY} --burn-in=400 --samples=512", ("density", "variance")),
    TieCase("the contact process", f"{CONTACT} {TRANSIENT}"),
    TieCase("an epidemic", f"--model={{}}/epidemic --capacity=20 --cells=4 {TRANSIENT}"),
    DECAY,
)


def measured(folder: str, case: TieCase, flags: str, seed: int) -> list[tuple[float, float]]:
    """Each number with its error. A flagged result has none."""
    words = [*case.words.format(folder).split(), *flags.split(), f"--seed={seed}"]
    with result_of([PROGRAM, "run", "--trajectories=0", *words]) as file:
        if file["flags"][0] != 0:
            return []
        return [(file[name][0].flat[0], file[f"{name}_error"][0].flat[0]) for name in case.numbers]


def report_scatter(folder: str) -> None:
    print_header("Case", "Realisations", f"Unflagged of {SEEDS}", "Scatter over the stated error")
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        for case in SCATTER_CASES:
            for count in (FEW, MANY):
                run = partial(measured, folder, case, f"--engine=circuit --realisations={count}")
                found = [numbers for numbers in pool.map(run, range(SEEDS)) if numbers]
                ratios = "-"
                if len(found) > 1:
                    values, errors = np.array(found).T
                    shares = values.std(axis=1, ddof=1) / np.sqrt((errors**2).mean(axis=1))
                    ratios = ", ".join(f"`{n}` {x:.2f}" for n, x in zip(case.numbers, shares))
                print_row(case.name, count, len(found), ratios)


def cost(folder: str, case: TieCase, engine: str) -> float:
    """Error² × time."""
    before = children_seconds()
    error = measured(folder, case, f"--engine={engine} --realisations=65536", 1)[-1][1]
    return error**2 * (children_seconds() - before)


def report() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for name, text in MODELS.items():
            Path(folder, name).write_text(text)
        print_header("Case", "Error² × time of auto, over that of pairs")
        for case in (DECAY, DIMERS):
            print_row(case.name, f"{cost(folder, case, 'auto') / cost(folder, case, 'pairs'):.2g}")
        report_scatter(folder)

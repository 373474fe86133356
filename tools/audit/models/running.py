"""Runs a case, and sets each number that it reports beside the truth."""

from __future__ import annotations

import math
import os
import subprocess
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from random import Random

import h5py
import numpy as np

from .audited import MOMENTS, NUMBERS, Number
from .cases import Case, mistakes_of
from .record import ROUNDING, Record

BUILD = Path(os.environ.get("RPSWAVE_BUILD", Path(__file__).parents[3] / "build")).resolve()
MODEL_FILE = "case.model"
RESULT_FILE = "result.h5"
# The elements of one array are correlated, so more would add little.
ELEMENTS = 3


@dataclass(frozen=True)
class Reading:
    seed: int
    dataset: str
    index: tuple[int, ...]
    value: float
    error: float
    truth: float

    @property
    def is_exact(self) -> bool:
        return math.isclose(self.value, self.truth, rel_tol=ROUNDING, abs_tol=ROUNDING)

    @property
    def distance(self) -> float:
        """In errors. It is infinite without an error, and for a number that does not exist."""
        if self.is_exact:
            return 0
        if self.error > 0 and math.isfinite(self.truth):
            return abs(self.value - self.truth) / self.error
        return math.inf

    def __str__(self) -> str:
        name = f"{self.dataset}{list(self.index) or ''}"
        found = f"{self.value:.6g} ± {self.error:.2g}"
        return f"{name} = {found}, truly {self.truth:.6g}: {self.distance:.1f} errors"


@dataclass
class Outcome:
    seed: int
    observables: tuple[str, ...]
    mistakes: list[str]
    flags: list[str] = field(default_factory=list)
    readings: list[Reading] = field(default_factory=list)  # only the unflagged
    status: int = 0
    messages: str = ""


def readings_of(number: Number, file: h5py.File, record: Record, seed: int) -> list[Reading]:
    dataset = file[number.dataset]
    given = [float(file[name][0]) for name in number.given]
    if int(file["flags"][0]) & int(dataset.attrs["spoilt_by"]) or not np.isfinite(given).all():
        return []
    values, errors = dataset[0], file[f"{number.dataset}_error"][0]
    # Each number has its own stream, so that a new one leaves the others' elements as they are.
    places = Random(f"{seed} {number.dataset}").sample(
        range(values.size), min(ELEMENTS, values.size)
    )
    indices = [tuple(map(int, np.unravel_index(place, values.shape))) for place in sorted(places)]
    return [
        Reading(seed, number.dataset, at, values[at], errors[at], number.truth(record, *given, *at))
        for at in indices
        if math.isfinite(values[at])
    ]


def flags_of(file: h5py.File) -> list[str]:
    flags = file["flags"]
    bits = zip(flags.attrs["flag_masks"], flags.attrs["flag_meanings"].split())
    return [name for mask, name in bits if int(flags[0]) & int(mask)]


def run_in(folder: str, model: str, words: list[str]) -> subprocess.CompletedProcess[str]:
    Path(folder, MODEL_FILE).write_text(model)
    # Two programs can remove a shared folder of Open MPI's from under each other.
    mpi = {"orte_tmpdir_base": folder, "pml": "ob1", "btl": "self", "oob_tcp_if_include": "lo"}
    return subprocess.run(
        [str(BUILD / "rpswave"), *words, "-o", RESULT_FILE],
        cwd=folder,
        env={**os.environ, **{f"OMPI_MCA_{name}": value for name, value in mpi.items()}},
        capture_output=True,
        text=True,
    )


def outcome_of(case: Case) -> Outcome:
    record = case.record()
    outcome = Outcome(case.seed, (MOMENTS, *case.observables), mistakes_of(case, record))
    with tempfile.TemporaryDirectory() as folder:
        done = run_in(folder, case.model.text(case.start.densities), case.words(MODEL_FILE))
        outcome.status, outcome.messages = done.returncode, done.stderr + done.stdout
        if done.returncode == 0:
            with h5py.File(Path(folder, RESULT_FILE)) as file:
                outcome.flags = flags_of(file)
                for number in NUMBERS:
                    if number.observable in outcome.observables:
                        outcome.readings += readings_of(number, file, record, case.seed)
    return outcome

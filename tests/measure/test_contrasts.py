"""The two contrasts, against theory and against the master equations of small lattices."""

import math
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from audit.models.chain import Chain
from audit.models.families import ring_of
from audit.models.model import Lattice, Model, Reaction, Start
from audit.models.record import Record, Sampling
from program import ROOT, SIGMAS, distance, load, rpswave
from scipy import stats

MODELS = ROOT / "configs/models"
CONTRASTS = ("spatial_contrast", "temporal_contrast")
CONSERVED, SHORT_RECORD = 2, 3
ENSEMBLES, REALISATIONS = 48, 64

CHASE = Model(
    "ABC",
    tuple(
        reaction
        for a, b in ring_of("ABC")
        for reaction in (Reaction(a + b, a + a, 3), Reaction(b, a, 0.15))
    ),
)
REPULSION = Model(
    "AB",
    tuple(
        reaction
        for a, b in ring_of("AB")
        for reaction in (Reaction(a + a, a + b, 0.3, True), Reaction(a, b, 0.3))
    ),
)
FLIPS = Model("A", (Reaction("E", "A", 0.5), Reaction("A", "E", 1.5)), hop=0.3)
SMALL_CASES = {
    "spatial_contrast": (REPULSION, Lattice(1, side=6), Sampling(8, 0.4, 96)),
    "temporal_contrast": (CHASE, Lattice(15), Sampling(12, 0.3, 256)),
}


def even_start(model):
    return Start("random", (Fraction(1, len(model.contents)),) * len(model.species))


def ensembles(model, lattice, sampling, output, more=""):
    """Each value of a parameter has its own random numbers, and these change no rate that shows."""
    species, first, rest = model.text(even_start(model).densities).split("\n", 2)
    Path("case.model").write_text(f"{species}\nk = 1\n{first} * k\n{rest}")
    rpswave(
        f"run --model case.model --capacity {lattice.capacity} --cells {lattice.side} "
        f"--burn-in {sampling.burn_in} --interval {sampling.interval} --samples {sampling.samples} "
        f"--set k=linspace(1,1.000001,{ENSEMBLES}) --realisations {REALISATIONS} --engine direct "
        f"--observables spectrum,structure -o {output} {more or '--trajectories 0'}"
    )
    return load(output)


def of_first_species(data, name):
    return np.array([data[name][:, 0], data[f"{name}_error"][:, 0]])


def rms(values):
    return math.sqrt(np.mean(np.square(values)))


@pytest.mark.parametrize("name", CONTRASTS)
def test_errors_cover_the_scatter_and_the_sampling(name):
    model, lattice, sampling = SMALL_CASES[name]
    record = Record(Chain(model, lattice, even_start(model)), sampling, in_steady_state=True)
    exact = getattr(record, name)(0)
    assert exact > 1.5
    whole = ensembles(model, lattice, sampling, "whole.h5", f"--trajectories {REALISATIONS}")
    rpswave(f"spectrum whole.h5 --to {sampling.burn_in + sampling.span / 2 - 0.01} -o half.h5")
    finer = Sampling(sampling.burn_in, sampling.interval / 2, 2 * sampling.samples)
    half = load("half.h5")
    # Half of the record may be too short to give a number, and then it must say so.
    kept = half[f"{name}_status"][:, 0] != SHORT_RECORD
    assert kept.mean() > 0.9
    runs = {"whole": whole, "half": half, "finer": ensembles(model, lattice, finer, "finer.h5")}
    results = {kind: of_first_species(data, name)[:, kept] for kind, data in runs.items()}
    tail = stats.norm.sf(SIGMAS)
    least, most = np.sqrt(stats.chi2.ppf([tail, 1 - tail], kept.sum() - 1) / (kept.sum() - 1))
    for kind, (values, errors) in results.items():
        scatter, bias = values.std(ddof=1) / rms(errors), (values.mean() - exact) / rms(errors)
        print(f"{name} {exact:.3f} ± {rms(errors):.3f}, {kind}: {scatter=:.2f}, {bias=:.2f}")
        assert least < scatter < most
        assert abs(bias) < SIGMAS / math.sqrt(kept.sum())
    values, errors = results["whole"]
    for kind in ("half", "finer"):
        assert abs(np.mean(results[kind][0] - values)) < rms(errors)
    # The half shares its noise with the whole, so each moves by about 1/√2 of the half's error.
    assert rms(results["half"][0] - values) < rms(results["half"][1])


def test_errors_cover_a_weak_peak_that_noise_can_hide():
    cycle = Model("ABC", tuple(Reaction(a, b, 1) for a, b in ring_of("ABCE")))
    lattice, sampling = Lattice(2), Sampling(4, 0.25, 128)
    exact = Record(Chain(cycle, lattice, even_start(cycle)), sampling, True).temporal_contrast(0)
    data = ensembles(cycle, lattice, sampling, "weak.h5")
    assert np.all(
        np.abs(data["temporal_contrast"] - exact) <= SIGMAS * data["temporal_contrast_error"]
    )


@pytest.mark.parametrize("interval", [0.2, 4])
def test_noise_without_a_peak_gives_one(interval):
    """The slots are independent. At the longer interval, so are the samples."""
    data = ensembles(FLIPS, Lattice(1, side=8), Sampling(4, interval, 64), "white.h5")
    for name in CONTRASTS:
        assert data[f"theory_{name}"] == pytest.approx(1)
        values, errors = of_first_species(data, name)
        print(f"{name}: {values.mean():.4f}, errors {rms(errors):.4f}, scatter {values.std():.4f}")
        assert np.all(np.abs(values - 1) <= SIGMAS * errors)
        assert abs(values.mean() - 1) <= SIGMAS * rms(errors) / math.sqrt(ENSEMBLES)


def test_the_brusselators_pattern_meets_its_theory():
    rpswave(
        f"run {MODELS}/brusselator.ini --cells 16 --set b=[4.040819,5.399195] --realisations 256 "
        "--samples 128 --observables structure --trajectories 0 -o job.h5"
    )
    data = load("job.h5")
    assert data["theory_spatial_contrast"][:, 0] == pytest.approx([1.5, 2], abs=1e-6)
    assert np.all(distance(data, "spatial_contrast", data["theory_spatial_contrast"]) < SIGMAS)
    assert np.all(data["spatial_contrast_error"] < 0.05 * data["spatial_contrast"])


def test_the_predators_cycles_meet_their_theory():
    rpswave(
        f"run {MODELS}/predator-prey.ini --cells 1 --capacity 4000 --set death=0.368389 "
        "--burn-in 100 --samples 256 --engine direct --trajectories 0 -o job.h5",
        "--start=counts: 260 2950",
    )
    data = load("job.h5")
    assert data["theory_temporal_contrast"][0, 0] == pytest.approx(2, abs=2e-5)
    assert np.all(distance(data, "temporal_contrast", data["theory_temporal_contrast"]) < SIGMAS)
    assert np.all(data["temporal_contrast_error"] < 0.2 * data["temporal_contrast"])


@pytest.mark.parametrize("start", ["random", "uniform"])
def test_a_conserved_species_has_none(start):
    Path("case.model").write_text(
        "species: A B\nE -> B : 1\nB -> E : 1\nhop A B : 1\nstart: A = 0.2, B = 0.4\n"
    )
    rpswave(
        "run --model case.model --capacity 10 --cells 4 --burn-in 5 --interval 0.2 --samples 64 "
        f"--realisations 64 --start {start} --observables spectrum,structure -o job.h5"
    )
    data = load("job.h5")
    for name in CONTRASTS:
        assert data[f"{name}_status"][0, 0] == CONSERVED
        for dataset in (name, f"{name}_error", f"theory_{name}"):
            assert np.isnan(data[dataset][0, 0])
        assert np.isfinite(data[name][0, 1])

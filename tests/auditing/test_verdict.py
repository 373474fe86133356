"""The audit of random models fails when it should."""

import math
from dataclasses import replace
from fractions import Fraction

import pytest
from audit.models.cases import Case, mistakes_of
from audit.models.chain import Chain
from audit.models.model import Lattice, Model, Reaction, Start
from audit.models.record import Sampling
from audit.models.running import Outcome, Reading, outcome_of
from audit.models.verdict import faults
from scipy import stats


def flips(death):
    """It relaxes at the rate 1 + death."""
    model = Model("A", (Reaction("E", "A", 1), Reaction("A", "E", death)), hop=0.5)
    lattice, start = Lattice(4, 2), Start("random", (Fraction(1, 2),))
    chain, sampling = Chain(model, lattice, start), Sampling(5, 0.2, 200)
    return Case(1, "flips", model, lattice, start, chain, ("spectrum",), sampling, "pairs", 400)


def test_a_wrong_rate_in_the_truth_fails():
    right = outcome_of(flips(1))
    assert {"density", "variance", "power"} <= {each.dataset for each in right.readings}
    assert faults([right]) == []
    # This moves the density by 0.024, and its error is 0.0014.
    wrong = outcome_of(replace(flips(1), chain=flips(1.1).chain))
    assert "density is beyond 5 errors in the cases [1]" in faults([wrong])


@pytest.mark.parametrize(
    ("change", "mistakes"),
    [
        ({}, []),
        ({"sampling": Sampling(1, 0.2, 200)}, ["short burn-in"]),
        ({"sampling": Sampling(5, 0.2, 10)}, ["short record"]),
        ({"sampling": Sampling(5, 2, 200)}, ["coarse interval"]),
        ({"sampling": Sampling(0, 2, 2), "observables": ("series",)}, []),
        ({"engine": "lanes"}, ["few packs"]),
        ({"realisations": 9}, ["few realisations"]),
    ],
)
def test_care_follows_from_the_master_equation(change, mistakes):
    case = replace(flips(1), **change)
    assert mistakes_of(case, case.record()) == mistakes


def runs(error, count=1000, flagged=0):
    """Their densities scatter normally, by 1."""
    values = stats.norm.ppf([(seed + 0.5) / count for seed in range(count)])
    return [
        Outcome(seed, (), [], ["drift"] * (seed < flagged), [density(value, error, 0, seed)])
        for seed, value in enumerate(values)
    ]


def density(value, error, truth, seed=0):
    return Reading(seed, "density", (0,), value, error, truth)


def test_errors_must_have_the_right_size():
    assert faults(runs(1)) == []
    assert faults(runs(0.8)) == ["density is too seldom within 2 errors"]
    assert faults(runs(1.3)) == ["density is too often within 2 errors"]


def test_flagging_everything_is_no_way_out():
    assert faults(runs(1, flagged=100)) == []
    assert faults(runs(1, flagged=101)) == ["under 90% of the careful runs have no flag"]


def test_a_run_that_fails_is_a_fault():
    assert faults([Outcome(7, (), [], status=1)]) == ["case 7 ended with status 1"]


def test_only_an_exact_number_may_lack_an_error():
    assert density(0.3, 0, 0.1 + 0.2).distance == 0
    assert density(0, 0, 1e-6).distance == math.inf
    assert density(0.3, math.nan, 0.4).distance == math.inf
    assert density(2, 0.5, math.nan).distance == math.inf

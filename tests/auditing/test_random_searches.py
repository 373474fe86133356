"""The first searches of the audit that tools/deep-check runs in full, and its verdict."""

import math
from dataclasses import replace

import pytest
from audit.models.find import Answer, audit, faults
from audit.models.running import Reading
from scipy import stats


def test_crossings_of_random_models_are_right():
    assert audit(range(2, 5)) == []


def answers(scatter=1.0):
    """Their distances are the quantiles of a normal distribution."""
    readings = [
        Reading(seed, "crossing", (), scatter * stats.norm.ppf((seed + 0.5) / 300), 1, 0)
        for seed in range(300)
    ]
    return [Answer(each.seed, "", "", "", 1, [], "found", each, "") for each in readings]


@pytest.mark.parametrize(
    ("count", "change", "fault"),
    [
        (1, {"reading": Reading(0, "crossing", (), 5.1, 1, 0)}, "beyond 5 errors"),
        (1, {"crossings": 0, "reading": Reading(0, "", (), 0, 1, math.nan)}, "there is none"),
        (1, {"status": "no_crossing"}, "denied"),
        (1, {"status": "several_crossings"}, "several"),
        (1, {"status": "failed"}, "failed"),
        (31, {"status": "unresolved"}, "careful"),
    ],
)
def test_the_verdict_sees_each_fault(count, change, fault):
    right = answers()
    assert faults(right) == []
    (found,) = faults([replace(each, **change) for each in right[:count]] + right[count:])
    assert fault in found


@pytest.mark.parametrize("scatter", [0.6, 1.4])
def test_the_verdict_sees_errors_of_the_wrong_size(scatter):
    (found,) = faults(answers(scatter))
    assert "within 2 errors" in found

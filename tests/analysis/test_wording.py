"""Verdicts and advice say what the data show, and no more."""

import numpy as np
import pytest
from program import load, rpswave


def output_of(words, status=0):
    done = rpswave(f"{words} --engine auto --trajectories 0 -o a.h5", status=status)
    return " ".join((done.stdout + done.stderr).split())


def test_agreement_within_a_theorys_accuracy_is_not_called_more():
    text = output_of(
        "run --cells 8 --capacity 100 --zeta 3 --sigma 0.2 --delta 0.02 --mu 0.06 --burn-in 100 "
        "--interval 0.5 --realisations 256"
    )
    assert "within that theory's accuracy but not within the errors: peak frequency" in text
    assert "agree within the errors" not in text


def test_rates_that_do_nothing_are_named():
    assert "do nothing" in output_of("run --capacity [1,5] --cells 2 --samples 8 --burn-in 1")


def test_a_missing_correlation_length_has_its_reason():
    words = "run --cells 8 --capacity 400 --delta 24 --mu 0.1 --burn-in 30 --realisations 32"
    assert "to measure it, use interval = 0.27" in output_of(f"{words} --samples 128")
    data = load("a.h5")
    assert np.isnan(data["correlation_length"])
    assert (data["correlation_length_status"], data["flags"]) == (2, 0)
    rpswave(f"{words} --samples 256 --interval 0.27 --engine auto -o b.h5")
    data = load("b.h5")
    assert data["correlation_length"] == pytest.approx(data["correlation_length_finite"], rel=0.02)


def test_a_small_cell_at_the_hopf_line_needs_no_long_burn_in():
    assert "burn-in" not in output_of("run --capacity 100 --mu 0.0417 --cells 8 --realisations 8")
    assert "use burn-in" in rpswave("plan --capacity 1e8 --cells 1 --mu 0.0417").stderr


def test_a_fast_total_mode_leaves_the_cyclic_one_alone():
    text = output_of("run --capacity 100 --beta 5 --mu 0.1 --cells 4 --burn-in 50 --realisations 8")
    data = load("a.h5")
    assert (data["flags"], data["total_damping_status"]) == (0, 2)
    assert data["damping"] == pytest.approx(data["damping_finite"], rel=0.03)
    assert np.isnan(data["margin"])
    assert "no total_damping" in text


@pytest.mark.parametrize(("criterion", "mentioned"), [("peak", False), ("length", True)])
def test_the_length_is_mentioned_only_to_those_who_asked_for_it(criterion, mentioned):
    samples = 64 if mentioned else 2
    text = output_of(
        f"run --capacity 20 --cells 1 --mu 0.2 --samples {samples} --criterion {criterion}"
    )
    assert ("two cells" in text) == mentioned
    assert ("fit_failed" in text) != mentioned


def test_a_sweep_far_from_mu_star_is_not_told_to_widen():
    text = output_of("run --capacity 50 --cells 2 --mu [0.08,0.1] --samples 256 --burn-in 50")
    assert "mu*" not in text
    assert load("a.h5")["mu_star_status"] == 1


def test_a_budget_too_small_for_any_answer_is_refused():
    refusal = rpswave("mustar --budget 60 --engine lanes -o a.h5", status=2).stderr
    assert "shortest search takes 128" in refusal


def test_a_search_that_needs_a_shorter_interval_does_not_ask_for_budget():
    text = output_of(
        "mustar --cells 2 --capacity 10 --delta 2 --criterion length --interval 0.25 --burn-in 30 "
        "--samples 256 --tolerance 0.00055 --budget 3000"
    )
    assert load("a.h5")["mu_star_status"] == 2
    assert "shorter interval" in text
    assert "--budget" not in text

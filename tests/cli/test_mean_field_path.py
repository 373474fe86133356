"""Theory, costs and the checks of the sampling follow the mean field from the start."""

import shutil
from pathlib import Path

import numpy as np
import pytest
from program import ROOT, load, rpswave

ALIASED, SHORT_BURN_IN = 8, 16
MODELS = ROOT / "configs/models"


def write_bistable(birth, death, start):
    Path("m.model").write_text(
        f"species: A\nE -> A : {birth}\n2 A + E -> 3 A : 5\nA -> E : {death}\nhop A : 1\n"
        f"start: A = {start}\n"
    )


def test_structure_runs_where_there_is_no_theory():
    shutil.copytree(MODELS, ".", dirs_exist_ok=True)
    rpswave("plan brusselator.ini --observables structure --set b=7")
    rpswave("run mobility.ini --observables structure --cells 8 --samples 4 -o a.h5")
    assert np.isnan(load("a.h5")["theory_structure_factor"]).all()


def test_a_cycle_that_is_sampled_too_seldom_is_flagged():
    rpswave(
        "run --set mu=0.03 --capacity 200 --cells 1 --interval 10 --samples 32 --burn-in 300 "
        "--realisations 4 -o a.h5 --model",
        MODELS / "rock-paper-scissors.model",
    )
    assert load("a.h5")["flags"] & (ALIASED | SHORT_BURN_IN) == ALIASED


def test_a_record_within_a_slow_passage_is_flagged():
    write_bistable(0.0125, 0.473, 0.05)
    rpswave(
        "run --model m.model --capacity 30000 --cells 2 --burn-in 30 --interval 0.5 --samples 4 "
        "--realisations 2 --observables structure -o a.h5"
    )
    assert load("a.h5")["flags"] & SHORT_BURN_IN


def test_theory_is_that_of_a_start_file():
    write_bistable(0.01, 0.55, 0.02)
    words = "theory --model m.model --start s.csv --capacity 100 --cells 2 --samples 8 -o"
    Path("s.csv").write_text("A\n90\n88\n")
    assert "cannot tell" not in rpswave(words, "a.h5").stderr
    assert load("a.h5")["theory_density"] == pytest.approx(np.roots([-5, 5, -0.56, 0.01]).max())
    Path("s.csv").write_text("A\n90\n2\n")
    assert "cannot tell" in rpswave(words, "b.h5").stderr
    assert (load("a.h5")["theory_status"], load("b.h5")["theory_status"]) == (0, 6)


def test_the_built_in_model_must_settle_from_a_start_file():
    # It takes about ln(0.3 × 1000)/0.125 = 45 to settle, and three relaxation times are 24.
    Path("s.csv").write_text("A,B,C\n600000,100000,100000\n")
    done = rpswave("plan --start s.csv --cells 1 --capacity 1e6 --mu 0.0833 --burn-in 30")
    assert "to settle" in done.stdout + done.stderr


def test_auto_knows_that_an_epidemic_grows():
    Path("m.model").write_text(
        "species: I R\nI + E -> 2 I : 2\nI -> R : 1\nhop I R : 1\nstart: I = 0.0001\n"
    )
    done = rpswave(
        "plan --model m.model --capacity 10000 --burn-in 0 --samples 100 --observables series "
        "--engine auto --realisations 4"
    )
    assert "engine pairs" in done.stdout


def test_only_engines_that_make_attempts_are_limited_by_them():
    Path("m.model").write_text("species: A\nE <-> A : 1e-9, 1e9\nstart: A = 0\n")
    words = "--model m.model --capacity 1e6 --cells 2 --burn-in 100 --samples 4"
    assert "attempts" in rpswave(f"run {words} -o a.h5", status=2).stderr
    rpswave(f"run {words} --engine direct -o a.h5")
    rpswave(f"theory {words} -o b.h5")
    rpswave("status b.h5")

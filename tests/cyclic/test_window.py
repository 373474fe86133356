"""μ* in small cells, where the patterns live in a window or not at all, and in very large ones."""

import csv
import io

import numpy as np
import pytest
from audit.master_equation import Ring
from audit.study import NO_PATTERN, longest_correlation
from program import SIGMAS, assert_same_bits, load, rpswave

LENGTH = "--criterion length --observables modes --trajectories 0 --engine auto"


def table(*words):
    return list(csv.DictReader(io.StringIO(rpswave("export", *words).stdout)))


def test_a_search_says_that_small_cells_have_no_pattern():
    done = rpswave(f"mustar {LENGTH} --cells 16 --capacity 5 -o a.h5")
    assert load("a.h5")["mu_star_status"] == NO_PATTERN
    assert "no patterns at any mu" in done.stderr
    assert done.stderr.count("warning") == 1
    rpswave(f"mustar {LENGTH} --cells 16 --capacity 5 -o b.h5", ranks=2)
    assert_same_bits("a.h5", "b.h5")


def test_a_quality_that_no_mu_reaches_is_no_pattern():
    rpswave(
        "mustar --capacity 50 --cells 4 --criterion quality --threshold 20 --engine auto -o a.h5"
    )
    data = load("a.h5")
    assert data["mu_star_status"] == NO_PATTERN
    assert 0 < np.argmax(data["quality"]) < len(data["mu"]) - 1
    assert np.max(data["quality"] + SIGMAS * data["quality_error"]) < 20


def test_a_sweep_finds_both_edges_of_the_window():
    rpswave(
        f"run {LENGTH} --cells 16 --capacity [5,8] --mu geomspace(0.003,0.06,8) "
        "--realisations 32 -o a.h5"
    )
    closed, window = table("a.h5", "--table", "mustar")
    assert (closed["status"], closed["mu_star_lower"]) == ("no_pattern", "nan")
    assert "no patterns" in rpswave("export a.h5 --where capacity=5").stderr
    assert rpswave("export a.h5 --where capacity=8").stderr == ""
    # Release 1.2.0 measured a length above 1 between these, which are rounded to 0.001.
    for name, edge in (("mu_star_lower", 0.008), ("mu_star", 0.032)):
        assert abs(float(window[name]) - edge) < 0.0005 + SIGMAS * float(window[f"{name}_error"])
        assert float(window[f"{name}_error"]) < 0.15 * edge


def test_a_window_between_two_values_asks_for_more():
    words = f"run {LENGTH} --cells 8 --capacity 9 --mu [0.002,0.06,0.3] --realisations 32 -o a.h5"
    assert "or values of mu" in rpswave(words).stderr


@pytest.mark.parametrize("values", [4, 9])
def test_no_pattern_follows_the_master_equation_of_two_cells(values):
    top = longest_correlation(Ring(1, 0.6, 0.5, 3, 2))
    words = f"{LENGTH} --cells 2 --capacity 3 --mu geomspace(0.002,0.3,{values}) --realisations 128"
    for share, is_closed in ((0.995, False), (1.5, True)):
        rpswave(f"run {words} --threshold {share * top} -o a.h5")
        assert (load("a.h5")["mu_star_status"][0] == NO_PATTERN) == is_closed


def test_the_limit_joins_files_and_meets_linear_noise_theory():
    words = (
        "mustar --zeta [0,1.2] --cells 1 --burn-in 40 --interval 0.5 --samples 512 "
        "--tolerance 0.0007 --observables modes --trajectories 0 --engine auto"
    )
    rpswave(f"{words} --capacity [10,20,50] -o small.h5")
    rpswave(f"{words} --capacity [50,200] -o large.h5")
    rows = table("small.h5", "large.h5", "--table", "limit")
    assert [row["curve_zeta"] for row in rows] == ["0", "1.2"]
    for row, largest in zip(rows, load("large.h5")["mu_star"][1::2]):
        limit, error, theory = (float(row[name]) for name in ("limit", "limit_error", "theory"))
        assert abs(limit - theory) < SIGMAS * error < SIGMAS * 0.0012
        assert largest < limit
        assert int(row["degree"]) + 1 + int(row["freedom"]) == 4
    (lone,) = table("small.h5", "--table", "limit", "--where", "zeta=1.2, capacity=20")
    assert np.isnan(float(lone["limit"]))


def test_where_chooses_points_and_curves():
    rpswave("theory --mu [0.1,0.2] --zeta [0,0.6,1.2] --cells 4 --samples 8 -o a.h5")
    rpswave("theory a.h5 --cells 16 -o b.h5")
    rows = table("a.h5", "b.h5", "--where", "ζ=[0, 3/5], cells=16, mu=0.2, criterion=peak")
    assert [(row["file"], row["zeta"], row["mu"]) for row in rows] == [
        ("b.h5", zeta, "0.2") for zeta in ("0", "0.6")
    ]
    assert len(table("a.h5", "--table", "mustar", "--where", "zeta=1.2")) == 1
    for where, hint in (
        ("zeta=0.7", "zeta = [0, 0.6, 1.2]"),
        ("zetta=0", "did you mean 'zeta'"),
        ("zeta>0", "SETTING=VALUE"),
        ("mu=0.1", "runs along mu"),
    ):
        assert hint in rpswave("export a.h5 --table mustar --where", where, status=2).stderr

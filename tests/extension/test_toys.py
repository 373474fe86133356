import csv
import io
from pathlib import Path

import numpy as np
import pytest
from program import BUILD, SIGMAS, load, rpswave, run

TINY = "--capacity 20 --cells 2 --samples 8 --burn-in 5 --trajectories 20"
TIED = 4096


def toy(words, ranks=1):
    return run(["mpirun", "-n", str(ranks), BUILD / "rpswave_toy", *words.split()])


@pytest.mark.parametrize("engine", ["direct", "pairs", "lanes"])
def test_a_model_of_two_species_goes_through_to_a_file_a_table_and_a_picture(engine):
    def two_species(words):
        return run([BUILD / "rpswave_two_species", *words.split()])

    words = "--fall [1,2] --capacity 20 --cells 3 --start uniform --burn-in 10 --samples 64"
    for realisations in (20, 512):
        two_species(f"run {words} --engine {engine} --realisations {realisations} -o a.h5")
    assert load("a.h5")["power"].shape == (2, 2, 2, 33)
    rows = list(csv.DictReader(io.StringIO(two_species("export a.h5").stdout)))
    assert [(row["fall"], row["flags"]) for row in rows] == [("1", "0"), ("2", "0")]
    for row in rows:
        # Half of the slots are filled, and each individual is Up for its share of the time.
        def errors_from(rise, row=row):
            exact = 0.5 * rise / (rise + float(row["fall"]))
            return abs(float(row["density_Up"]) - exact) / float(row["density_error_Up"])

        assert errors_from(0.5) < SIGMAS < errors_from(0.55)
    assert two_species("export a.h5 --table trajectory").stdout.startswith(
        "fall,rise,capacity,realisation,time,x,Up,Down\n"
    )
    refused = run([BUILD / "rpswave_two_species", "plan", "--engine=bits"], status=2)
    assert "bits runs only the built-in model" in refused.stderr
    two_species("plot a.h5 --kind trajectory --point 0 -o a.svg")
    assert "Down" in Path("a.svg").read_text()


def test_an_added_engine_is_run_in_packs():
    toy(f"run {TINY} --engine counting --realisations 7 -o a.h5", ranks=2)
    toy(f"run {TINY} --engine counting --realisations 11 -o a.h5")
    data = load("a.h5")
    assert list(data["trajectory"][0, :, 0, 0, 0]) == list(range(11))
    assert (data["events"], data["last_count"]) == (11, 5)


def test_auto_weighs_an_added_engine_by_its_cost_and_its_ties():
    words = "run --cells 1 --samples 2 --burn-in 0 --mu 0.3 --engine auto --capacity [50,400,1e5]"
    toy(f"{words} --realisations 9 -o few.h5")
    assert list(load("few.h5")["point_engine"]) == [b"lanes", b"counting", b"bits"]
    # With 16 packs the errors allow for the ties.
    toy(f"{words} --realisations 48 -o many.h5")
    assert list(load("many.h5")["point_engine"]) == [b"counting", b"counting", b"bits"]
    assert list(load("many.h5")["point_width"]) == [3, 3, 64]


def test_the_ties_of_an_added_engine_are_heeded():
    words = "run --cells 1 --samples 2 --burn-in 0 --engine counting --capacity [50,400]"
    toy(f"{words} --realisations 9 -o a.h5")
    assert list(load("a.h5")["flags"] & TIED) == [TIED, 0]
    toy("run a.h5 --realisations 48")
    data = load("a.h5")
    assert not (data["flags"] & TIED).any()
    pack_means = np.arange(48).reshape(16, 3).mean(axis=1)
    assert data["last_count_error"] == pytest.approx(pack_means.std(ddof=1) / 4)


def test_an_added_observable_extends_a_file_that_lacks_it():
    rpswave(f"run {TINY} --realisations 4 -o a.h5")
    done = toy(f"run {TINY} --realisations 10 -o a.h5", ranks=2)
    assert "'toy'" in done.stderr
    rpswave(f"run {TINY} --realisations 12 -o a.h5")  # which must carry the toy's sums along
    toy(f"run {TINY} --realisations 14 -o a.h5")
    data = load("a.h5")
    counts = data["trajectory"][0, [*range(4, 10), 12, 13], -1, 0, 0]
    assert (data["realisations"], data["toy_realisations"]) == (14, 8)
    assert data["last_count"] == pytest.approx(counts.mean())
    assert data["last_count_error"] == pytest.approx(counts.std(ddof=1) / np.sqrt(8))

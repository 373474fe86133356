import numpy as np
import pytest
from program import BUILD, load, rpswave, run

TINY = "--capacity 20 --cells 2 --samples 8 --burn-in 5 --trajectories 20"


def toy(words, ranks=1):
    return run(["mpirun", "-n", str(ranks), BUILD / "rpswave_toy", *words.split()])


def test_an_added_engine_is_run_in_packs():
    toy(f"run {TINY} --engine counting --realisations 7 -o a.h5", ranks=2)
    toy(f"run {TINY} --engine counting --realisations 11 -o a.h5")
    data = load("a.h5")
    assert list(data["trajectory"][0, :, 0, 0, 0]) == list(range(11))
    assert (data["events"], data["last_count"]) == (11, 5)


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

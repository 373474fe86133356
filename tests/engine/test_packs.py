"""The engines that run packs, and the choice among them."""

import csv
import signal

import h5py
import numpy as np
import pytest
from program import assert_same_bits, checkpoints, load, rpswave, started, wait_until

SQUARE = "run --capacity 20 --cells 3 --dimensions 2 --samples 32 --mu [0.1,0.2]"
BRIEF = "run --cells 1 --samples 8 --burn-in 1"
TIED = 4096


def engines_of(path):
    with h5py.File(path) as file:
        engines = list(file["point_engine"].asstr())
        assert set(file.attrs["engine"].split()) == set(engines)
        return " ".join(engines)


@pytest.mark.parametrize(
    ("engine", "shards"),
    [("lanes", [32, 32, 36]), ("bits", [0, 36, 64]), ("circuit --width 32", [32, 32, 36])],
)
def test_ranks_parts_of_packs_and_shards_change_no_bit(engine, shards):
    words = f"{SQUARE} --engine {engine} --trajectories 40"
    rpswave(f"{words} --realisations 100 -o whole.h5")
    for count in (5, 20, 70, 100):
        done = rpswave(f"{words} --realisations {count} -o steps.h5", ranks=3)
        assert count > 32 or "ranks will be idle" in done.stderr
    assert_same_bits("whole.h5", "steps.h5")
    for index in range(3):
        rpswave(f"{words} --realisations 100 --shard {index}/3 -o {index}.h5")
    assert sorted(load(f"{index}.h5")["realisations"][0] for index in range(3)) == shards
    rpswave("merge 0.h5 1.h5 2.h5 -o merged.h5")
    assert_same_bits("whole.h5", "merged.h5")


@pytest.mark.parametrize("engine", ["pairs", "lanes", "bits", "circuit"])
def test_no_instruction_set_changes_a_bit(engine):
    names = rpswave("--version").stdout.split("instruction sets")[1].split()
    observables = "spectrum,modes,structure,series,extinction"
    for name in names:
        words = f"{SQUARE} --engine {engine} --burn-in 50 --realisations 70 -o {name}.h5"
        done = rpswave(words, "--observables", observables, RPSWAVE_ISA=name)
        assert f"with the engine {engine} ({name})" in done.stderr
        assert_same_bits(f"{names[0]}.h5", f"{name}.h5")
    # The last instruction set never has a generated loop.
    assert ("is interpreted" in done.stderr) == (engine == "circuit")


@pytest.mark.parametrize("engine", ["lanes", "bits", "circuit"])
def test_a_stop_in_the_middle_of_a_pack_loses_nothing(engine):
    words = f"{SQUARE} --engine {engine} --burn-in 1e5 --realisations 20"
    with started(f"{words} --checkpoint 0.02 -o job.h5") as job:
        wait_until(lambda: checkpoints("job.h5", "paused"))
        job.send_signal(signal.SIGUSR1)
        assert job.wait() == 75
    assert 5 in load("job.h5")["resume/index"][:, 7]
    rpswave(f"{words} -o job.h5", ranks=2)
    rpswave(f"{words} -o whole.h5", ranks=2)
    assert_same_bits("whole.h5", "job.h5")


@pytest.mark.parametrize(
    ("flags", "engines"),
    [
        ("--mu 0.3 --realisations 8", "bits"),
        ("--mu 0.3 --realisations 7", "pairs"),
        ("--mu 0.3 --capacity [10,50,1000]", "lanes lanes bits"),
        ("--mu 0.3 --capacity [10,50,1000] --realisations 1024", "lanes bits bits"),
        ("--mu [0.02,0.3] --capacity [5000,32768] --realisations 8", "lanes pairs bits bits"),
        ("--mu 0.3 --start counts:1,2,3", "pairs"),
    ],
)
def test_auto_chooses_for_each_point(flags, engines):
    rpswave(f"{BRIEF} --engine auto {flags} -o a.h5")
    assert engines_of("a.h5") == engines


def test_a_point_keeps_its_engine_and_a_result_remembers_auto():
    words = f"{BRIEF} --engine auto --capacity 50 --mu 0.3"
    rpswave(f"{words} --realisations 40 -o a.h5")
    assert "with the engine lanes" in rpswave("plan a.h5 --realisations 1024").stdout
    rpswave("run a.h5 --mu 0.4 --realisations 1024", ranks=2)
    assert engines_of("a.h5") == "lanes bits"
    rpswave(f"{words.replace('auto', 'lanes')} --realisations 1024 -o lanes.h5")
    assert load("a.h5")["power"][0].tobytes() == load("lanes.h5")["power"].tobytes()
    rows = csv.DictReader(rpswave("export a.h5").stdout.splitlines())
    assert [(row["point_engine"], row["point_width"]) for row in rows] == [
        ("lanes", "32"),
        ("bits", "64"),
    ]
    rpswave("spectrum a.h5 -o again.h5", ranks=2)
    assert engines_of("again.h5") == "lanes bits"
    assert "engine is bits there" in rpswave("run a.h5 --engine lanes", status=2).stderr
    rpswave("run a.h5 --capacity 40000 --realisations 8 -o other.h5")
    assert engines_of("other.h5") == "bits bits"


def test_a_shard_without_work_keeps_the_engine_of_the_others():
    for realisations in (8, 1024):
        for index in range(2):
            words = f"{BRIEF} --engine auto --capacity 50 --mu 0.3 --shard {index}/2"
            rpswave(f"{words} --realisations {realisations} -o {index}.h5")
    rpswave("merge 0.h5 1.h5 -o a.h5")
    assert (engines_of("a.h5"), load("a.h5")["realisations"]) == ("lanes", 1024)


def test_errors_are_taken_across_tied_packs_or_else_flagged():
    words = "run --capacity 5 --cells 2 --mu 0.3 --burn-in 10 --samples 64 --trajectories 0"
    assert "tied_packs" in rpswave(f"{words} --engine bits --realisations 1000 -o a.h5").stderr
    few = load("a.h5")
    assert few["flags"] & TIED
    assert np.isnan(few["inflation"])
    rpswave("run a.h5 --realisations 4096", ranks=2)
    rpswave(f"{words} --engine bits --realisations 4096 -o whole.h5")
    assert_same_bits("a.h5", "whole.h5")
    rpswave(f"{words} --engine pairs --realisations 4096 -o pairs.h5")
    tied, free = load("a.h5"), load("pairs.h5")
    assert tied["flags"] == 0
    assert tied["inflation"] > 2
    growth = (tied["mean_variance_error"] / free["mean_variance_error"]) ** 2
    assert growth == pytest.approx(tied["inflation"], rel=0.2)
    assert abs(tied["mean_variance"] - free["mean_variance"]) < 4.5 * tied["mean_variance_error"]


def test_a_search_uses_bits_where_its_cells_are_large():
    rpswave(
        "mustar --engine auto --cells 1 --capacity [20,1000] --samples 256 --burn-in 30 -o a.h5"
    )
    data = load("a.h5")
    assert set(zip(data["capacity"], data["point_engine"])) == {(20, b"lanes"), (1000, b"bits")}
    assert abs(data["mu_star"] - data["mu_star_finite"])[1] < 4.5 * data["mu_star_error"][1]


def test_an_engine_says_what_it_cannot_do_and_where_another_would_help():
    refusal = rpswave(f"{BRIEF} --engine lanes --capacity 40000 -o a.h5", status=2).stderr
    assert "lanes takes a capacity up to 32767" in refusal
    assert "too small" in rpswave(f"{BRIEF} --engine lanes --start counts:1,2,3 -o b.h5").stderr
    assert "--engine auto would be" in rpswave(f"{BRIEF} -o c.h5").stderr

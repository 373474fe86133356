"""Merging again, asking for less and `auto` lose no work, and spend none in vain."""

import re
import signal
from pathlib import Path

import h5py
import numpy as np
from program import ROOT, assert_same_bits, load, rpswave, started, stored_config, wait_until

TINY = "run --capacity 50 --cells 4 --samples 16 --burn-in 5"
AUTO = f"{TINY} --mu 0.3 --engine auto"
MERGE = "merge --overwrite -o a.h5 a.shard-0.h5 a.shard-1.h5"
FIVE_SPECIES = ROOT / "configs/models/five-species.ini"


def run_array(words: str) -> None:
    for index in range(2):
        rpswave(f"{words} --shard {index}/2 -o a.shard-{index}.h5")


def refusal_to_merge() -> str:
    before = Path("a.h5").read_bytes()
    refusal = rpswave(MERGE, status=2).stderr
    assert Path("a.h5").read_bytes() == before
    return refusal


def test_merging_again_never_shrinks_a_result():
    run_array(f"{TINY} --realisations 8")
    rpswave(MERGE)
    rpswave("run a.h5 --realisations 40")
    assert "has 32 realisations that the shards lack" in refusal_to_merge()
    run_array(f"{TINY} --realisations 50")
    rpswave(MERGE)
    assert load("a.h5")["realisations"] == 50
    rpswave("run a.h5 --observables series")
    assert "the observable series" in refusal_to_merge()

    Path("a.h5").unlink()
    rpswave(f"{TINY} --seed 2 --realisations 2 -o a.h5")
    assert "other settings than its shards" in refusal_to_merge()
    Path("a.h5").rename("b.h5")
    rpswave(MERGE.replace("a.h5", "b.h5"))


def test_merging_never_shrinks_an_observable():
    series = "--observables spectrum,modes,series"
    rpswave(f"{TINY} {series} --realisations 6 -o a.h5")
    run_array(f"{TINY} --realisations 8")
    run_array(f"{TINY} {series} --realisations 10")
    refusal = refusal_to_merge()
    assert "series_realisations would fall from 6 to 2" in refusal
    rpswave(re.search(r"`rpswave (run .*?)`", refusal)[1])
    assert load("a.h5")["series_realisations"] == 10


def test_a_merge_names_the_shard_that_lags():
    run_array(f"{TINY} --realisations 2")
    rpswave("run a.shard-0.h5 --realisations 4 --observables series")
    refusal = rpswave(MERGE, status=2).stderr
    assert "series there and the default here" in refusal
    assert "'a.shard-1.h5' lags behind. Run it again" in refusal


def test_finished_shards_that_are_asked_for_less_stay_as_they_are():
    for count in (40, 8):
        run_array(f"{TINY} --realisations {count}")
    rpswave(MERGE)
    assert load("a.h5")["realisations"] == 40
    assert "realisations = 40" in stored_config("a.h5")


def test_points_without_work_get_only_what_is_asked():
    words = f"{TINY} --trajectories 25"
    rpswave(f"{words} --mu 0.1 --realisations 60 --shard 0/2 -o half.h5")
    rpswave("merge half.h5 -o a.h5", status=75)
    rpswave(f"{words} --mu 0.1,0.2 --realisations 20 -o a.h5")
    found = load("a.h5")
    assert found["realisations"][0] in (59, 60)
    assert found["realisations"][1] == 20
    assert list((found["trajectory"] >= 0).all(axis=(2, 3, 4)).sum(axis=1)) == [25, 20]
    assert "Nothing to do" in rpswave("run a.h5").stderr


def test_the_shards_of_an_array_follow_the_first():
    rpswave(f"{AUTO} --realisations 100 --shard 1/2 -o a.shard-1.h5")
    run_array(f"{AUTO} --realisations 1024")
    rpswave(MERGE)
    assert list(load("a.h5")["point_engine"]) == [b"lanes"]


def test_other_shards_are_told_the_engine_and_a_refused_merge_has_a_remedy():
    for count in (100, 1024):
        told = rpswave(f"{AUTO} --realisations {count} --shard 0/2 -o x.h5").stderr
        assert told.index("begin the others with --engine lanes") < told.index("Simulated")
    rpswave(f"{AUTO} --realisations 1024 --shard 1/2 -o y.h5")
    refusal = rpswave("merge x.h5 y.h5 -o a.h5", status=2).stderr
    rpswave(re.search(r"rpswave (run .*)", refusal)[1])
    rpswave("merge x.h5 NEW -o a.h5")
    rpswave("run a.h5 -o again.h5")
    assert_same_bits("a.h5", "again.h5")
    rpswave("run a.h5 --engine auto -o anew.h5")
    assert list(load("anew.h5")["point_engine"]) == [b"bits"]


def test_links_are_followed_to_a_file_that_is_yet_to_be_made():
    Path("scratch").mkdir()
    Path("a.h5").symlink_to("scratch/link.h5")
    Path("scratch/link.h5").symlink_to("real.h5")
    rpswave(f"{TINY} --realisations 2 -o a.h5")
    assert Path("a.h5").is_symlink()
    assert load("scratch/real.h5")["realisations"] == 2


def test_a_scale_on_one_axis_is_kept():
    rpswave(f"{TINY} --realisations 2 -o a.h5")
    with h5py.File("a.h5", "a") as file:
        file["mine"] = np.ones((7, len(file["k"])))
        file["mine"].dims[1].attach_scale(file["k"])
        file["mine"].dims[1].attach_scale(file["species"])
    assert "several scales" in rpswave("run a.h5 --realisations 3").stderr
    with h5py.File("a.h5") as file:
        assert [[scale.name for scale in axis.values()] for axis in file["mine"].dims] == [
            [],
            ["/k"],
        ]


def test_messages_of_many_rounds_arrive_whole():
    """A rank's rows take more than the 64 kB of a round."""
    words = "run --capacity 2 --cells 1 --samples 4 --burn-in 0 --realisations 1"
    words += " --mu linspace(0.1,0.3,401)"
    rpswave(f"{words} -o one.h5")
    rpswave("merge one.h5 -o two.h5", ranks=2)
    assert_same_bits("one.h5", "two.h5")


def test_a_job_out_of_time_postpones_the_theory():
    large = "--dimensions 2 --cells 128 --samples 256 --capacity 2000 --burn-in 1e4"
    rpswave(f"run {large} --trajectories 0 --time-limit 0:01 -o a.h5", FIVE_SPECIES, status=75)
    with h5py.File("a.h5") as file:
        meanings = file["theory_status"].attrs["flag_meanings"].split()
        assert meanings[file["theory_status"][0]] == "postponed"


def test_the_time_limit_ends_the_theory_of_many_points_at_the_start():
    words = "run --set r=linspace(0.5,1,50000) --cells 2 --samples 4 --trajectories 0"
    told = rpswave(f"{words} --time-limit 0:01 -o a.h5", FIVE_SPECIES, status=75).stderr
    assert "nothing was simulated" in told
    assert not list(Path().iterdir())


def test_a_merge_obeys_a_signal():
    words = "run --capacity 2 --cells 1 --samples 4 --burn-in 0 --realisations 1"
    rpswave(f"{words} --mu linspace(0.1,0.3,400) -o a.h5")
    with started("merge a.h5 -o b.h5") as job:
        wait_until(Path("b.h5.checkpoint").exists, pause=0)
        job.send_signal(signal.SIGTERM)
        assert job.wait() == 75
    assert list(Path().iterdir()) == [Path("a.h5")]

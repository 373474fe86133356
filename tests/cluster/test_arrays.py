"""A job array as one job: what is refused before it is queued, and its status."""

import json
import os
from pathlib import Path

import pytest
from program import (
    PROGRAM,
    ROOT,
    SANITIZED,
    assert_same_bits,
    command_line,
    rpswave,
    run,
    started,
    wait_for_checkpoints,
)

TINY = "--capacity 10 --cells 2 --samples 16 --burn-in 5"
SEARCH = "mustar --capacity 5 --samples 32 --burn-in 5 --zeta [0.5,1] --budget 32 --tolerance 0.05"


def submit(words, status=0):
    """Returns the script's messages, and the lines that a stand-in for sbatch was given."""
    Path("bin").mkdir(exist_ok=True)
    Path("bin/sbatch").write_text('#!/bin/sh\necho "$*" >>queued\necho "7;far"\n')
    Path("bin/sbatch").chmod(0o755)
    Path("queued").write_text("")
    done = run(
        [ROOT / "jobs/submit-array.sh", *words.split()],
        status,
        RPSWAVE=PROGRAM,
        PATH=f"{Path('bin').absolute()}:{os.environ['PATH']}",
    )
    return done.stdout + done.stderr, Path("queued").read_text().splitlines()


def refusal(words):
    said, queued = submit(words, status=2)
    assert queued == []
    return said


def status_of(*files):
    return json.loads(rpswave("status --json", *files).stdout)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("2 a.h5 run --capacity -1", "capacity"),
        ("2 a.h5 run absent.ini", "absent.ini"),
        ("2 a.h5 run --cells [2,99999999]", "cells"),
        ("2 a.h5 run -o b.h5", "given twice"),
        ("2 a.h5 run --shard 0/2", "leave it out"),
        ("2 a.h5 mustar --observables series", "needs the observable"),
        ("2 absent/a.h5 run", "absent"),
        ("2 bin run", "is a folder"),
        ("2 a.dat run --cells [2,3]", "the ending .h5"),
        ("2 a.shard-0.h5 run --cells [2,3]", "named like a shard"),
        ("--ntasks 4 2 a.h5 run", "usage"),
    ],
)
def test_a_mistake_queues_nothing(words, message):
    assert message in refusal(words)
    assert not list(Path().glob("a*"))


def test_work_at_the_output_is_checked_first():
    rpswave(f"run {TINY} --shard 1/2 -o a.shard-1.h5")
    assert "seed is" in refusal(f"2 a.h5 run {TINY} --seed 77")
    assert "shard is" in refusal(f"3 a.h5 run {TINY}")
    assert "keep their number" in refusal(f"1 a.h5 run {TINY}")
    assert len(submit(f"2 a.h5 run {TINY} --realisations 500")[1]) == 2
    rpswave(f"run {TINY} -o b.h5")
    assert "seed is" in refusal(f"2 b.h5 run {TINY} --seed 77")
    assert "list the old values too" in refusal("2 b.h5 run b.h5 --mu 0.37")
    Path("c.h5").write_text("my notes")
    assert "c.h5" in refusal(f"2 c.h5 run {TINY}")


def test_an_array_whose_merge_would_be_refused_is_not_queued():
    series = "--observables spectrum,modes,series"
    array = f"2 a.h5 run {TINY} --realisations"
    rpswave(f"run {TINY} {series} --realisations 6 -o a.h5")
    assert "ask for at least 6" in refusal(f"{array} 5 {series}")
    assert "has the observable series" in refusal(f"{array} 8")
    rpswave(f"run {TINY} --realisations 8 --shard 0/2 -o a.shard-0.h5")
    assert "series_realisations would fall from 6 to 4" in refusal(f"{array} 8 {series}")
    submit(f"{array} 10 {series}")
    rpswave(f"{SEARCH} --cells 1 -o s.h5")
    assert "tolerance 0.05" in refusal(f"2 s.h5 {SEARCH.replace('0.05', '0.1')} --cells 1")


def test_shards_that_would_disagree_are_not_queued():
    series = "--observables spectrum,modes,series"
    array = f"2 a.h5 run {TINY} --realisations"
    rpswave(f"run {TINY} {series} --realisations 8 --shard 0/2 -o a.shard-0.h5")
    assert "observables is" in refusal(f"{array} 8")
    assert "realisations is 8 there and 4 here" in refusal(f"{array} 4 {series}")
    rpswave(f"run {TINY} {series} --realisations 8 --shard 1/2 -o a.shard-1.h5")
    submit(f"{array} 4")


def test_wasted_work_is_announced():
    rpswave(f"run {TINY} --realisations 6 -o a.h5")
    rpswave(f"run {TINY} --realisations 4 --shard 0/2 -o a.shard-0.h5")
    said, _ = submit(f"2 a.h5 run {TINY} --realisations 9")
    assert "simulate again 4 realisations" in said
    assert "`rpswave run a.h5 --realisations 9`" in said
    assert "no work" not in said
    assert "2 of the 5 shards" in submit(f"5 b.h5 run {TINY} --realisations 3")[0]
    assert "1 of the 3 shards" in submit(f"3 b.h5 {SEARCH}")[0]


def test_the_merge_follows_the_array_to_its_cluster():
    said, (array, merge) = submit("--ntasks=4 2 a.h5 mustar --cells [2,3]")
    assert array.startswith("--ntasks=4 ")
    assert "--clusters=far --parsable --dependency=afterany:7 " in merge
    assert merge.endswith("merge.sbatch 2 a-2.h5 a-3.h5")
    assert "job 7 on far" in said


def test_status_shows_the_whole_until_it_is_merged():
    def shard(index, realisations):
        rpswave(f"run {TINY} --realisations {realisations} --shard {index}/2 -o a.shard-{index}.h5")

    def outline():
        whole = status_of("a.h5")
        states = [shard["state"] for shard in whole.get("shards", [])]
        return whole["state"], whole["realisations_done"], whole["realisations_total"], states

    shard(1, 10)
    assert outline() == ("stopped", 5, 10, ["missing", "complete"])
    shard(0, 10)
    assert outline() == ("unmerged", 10, 10, ["complete", "complete"])
    rpswave(f"run {TINY} --realisations 10 -o plain.h5")
    # Only a written result has that column, which needs the sums of every bin.
    expected = {**status_of("plain.h5")["points"][0], "spectrum_chi2": None}
    assert status_of("a.shard-0.h5", "a.shard-1.h5")["points"] == [expected]
    assert rpswave("status --config a.h5").stdout == rpswave("status --config plain.h5").stdout
    assert "not a shard" in rpswave("status a.shard-0.h5 plain.h5", status=2).stderr
    rpswave("merge a.shard-0.h5 a.shard-1.h5 -o a.h5")
    assert outline() == ("complete", 10, 10, [])
    shard(1, 20)
    assert outline() == ("stopped", 15, 20, ["stopped", "complete"])
    rpswave(f"run {TINY} --seed 77 --shard 0/2 -o other.h5")
    assert "seed is" in rpswave("status other.h5 a.shard-1.h5", status=2).stderr


def test_status_of_a_result_mentions_a_sweep_of_its_name():
    words = "run --capacity 10 --samples 16 --burn-in 5 --realisations 2 --cells"
    rpswave(f"{words} 2 -o a.h5")
    rpswave(f"{words} [1,3] --shard 0/2 -o a.shard-0.h5")
    assert "a-1.h5 (stopped), a-3.h5 (stopped)" in status_of("a.h5")["warnings"][-1]


def test_status_reads_running_shards():
    words = f"run {TINY} --realisations 1e7 --checkpoint 0.1"
    with started(f"{words} --shard 1/3 -o a.shard-1.h5") as job:
        wait_for_checkpoints(job, "a.shard-1.h5", 2)
        whole = status_of("a.h5")
        assert "3 shards: 2 missing (0, 2), 1 running (1)" in rpswave("status a.h5").stdout
    assert whole["state"] == "running"
    assert 0 < whole["realisations_done"] < whole["realisations_total"] == 10**7


def test_the_shards_of_a_search_sweep_cells():
    for index in (0, 1):
        rpswave(f"{SEARCH} --cells [1,2] --shard {index}/2 -o a.shard-{index}.h5")
    rpswave(f"{SEARCH} --cells [1,2] -o plain.h5")
    lattices = status_of("a.h5")
    assert [whole["file"] for whole in lattices] == ["a-1.h5", "a-2.h5"]
    assert [whole["curves"] for whole in lattices] == [s["curves"] for s in status_of("plain.h5")]
    rpswave("merge a-2.shard-0.h5 a-2.shard-1.h5 -o a-2.h5")
    assert_same_bits("plain-2.h5", "a-2.h5")


@pytest.mark.skipif(SANITIZED, reason="the sanitizers need unlimited address space")
@pytest.mark.parametrize(
    ("variable", "advice"),
    [
        ("SLURM_MEM_PER_CPU", "raise --mem-per-cpu, or"),
        ("SLURM_MEM_PER_NODE", "raise --mem, or"),
        ("UNRELATED", "ulimit -v"),
    ],
)
def test_too_little_memory_names_what_to_raise(variable, advice):
    command = command_line("run --cells 1024 --dimensions 2 --samples 1024 -o a.h5")
    said = run(["prlimit", "--as=2000000000", *command], 2, **{variable: "2000"}).stderr
    assert advice in said
    assert "fewer ranks" not in said

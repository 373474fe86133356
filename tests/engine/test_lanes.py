import signal

import h5py
import pytest
from program import assert_same_bits, checkpoints, load, rpswave, started, wait_until

LANES = "run --engine lanes --capacity 20 --cells 3 --dimensions 2 --samples 32 --mu [0.1,0.2]"


def engine_of(path):
    with h5py.File(path) as file:
        return file.attrs["engine"]


def test_ranks_parts_of_packs_and_shards_change_no_bit():
    words = f"{LANES} --trajectories 40"
    rpswave(
        f"{words} --realisations 100 -o whole.h5",
        RPSWAVE_ISA=rpswave("--version").stdout.split()[-1],
    )
    for count in (5, 20, 70, 100):
        done = rpswave(f"{words} --realisations {count} -o steps.h5", ranks=3)
        assert ("ranks will be idle" in done.stderr) == (count < 32)
    assert_same_bits("whole.h5", "steps.h5")
    for index in range(3):
        rpswave(f"{words} --realisations 100 --shard {index}/3 -o {index}.h5")
    assert sorted(load(f"{index}.h5")["realisations"][0] for index in range(3)) == [32, 32, 36]
    rpswave("merge 0.h5 1.h5 2.h5 -o merged.h5")
    assert_same_bits("whole.h5", "merged.h5")


def test_a_stop_in_the_middle_of_a_pack_loses_nothing():
    words = f"{LANES} --burn-in 1e5 --realisations 20"
    with started(f"{words} --checkpoint 0.02 -o job.h5") as job:
        wait_until(lambda: checkpoints("job.h5", "paused"))
        job.send_signal(signal.SIGUSR1)
        assert job.wait() == 75
    assert 5 in load("job.h5")["resume/index"][:, 7]
    rpswave(f"{words} -o job.h5", ranks=2)
    rpswave(f"{words} -o whole.h5", ranks=2)
    assert_same_bits("whole.h5", "job.h5")


@pytest.mark.parametrize(
    ("flags", "engine"),
    [
        ("--realisations 8", "lanes"),
        ("--realisations 7", "pairs"),
        ("--realisations 8 --capacity [10,32768]", "pairs"),
        ("--realisations 8 --start counts:1,2,3", "pairs"),
    ],
)
def test_auto_is_settled_when_the_file_is_made(flags, engine):
    words = "run --engine auto --cells 1 --samples 8 --burn-in 1 -o a.h5"
    rpswave(f"{words} {flags}")
    assert engine_of("a.h5") == engine
    rpswave(f"{words} {flags.replace('realisations ', 'realisations 4')}")
    assert engine_of("a.h5") == engine


def test_lanes_says_what_it_cannot_do_and_where_it_would_help():
    words = "run --cells 1 --samples 8 --burn-in 1"
    refusal = rpswave(f"{words} --engine lanes --capacity 40000 -o a.h5", status=2).stderr
    assert "lanes takes a capacity up to 32767" in refusal
    assert "too small" in rpswave(f"{words} --engine lanes --start counts:1,2,3 -o b.h5").stderr
    assert "--engine lanes would be" in rpswave(f"{words} -o c.h5").stderr

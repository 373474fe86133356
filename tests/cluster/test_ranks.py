from pathlib import Path

import numpy as np
import pytest
from program import (
    SANITIZED,
    SMALL,
    assert_same_bits,
    command_line,
    load,
    rpswave,
    run,
    started,
    wait_for_checkpoints,
)


@pytest.mark.parametrize("flags", ["", "--engine direct --dimensions 2"])
def test_any_number_of_ranks_gives_the_same_bits(flags):
    sweep = f"run {SMALL} {flags} --mu [0.03,0.1,0.4] --zeta [0,1] --trajectories 3"
    for ranks in (1, 2, 5):
        done = rpswave(f"{sweep} -o {ranks}.h5", ranks=ranks)
        assert done.stderr.count("Hop rate") == done.stdout.count("mu* by") == 1
        assert f"on {ranks} rank" in done.stderr
    assert_same_bits("1.h5", "2.h5")
    assert_same_bits("1.h5", "5.h5")
    first, second = load("1.h5")["trajectory"][0, :2]
    assert not np.array_equal(first, second)


def test_more_ranks_than_items():
    for ranks in (1, 4):
        rpswave(
            f"run --capacity 20 --cells 4 --samples 16 --realisations 2 -o {ranks}.h5", ranks=ranks
        )
    assert_same_bits("1.h5", "4.h5")


def test_a_point_does_not_depend_on_the_rest_of_the_sweep():
    rpswave(f"run {SMALL} --mu linspace(0.05,0.4,8) -o sweep.h5", ranks=2)
    rpswave(f"run {SMALL} --mu 0.15 -o alone.h5")
    sweep, alone = load("sweep.h5"), load("alone.h5")
    for name in ("power", "power_error", "trajectory", "damping_error", "variance"):
        assert np.array_equal(sweep[name][2], alone[name][0])


def test_a_sweep_larger_than_a_ranks_memory_budget_is_saved_in_pieces():
    sweep = (
        "run --capacity 1 --cells 128 --samples 1024 --burn-in 0 --realisations 3 "
        "--mu linspace(0.1,0.2,16)"
    )
    with started(f"{sweep} -o 1.h5") as job:
        wait_for_checkpoints(job, "1.h5", 2)
        assert job.wait() == 0
    rpswave(f"{sweep} -o 2.h5", ranks=2)
    assert_same_bits("1.h5", "2.h5")


@pytest.mark.skipif(SANITIZED, reason="the sanitizers need unlimited address space")
@pytest.mark.parametrize(
    ("limit", "status", "message"),
    [("as", 2, "(rank 1): each rank needs"), ("data", 1, "(rank 1): out of memory")],
)
def test_a_failure_on_one_rank_ends_the_job_with_its_message(limit, status, message):
    """The first limit is foreseen, and the second is met in the middle of the work."""
    words = command_line("run --capacity 1 --cells 256 --dimensions 2 --samples 1024 -o a.h5")
    limited = ["prlimit", f"--{limit}=700000000", *words]
    done = run(["mpirun", "-n", "1", *words, ":", "-n", "1", *limited], status=status)
    assert message in done.stderr


def test_a_rank_that_cannot_see_the_output_says_so():
    Path("elsewhere").mkdir()
    words = command_line(f"run {SMALL} -o a.h5")
    done = run(
        ["mpirun", "-n", "1", *words, ":", "-n", "1", "-wdir", "elsewhere", *words], status=1
    )
    assert "file system that all nodes share" in done.stderr


@pytest.mark.parametrize(
    "making",
    [
        "run --cells 7 --samples 37",
        "run --cells 5 --dimensions 2 --samples 22 --window rectangular",
        "run --cells 1 --samples 2",
        "meanfield --cells 4 --dimensions 2 --samples 9",
    ],
)
def test_the_distributed_spectrum_equals_the_runs(making):
    rpswave(
        f"{making} --capacity 30 --burn-in 3 --mu [0.1,0.2] "
        "--realisations 3 --trajectories 3 -o run.h5"
    )
    expected = load("run.h5")
    for ranks in (1, 2, 3):
        rpswave(f"spectrum run.h5 -o {ranks}.h5", ranks=ranks)
        found = load(f"{ranks}.h5")
        for name in (
            "power",
            "power_error",
            "density",
            "variance",
            "damping",
            "theory_sampled",
            "omega",
        ):
            np.testing.assert_allclose(
                found[name], expected[name], rtol=1e-10, atol=1e-13, err_msg=name
            )


def test_welch_segments_of_a_time_range_match_numpy():
    rpswave(f"run {SMALL} --interval 0.5 -o run.h5")
    rpswave(
        "spectrum run.h5 --from 22 --to 47 --segment 20 --window rectangular -o welch.h5", ranks=2
    )
    record = load("run.h5")["trajectory"][0, 0, 4:55, :, 1]
    xi = (record - record.mean()) / np.sqrt(20)
    power = np.mean([np.abs(np.fft.fft2(xi[t : t + 20])) ** 2 for t in (0, 10, 20, 30)], axis=0)
    shells = (power[:11, :4] + power[:11, [0, 5, 4, 3]]) / 2 * 0.5 / (6 * 20)
    np.testing.assert_allclose(load("welch.h5")["power"][0, 1], shells.T, rtol=1e-10)
    assert "two samples" in rpswave("spectrum run.h5 --from 30 --to 25 -o a.h5", status=2).stderr

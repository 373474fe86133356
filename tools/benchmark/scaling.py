"""What more ranks and more points cost."""

from __future__ import annotations

import os
import subprocess
import tempfile
import time

from .engines import PROGRAM, interleave, median_ratio, print_header, print_row


def run_together(commands: list[list[str]]) -> tuple[float, float]:
    """The seconds until all have ended, and the peak bytes of the largest process."""
    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        jobs = [
            subprocess.Popen(
                [*command, "-o", f"{folder}/{i}.h5"],
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
            for i, command in enumerate(commands)
        ]
        ends = [os.wait4(job.pid, 0) for job in jobs]
        seconds = time.perf_counter() - start
    if any(status for _, status, _ in ends):
        raise RuntimeError(f"{commands[0]} failed")
    return seconds, 1024 * max(usage.ru_maxrss for _, _, usage in ends)


def compare_ranks(rounds: int) -> None:
    run = [PROGRAM, "run", "configs/fig7.ini", "--realisations"]
    two_ranks = ["mpirun", "--oversubscribe", "-n", "2"]
    seconds = interleave(
        {
            "apart": lambda: run_together([[*run, "100"]] * 2)[0],
            "together": lambda: run_together([[*two_ranks, *run, "200"]])[0],
        },
        rounds,
    )
    share = median_ratio(seconds["apart"], seconds["together"])
    print(f"\n2 ranks reach {share:.1%} of the throughput of two separate runs of Fig. 7.")

    print_header("Points, on 2 ranks", "Peak memory of a rank", "Time per point")
    settings = [
        "--capacity=20",
        "--cells=16",
        "--samples=256",
        "--burn-in=100",
        "--realisations=32",
    ]
    for points in (100, 1000):
        sweep = f"--mu=linspace(0.1, 0.2, {points})"
        elapsed, memory = run_together([[*two_ranks, PROGRAM, "run", *settings, sweep]])
        print_row(points, f"{memory / 1e6:.0f} MB", f"{1000 * elapsed / points:.1f} ms")

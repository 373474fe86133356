"""Memory and time as the work grows, and how well `plan` foresees them."""

from __future__ import annotations

import re
import subprocess

from .measuring import (
    PROGRAM,
    interleave,
    on_ranks,
    print_header,
    print_row,
    result_of,
    run_together,
)


def compare_points() -> None:
    print_header("Points, on 2 ranks", "Peak memory of a rank", "Time per point")
    run = f"{PROGRAM} run --capacity=20 --cells=16 --samples=256 --burn-in=100 --realisations=32"
    for points in (100, 1000):
        sweep = f"--mu=linspace(0.1, 0.2, {points})"
        seconds, memory = run_together([[*on_ranks(2), *run.split(), sweep]])
        print_row(points, f"{memory / 1e6:.0f} MB", f"{1000 * seconds / points:.1f} ms")


def compare_plans() -> None:
    print_header("On 1 rank", "Planned time", "Time", "Planned memory", "Memory")
    for config, count in (("configs/fig5.ini", 150), ("configs/fig7.ini", 1024)):
        settings = [config, f"--realisations={count}"]
        plan = subprocess.check_output(
            [PROGRAM, "plan", *settings, "--ranks=1"], text=True, stderr=subprocess.DEVNULL
        )
        time, memory = re.findall(r"^(?:Time|Memory per rank) +(\S+ \S+)", plan, re.MULTILINE)
        seconds, peak = run_together([[PROGRAM, "run", *settings]])
        print_row(" ".join(settings), time, f"{seconds:.1f} s", memory, f"{peak / 1e6:.0f} MB")


def compare_search_plan() -> None:
    settings = ["configs/mustar-map.ini"]
    plan = subprocess.check_output([PROGRAM, "plan", *settings, "--search", "--ranks=1"], text=True)
    time, memory = re.findall(r"^(?:Time|Memory per rank) +(\S+ \S+)", plan, re.MULTILINE)
    seconds, peak = run_together([[PROGRAM, "mustar", *settings]])
    print_row(" ".join(settings), time, f"{seconds:.1f} s", memory, f"{peak / 1e6:.0f} MB")


def theory_seconds(settings: list[str]) -> float:
    """For both theories: with beta = 0 there are none, and the same file is written."""
    command = [PROGRAM, "theory", *settings]
    times = interleave(
        {
            "with": lambda: run_together([command])[0],
            "without": lambda: run_together([[*command, "--beta=0"]])[0],
        },
        rounds=5,
    )
    return min(times["with"]) - min(times["without"])


def compare_theory() -> None:
    print_header("The theories", "Seconds", "Share of the run")
    for config in ("configs/fig6.ini", "configs/fig7.ini", "configs/grid.ini"):
        seconds, run = theory_seconds([config]), run_together([[PROGRAM, "run", config]])[0]
        print_row(config, f"{seconds:.2g}", f"{seconds / run:.1%}")
    for lattice in ("--cells=1024", "--cells=32 --dimensions=2"):
        print_row(
            lattice, f"{theory_seconds(['--mu=0.05', '--capacity=50', *lattice.split()]):.2g}", ""
        )


def compare_distributed_spectra() -> None:
    print_header("Ranks of `spectrum`, on 128² × 1024", "Peak memory of a rank")
    record = "--dimensions=2 --cells=128 --samples=1024 --capacity=4 --mu=0.1 --realisations=1"
    with result_of([PROGRAM, "run", *record.split()]) as file:
        for ranks in (1, 2, 4, 8):
            _, peak = run_together([[*on_ranks(ranks), PROGRAM, "spectrum", file.filename]])
            print_row(ranks, f"{peak / 1e6:.0f} MB")


def report() -> None:
    compare_points()
    compare_plans()
    compare_search_plan()
    compare_theory()
    compare_distributed_spectra()

"""What more ranks cost."""

from __future__ import annotations

import json
import math
import subprocess

import h5py

from .measuring import (
    PROGRAM,
    TIMER,
    interleave,
    median_ratio,
    on_ranks,
    print_header,
    print_row,
    result_of,
    run_together,
)

FIG7 = [PROGRAM, "run", "configs/fig7.ini"]


def compare_two_ranks(rounds: int) -> None:
    seconds = interleave(
        {
            "apart": lambda: run_together([[*FIG7, "--realisations=2560"]] * 2)[0],
            "together": lambda: run_together([[*on_ranks(2), *FIG7, "--realisations=5120"]])[0],
        },
        rounds,
    )
    share = median_ratio(seconds["apart"], seconds["together"])
    print(f"\n2 ranks reach {share:.1%} of the throughput of two separate runs of Fig. 7.")


def contents(dataset: h5py.Dataset) -> object:
    return dataset[()].tolist() if dataset.dtype == object else dataset[()].tobytes()


def compare_bits() -> None:
    sweep = [*FIG7, "--mu=[0.05, 0.1, 0.2]", "--capacity=[10, 100]", "--cells=16"]
    with result_of(sweep) as one, result_of([*on_ranks(64), *sweep]) as many:
        names = [name for name in one if isinstance(one[name], h5py.Dataset)]
        if different := [n for n in names if contents(one[n]) != contents(many[n])]:
            raise RuntimeError(f"64 ranks change {different}")
    print(f"64 ranks give the same bits as 1 in all {len(names)} datasets.")


def projected_efficiency(
    ranks: int, hours: int, dispatch: float, reduction_per_byte: float
) -> float:
    """Fig. 5 at one point, so that every rank takes part in every reduction."""
    job, realisation = 3600 * hours, 6
    sums, paused = 7.3e6, 15e6  # bytes that a rank reduces, and writes, at a checkpoint
    network_slowdown, disk_bytes_per_second = 10, 1e9  # assumed
    meeting = network_slowdown * (ranks * dispatch + math.log2(ranks) * sums * reduction_per_byte)
    cost = meeting + ranks * paused / disk_bytes_per_second
    # The rule of cluster/checkpoint_interval.hpp. The job finishes, so its last save has no packs.
    age, saving = 10.0, meeting
    while age < job:
        saving += cost
        age += cost
        age += min(max(min(2 * age, 300), cost / 0.025), 3600)
    return 1 - (saving + realisation) / job


def project() -> None:
    cost = json.loads(subprocess.check_output([*on_ranks(2), TIMER, "messages"]))
    print(
        f"A dispatch takes {1e6 * cost['dispatch']:.1f} µs, and a step of a reduction "
        f"{1e9 * cost['reduction_per_byte']:.2f} ms per MB."
    )
    print_header("Ranks", "Projected efficiency of an hour", "Of a day")
    for ranks in (1000, 10_000):
        print_row(
            ranks, *(f"{projected_efficiency(ranks, hours, **cost):.1%}" for hours in (1, 24))
        )


def report(rounds: int) -> None:
    compare_two_ranks(rounds)
    compare_bits()
    project()

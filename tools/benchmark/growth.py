"""Time and memory at n and at 10 n, for each thing that a job can have many of."""

from __future__ import annotations

import re
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

from .measuring import PROGRAM, print_header, print_row

TINY = ["--capacity=2", "--cells=1", "--samples=2", "--burn-in=0", "--trajectories=0"]
UNITS = {"kB": 1e3, "MB": 1e6, "GB": 1e9}

# Given a folder and n, it returns the settings for `plan`, and the command to measure.
Case = Callable[[Path, int], tuple[list[str], list[str]]]


def rpswave(*words: str) -> None:
    done = subprocess.run([PROGRAM, *words], capture_output=True, text=True, check=False)
    if done.returncode not in (0, 75):
        raise RuntimeError(done.stderr)


def one_point(realisations: int) -> list[str]:
    return [*TINY, "--mu=0.3", f"--realisations={realisations}"]


def points(_: Path, n: int) -> tuple[list[str], list[str]]:
    settings = [*TINY, f"--mu=linspace(0.1, 0.3, {n})", "--realisations=2"]
    return settings, ["run", *settings]


def realisations(_: Path, n: int) -> tuple[list[str], list[str]]:
    return one_point(n), ["run", *one_point(n)]


def gaps(folder: Path, n: int) -> tuple[list[str], list[str]]:
    """One of two shards is merged alone, and then completed."""
    settings = one_point(2 * n)
    rpswave("run", *settings, "--shard=0/2", f"--output={folder}/half.h5")
    rpswave("merge", f"{folder}/half.h5", f"--output={folder}/result.h5")
    return settings, ["run", *settings]


def shards(folder: Path, n: int) -> tuple[list[str], list[str]]:
    settings = one_point(100 * n)
    names = [f"{folder}/{index}.h5" for index in range(n)]
    for index, name in enumerate(names):
        rpswave("run", *settings, f"--shard={index}/{n}", f"--output={name}")
    return settings, ["merge", *names]


def checkpoints(folder: Path, n: int) -> tuple[list[str], list[str]]:
    """A job saves about n times, at the pace of a trial run."""
    interval, trial = 0.02, 50_000
    seconds = measure(folder / "trial", ["run", *one_point(trial)])[0]
    settings = [*one_point(round(n * interval * trial / seconds)), f"--checkpoint={interval}"]
    return settings, ["run", *settings]


def measure(folder: Path, command: list[str]) -> tuple[float, float]:
    """The seconds of the processor, and the peak bytes."""
    folder.mkdir(exist_ok=True)
    timer = ["time", "-f%U %S %M", f"-o{folder}/cost"]
    subprocess.run(
        [*timer, PROGRAM, *command, f"--output={folder}/result.h5"], capture_output=True, check=True
    )
    user, system, kibibytes = map(float, (folder / "cost").read_text().split())
    return user + system, 1024 * kibibytes


def planned(settings: list[str]) -> tuple[str, float]:
    plan = subprocess.check_output(
        [PROGRAM, "plan", *settings, "--ranks=1"], text=True, stderr=subprocess.DEVNULL
    )
    duration, memory = re.findall(r"^(?:Time|Memory per rank) +(\S+ [a-zA-Z]+)", plan, re.MULTILINE)
    number, unit = memory.split()
    return duration, float(number) * UNITS[unit]


def report() -> None:
    sizes: dict[Case, int] = {
        points: 500,
        realisations: 50_000,
        gaps: 50_000,
        shards: 5,
        checkpoints: 20,
    }
    print_header("Many", "n", "Processor time: planned, real", "Memory: planned, real")
    beyond = []
    for case, least in sizes.items():
        for n in (least, 10 * least):
            with tempfile.TemporaryDirectory() as folder:
                settings, command = case(Path(folder), n)
                seconds, peak = measure(Path(folder), command)
            duration, memory = planned(settings)
            print_row(
                case.__name__,
                f"{n:,}",
                f"{duration}, {seconds:.1f} s",
                f"{memory / 1e6:.0f} MB, {peak / 1e6:.0f} MB",
            )
            if abs(peak - memory) > memory / 2:
                beyond.append(f"{n} {case.__name__}")
    if beyond:
        raise SystemExit(f"The memory is not within a half of the plan's for {', '.join(beyond)}.")

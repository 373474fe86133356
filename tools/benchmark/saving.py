"""The share of a job that goes to saving, on an imitated slow disk and with a fast clock."""

from __future__ import annotations

import os
import subprocess
import tempfile
import time
from pathlib import Path

from .measuring import PROGRAM, print_header, print_row

CLOCK = 200  # seconds of the job to a real one
DISK_BYTES_PER_SECOND = 10e6  # real ones
WORK = ["run", "--capacity=1000", "--cells=32", "--samples=1024", "--realisations=1e6"]
STOPPED_EARLY = 75


def measure(hours: int, *options: str) -> tuple[int, float]:
    """The files that a job wrote, and the share of its time in which one was being written."""
    shims = [Path(f"build/lib{name}.so").absolute() for name in ("network_disk", "fast_clock")]
    with tempfile.TemporaryDirectory() as folder:
        variables = {
            "LD_PRELOAD": " ".join(map(str, shims)),
            "NETWORK_DISK": folder,
            "NETWORK_DISK_RATE": str(int(DISK_BYTES_PER_SECOND)),
            "FAST_CLOCK": str(CLOCK),
        }
        command = [PROGRAM, *WORK, *options, f"--time-limit={hours}:00:00", "-o", f"{folder}/a.h5"]
        start = before = time.perf_counter()
        saving, files = 0.0, set()
        with subprocess.Popen(
            command,
            env={**os.environ, **variables},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        ) as job:
            while job.poll() is None:
                time.sleep(0.005)
                now = time.perf_counter()
                for _, _, names in os.walk(f"{folder}/a.h5.checkpoint"):
                    if scratch := [name for name in names if name.startswith("unfinished")]:
                        files.update(scratch)
                        saving += now - before
                before = now
        if job.returncode != STOPPED_EARLY:
            raise RuntimeError(f"{command} failed")
        return len(files), saving / (before - start)


def report() -> None:
    print_header("checkpoint", "Hours", "Files written", "Share of the job")
    for label, hours, options in (("300", 1, ["--checkpoint=300"]), ("not given", 4, [])):
        files, share = measure(hours, *options)
        print_row(label, hours, files, f"{share:.1%}")

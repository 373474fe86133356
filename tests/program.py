"""Runs the built program as a user would."""

import contextlib
import os
import signal
import subprocess
import time
from pathlib import Path

import h5py
import numpy as np

ROOT = Path(__file__).parent.parent
BUILD = Path(os.environ.get("RPSWAVE_BUILD", ROOT / "build"))
PROGRAM = str(BUILD / "rpswave")
SANITIZED = "RPSWAVE_SANITIZE:BOOL=ON" in (BUILD / "CMakeCache.txt").read_text()

# A correct program strays this far once in 150,000 comparisons.
SIGMAS = 4.5

ENVIRONMENT = {
    **{key: value for key, value in os.environ.items() if not key.startswith("SLURM_")},
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
    "ASAN_OPTIONS": "detect_leaks=0",  # Open MPI frees little before it exits
}

SMALL = "--capacity 20 --cells 6 --samples 64 --burn-in 20 --realisations 12"


def command_line(words, *more, ranks=1):
    """`words` is split at spaces; each of `more` is passed whole."""
    launcher = ["mpirun", "-n", str(ranks)] if ranks > 1 else []
    return [*launcher, PROGRAM, *words.split(), *map(str, more)]


def run(command, status=0, **variables):
    done = subprocess.run(
        command, env={**ENVIRONMENT, **variables}, capture_output=True, text=True, timeout=900
    )
    assert done.returncode == status, done.stdout + done.stderr
    return done


def rpswave(words, *more, ranks=1, status=0, **variables):
    return run(command_line(words, *more, ranks=ranks), status, **variables)


@contextlib.contextmanager
def started(words, ranks=1):
    """A job in the background, which does not outlive the test."""
    scratch = {"OMPI_MCA_btl_vader_backing_directory": str(Path.cwd())}
    with subprocess.Popen(
        command_line(words, ranks=ranks),
        env={**ENVIRONMENT, **scratch},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
    ) as job:
        try:
            yield job
        finally:
            kill(job)


def kill(job):
    """kill -9 for a job and the ranks that it started."""
    if job.poll() is None:
        with contextlib.suppress(ProcessLookupError, FileNotFoundError):
            children = Path(f"/proc/{job.pid}/task/{job.pid}/children").read_text().split()
            for child in children:
                os.kill(int(child), signal.SIGKILL)
        job.kill()
    job.wait()


def wait_until(condition, seconds=120, pause=0.002):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited too long"
        time.sleep(pause)


def checkpoints(output, kind="finished"):
    return sorted(Path(f"{output}.checkpoint").glob(f"*-{kind}.h5"))


def load(path):
    """Every dataset, the saved work too."""
    with h5py.File(path, "r") as file:
        names = []
        file.visit(names.append)
        return {name: file[name][...] for name in names if isinstance(file[name], h5py.Dataset)}


def stored_config(path):
    with h5py.File(path, "r") as file:
        return file.attrs["config"]


def assert_same_bits(first, second):
    one, other = load(first), load(second)
    assert one.keys() == other.keys()
    for name in one.keys() - {"species"}:
        assert one[name].shape == other[name].shape, name
        assert one[name].tobytes() == other[name].tobytes(), name
    assert stored_config(first) == stored_config(second)


def distance(data, name, expected):
    """In standard errors."""
    return np.abs(data[name] - expected) / data[name + "_error"]

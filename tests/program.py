"""Runs the built program as a user would."""

import contextlib
import os
import re
import signal
import subprocess
import tempfile
import time
from pathlib import Path

import h5py
import numpy as np

ROOT = Path(__file__).parent.parent
BUILD = Path(os.environ.get("RPSWAVE_BUILD", ROOT / "build"))
PROGRAM = str(BUILD / "rpswave")
SANITIZED = "RPSWAVE_SANITIZE:BOOL=ON" in (BUILD / "CMakeCache.txt").read_text()

DEEP = "RPSWAVE_TEST_SCALE" in os.environ  # under tools/deep-check

MPICH = b"HYDRA" in subprocess.run(["mpirun", "--version"], capture_output=True).stdout

# A correct program strays this far once in 150,000 comparisons.
SIGMAS = 4.5

# Each test process has its own, since two mpiruns can remove a shared one from under each other.
MPI_SCRATCH = tempfile.TemporaryDirectory(dir="/tmp")

ENVIRONMENT = {
    **{key: value for key, value in os.environ.items() if not key.startswith("SLURM_")},
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_orte_tmpdir_base": MPI_SCRATCH.name,
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
    "RPSWAVE_SRUN_MPI": "pmi2" if MPICH else "pmix",
}

SMALL = "--capacity 20 --cells 6 --samples 64 --burn-in 20 --realisations 12"


def preloading(shim, **variables):
    """What goes before the program to give it one of tests/shims/."""
    settings = [f"{name}={value}" for name, value in variables.items()]
    return ["env", f"LD_PRELOAD={BUILD}/lib{shim}.so", *settings]


def network_disk(**options):
    variables = {f"NETWORK_DISK_{name.upper()}": value for name, value in options.items()}
    return preloading("network_disk", NETWORK_DISK=Path.cwd(), **variables)


def command_line(words, *more, ranks=1, under=()):
    """`words` is split at spaces; each of `more` is passed whole."""
    launcher = ["mpirun", "-n", str(ranks)] if ranks > 1 else []
    return [*launcher, *under, PROGRAM, *words.split(), *map(str, more)]


def run(command, status=0, **variables):
    done = subprocess.run(
        command, env={**ENVIRONMENT, **variables}, capture_output=True, text=True, timeout=900
    )
    assert status is None or done.returncode == status, done.stdout + done.stderr
    return done


def rpswave(words, *more, ranks=1, status=0, under=(), **variables):
    done = run(command_line(words, *more, ranks=ranks, under=under), status, **variables)
    # Under the mpirun of another MPI, each process would be a job of one rank.
    assert set(re.findall(r"on (\d+) ranks? with the engine", done.stderr)) <= {str(ranks)}
    return done


@contextlib.contextmanager
def started(words, ranks=1, under=()):
    """A job in the background, which does not outlive the test."""
    scratch = {"OMPI_MCA_btl_vader_backing_directory": MPI_SCRATCH.name}
    with subprocess.Popen(
        command_line(words, ranks=ranks, under=under),
        env={**ENVIRONMENT, **scratch},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
    ) as job:
        try:
            yield job
        finally:
            kill(job)


def kill_children(process):
    with contextlib.suppress(ProcessLookupError, FileNotFoundError):
        for child in Path(f"/proc/{process}/task/{process}/children").read_text().split():
            kill_children(child)
            os.kill(int(child), signal.SIGKILL)


def kill(job):
    """kill -9 for a job and the ranks that it started, which MPICH does through a proxy."""
    if job.poll() is None:
        kill_children(job.pid)
        job.kill()
    job.wait()


def wait_until(condition, seconds=90, pause=0.002):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited too long"
        time.sleep(pause)


def checkpoints(output, kind="finished"):
    return sorted(Path(f"{output}.checkpoint").glob(f"*-{kind}.h5"))


def wait_for_checkpoints(job, output, count):
    """Fails if the job ends first, which takes its checkpoints away."""
    wait_until(lambda: len(checkpoints(output)) >= count or job.poll() is not None)
    assert job.poll() is None, f"it ended before checkpoint {count}"


def scratch_files(output):
    with contextlib.suppress(FileNotFoundError):
        return list(Path(f"{output}.checkpoint").glob("unfinished*"))
    return []


def load(path):
    """Every dataset, the saved work too."""
    with h5py.File(path, "r") as file:
        names = []
        file.visit(names.append)
        return {name: file[name][...] for name in names if isinstance(file[name], h5py.Dataset)}


def stored_config(path):
    with h5py.File(path, "r") as file:
        return file.attrs["config"]


def contents(array):
    return array.tolist() if array.dtype == object else array.tobytes()


def assert_same_bits(first, second):
    one, other = load(first), load(second)
    assert one.keys() == other.keys()
    for name in one:
        assert one[name].shape == other[name].shape, name
        assert contents(one[name]) == contents(other[name]), name
    assert stored_config(first) == stored_config(second)


def distance(data, name, expected):
    """In standard errors."""
    return np.abs(data[name] - expected) / data[name + "_error"]

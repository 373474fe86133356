import os
import shutil
import subprocess
from pathlib import Path

import pytest

WITH_NODES = Path(__file__).parent / "cluster/with-nodes.sh"

# Open MPI frees little before it exits, and the shims come before the sanitizer.
os.environ["ASAN_OPTIONS"] = "detect_leaks=0:verify_asan_link_order=0"


def pytest_collection_modifyitems(items):
    """The tests with SLURM mostly wait, so they start first and the others run meanwhile."""
    items.sort(key=lambda item: "with_slurm" not in item.fixturenames)


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def slurm_starts():
    started = shutil.which("sbatch") and subprocess.run([WITH_NODES, "true"], capture_output=True)
    return bool(started) and started.returncode == 0


@pytest.fixture
def with_slurm(slurm_starts):
    """What goes before a command to give it a SLURM of its own, with three hosts."""
    if not slurm_starts:
        pytest.skip("SLURM cannot be started here; it needs root, slurmctld, slurmd and iproute2")
    # The other tests keep MPI on one host and its loopback.
    local = ("btl", "oob_tcp_if_include", "orte_tmpdir_base", "odls_base_sigkill_timeout")
    return ["env", *(f"--unset=OMPI_MCA_{name}" for name in local), "TMPDIR=/tmp", WITH_NODES]

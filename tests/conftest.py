import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

WITH_SLURM = Path(__file__).parent / "cluster/with-slurm.sh"


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def slurm_starts():
    if not shutil.which("sbatch"):
        return False
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        return subprocess.run([WITH_SLURM, folder, "true"], capture_output=True).returncode == 0


@pytest.fixture
def with_slurm(slurm_starts):
    """What goes before a command to give it a SLURM of its own."""
    if not slurm_starts:
        pytest.skip("SLURM cannot be started here; it needs root, slurmctld, slurmd and iproute2")
    # SLURM's socket paths must be short.
    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        yield [WITH_SLURM, folder]

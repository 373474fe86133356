"""Asks rpswave for what only it works out."""

from __future__ import annotations

import os
import shutil
import subprocess

MOST_SECONDS = 60


class ProgramError(Exception):
    """rpswave gave no answer, for this reason."""


def program() -> str | None:
    return shutil.which(os.environ.get("RPSWAVE") or "rpswave")


def output_of(*arguments: str) -> str:
    if (path := program()) is None:
        raise ProgramError("rpswave is not on the PATH, nor named by RPSWAVE")
    # Started by a rank, it must not take itself for one.
    launcher = ("OMPI_", "PMI", "PRTE_", "SLURM_")
    alone = {name: text for name, text in os.environ.items() if not name.startswith(launcher)}
    try:
        done = subprocess.run(
            [path, *arguments], env=alone, capture_output=True, timeout=MOST_SECONDS, check=True
        )
    except subprocess.CalledProcessError as error:
        said = error.stderr.decode(errors="replace").strip().splitlines()
        raise ProgramError(said[-1] if said else f"exit status {error.returncode}") from error
    except subprocess.TimeoutExpired as error:
        raise ProgramError(f"it took over {MOST_SECONDS} s") from error
    except OSError as error:
        raise ProgramError(str(error)) from error
    return done.stdout.decode(errors="replace")

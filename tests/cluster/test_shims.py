"""A program that is right shows nothing under most shims, so these careless ones show them act."""

import sys
from pathlib import Path

import h5py
import pytest
from program import network_disk, preloading, run


def python(script, under, status=0, **variables):
    return run([*under, sys.executable, "-c", script], status, **variables)


def test_without_locks_a_file_opens_only_if_it_asks_for_none():
    h5py.File("a.h5", "w").close()
    script = "import h5py; h5py.File('a.h5', locking={})"
    assert "unable to lock" in python(script.format(True), preloading("no_locks"), 1).stderr
    python(script.format(False), preloading("no_locks"))


@pytest.mark.parametrize(("rank", "seen"), [("0", "new"), ("1", "old")])
def test_a_stale_name_leads_to_the_old_file(rank, seen):
    Path("a").write_text("old")
    Path("b").write_text("new")
    script = "import os; open('a'); os.rename('a', 'c'); os.rename('b', 'a'); print(*open('a'))"
    assert python(script, network_disk(stale=1), OMPI_COMM_WORLD_RANK=rank).stdout.split() == [seen]


@pytest.mark.parametrize(("prompt", "printed"), [(0, "written\n"), (1, "")])
def test_a_full_quota_is_told_late_unless_it_is_prompt(prompt, printed):
    script = "import os; f = open('a', 'wb', 0); f.write(bytes(9)); print('written'); os.fsync(f)"
    done = python(script, network_disk(quota=8, prompt=prompt), status=1)
    assert done.stdout == printed
    assert "quota" in done.stderr

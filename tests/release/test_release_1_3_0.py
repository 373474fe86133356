"""Holds today's code to what release 1.3.0 added to its files."""

import re
import shutil

import pytest
from pins import SAVED_WORK, assert_close, assert_described_alike, change_a_paused_count, listed_in
from program import ROOT, load, rpswave

PINNED = ROOT / "tests/fixtures/release-1.3.0"
COMMANDS = listed_in(PINNED / "commands.txt")
UNFINISHED = {
    "search": "search-begun.h5",
    "paused-seed": "paused-seed-stopped.h5",
    "paused-ties": "paused-ties-stopped.h5",
    "folded": "folded-killed.h5",
}
FINISHED = [name for name in COMMANDS if name not in UNFINISHED]


@pytest.fixture(autouse=True)
def pinned_files():
    shutil.copytree(PINNED, ".", dirs_exist_ok=True)


def assert_has_values_of(name, found):
    new, old = load(found), load(f"{name}.h5")
    for dataset in sorted(old.keys() - SAVED_WORK):
        assert_close(dataset, new[dataset], old[dataset])
    assert_described_alike(found, f"{name}.h5")


@pytest.mark.parametrize("name", [*FINISHED, "search"])
def test_each_command_gives_each_dataset(name):
    rpswave(f"{COMMANDS[name]} -o new.h5")
    assert_has_values_of(name, "new.h5")


@pytest.mark.parametrize("name", FINISHED)
def test_saved_sums_give_their_values_again(name):
    rpswave(f"merge {name}.h5 -o again.h5")
    assert_has_values_of(name, "again.h5")


@pytest.mark.parametrize(("name", "file"), UNFINISHED.items())
def test_unfinished_work_goes_on_to_its_result(name, file):
    done = rpswave(f"{COMMANDS[name]} -o {file}")
    assert re.search(r"and [1-9]\d* saved", done.stderr) or name.startswith("paused")
    assert_has_values_of(name, file)


@pytest.mark.parametrize("name", ["paused-seed", "paused-ties"])
def test_a_paused_pack_is_not_begun_again(name):
    change_a_paused_count(UNFINISHED[name], has_record=False)
    rpswave(f"{COMMANDS[name]} -o {UNFINISHED[name]}")
    found, pinned = load(UNFINISHED[name]), load(f"{name}.h5")
    assert found["events"] == pinned["events"]
    assert abs(found["density"] - pinned["density"]).max() > 1e-6

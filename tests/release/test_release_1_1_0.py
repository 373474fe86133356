"""Holds today's code to the files of release 1.1.0."""

import re
import shutil

import numpy as np
import pytest
from pins import (
    COMMANDS,
    NOT_HELD,
    PINNED,
    assert_close,
    assert_close_or_moved,
    assert_described_alike,
    assert_holds,
    is_moved,
    paired_columns,
)
from program import load, rpswave, stored_config


@pytest.fixture(autouse=True)
def pinned_files():
    shutil.copytree(PINNED, ".", dirs_exist_ok=True)


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_gives_each_dataset(name):
    rpswave(f"{COMMANDS[name]} -o new.h5")
    if name == "search":  # the new margins steer it, so only its answer is held
        new, old = load("new.h5"), load("search.h5")
        error = np.hypot(new["mu_star_error"], old["mu_star_error"])
        assert abs(new["mu_star"] - old["mu_star"]) < 3 * error
    else:
        assert_holds("new.h5", f"{name}.h5", but=NOT_HELD.get(name, ()))
    # A result now remembers auto; the attribute below is the engine that it stands for.
    config = stored_config("new.h5").replace("engine = auto", "engine = lanes")
    assert set(stored_config(f"{name}.h5").splitlines()) <= set(config.splitlines())
    assert_described_alike("new.h5", f"{name}.h5")


@pytest.mark.parametrize("name", ["grid", "square", "cycle", "search"])
def test_saved_sums_give_their_values_again(name):
    rpswave(f"merge {name}.h5 -o again.h5")
    assert_holds("again.h5", f"{name}.h5", same_sums=True, but=["flags"] * (name == "cycle"))


@pytest.mark.parametrize("name", [name for name in COMMANDS if name.startswith("paused")])
def test_a_paused_pack_goes_on_to_its_trajectory(name):
    stopped = f"{name}-stopped.h5"
    assert 5 in load(stopped)["resume/index"][:, 7]
    rpswave(f"{COMMANDS[name]} -o {stopped}")
    assert_holds(stopped, f"{name}.h5")


def test_a_search_goes_on_along_its_path():
    assert len(load("search-begun.h5")["mu"]) < len(load("search.h5")["mu"])
    rpswave(f"{COMMANDS['search']} -o search-begun.h5")
    assert_holds("search-begun.h5", "search.h5")
    assert_close("mu_star", load("search-begun.h5")["mu_star"], load("search.h5")["mu_star"])


def test_a_shard_merges_with_new_ones():
    words = COMMANDS["shard"]
    for index in (0, 2):
        rpswave(f"{words.replace('1/3', f'{index}/3')} -o {index}.h5")
    rpswave("merge 0.h5 shard.h5 2.h5 -o merged.h5")
    assert (load("merged.h5")["realisations"] == 7).all()


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("grid-summary", "grid.h5"),
        ("grid-mustar", "grid.h5 --table mustar"),
        ("grid-spectrum", "grid.h5 --table spectrum --point 1"),
        ("square-trajectory", "square.h5 --table trajectory"),
        ("search-theory-mustar", "search.h5 theory.h5 --table mustar"),
    ],
)
def test_each_table_keeps_its_columns(table, words):
    pinned = (PINNED / f"{table}.csv").read_text()
    assert rpswave(f"export {words}").stdout == pinned
    if table.startswith("search"):
        return
    name = words.split()[0]
    rpswave(f"{COMMANDS[name[:-3]]} -o new.h5")
    found = rpswave(f"export {words.replace(name, 'new.h5')}").stdout
    for header, now, before in paired_columns(found, pinned):
        kind = str if header in ("species", "status", "criterion") else float
        if not is_moved(header):
            assert_close_or_moved(
                re.sub("_[ABC]$", "", header), np.array(now, kind), np.array(before, kind)
            )

"""Holds today's code to the files of release 1.2.0."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from moves import has_moved
from pins import (
    SAVED_WORK,
    assert_close,
    assert_described_alike,
    change_a_paused_count,
    listed_in,
    paired_columns,
)
from program import ROOT, load, rpswave, stored_config

PINNED = ROOT / "tests/fixtures/release-1.2.0"
COMMANDS = listed_in(PINNED / "commands.txt")
PATHS = listed_in(PINNED / "paths.txt")
CHOICES = listed_in(PINNED / "auto.txt", " => ")
PAUSED = [name for name in COMMANDS if name.startswith("paused")]
TABLES = [path.stem for path in sorted(PINNED.glob("*.csv")) if not path.match("path-*")]
# A point's values key its random stream, so not even their last bit may change.
TO_THE_BIT = {"mu"}
# For these `auto` now takes `circuit` in a new file, so they name the engine that they had.
FORMER_ENGINES = {"paused-without-record": "lanes"}


def with_former_engine(name, text):
    return text.replace("auto", FORMER_ENGINES.get(name, "auto"))


@pytest.fixture(autouse=True)
def pinned_files():
    shutil.copytree(PINNED, ".", dirs_exist_ok=True)


@pytest.fixture(scope="module")
def made_today(tmp_path_factory):
    """Gives the result of a line of commands.txt, which several tests share."""
    folder = tmp_path_factory.mktemp("today")

    def result(name):
        path = folder / f"{name}.h5"
        if not path.exists():
            rpswave(f"{with_former_engine(name, COMMANDS[name])} -o", path)
        return path

    return result


def assert_values_hold(file, name, found, pinned):
    if has_moved(file, name, found, pinned):
        return
    assert_close(name, found, pinned)
    assert name not in TO_THE_BIT or found.tobytes() == pinned.tobytes(), name


def assert_has_values_of_1_2_0(found, pinned):
    """Every dataset of the pinned file is in the other, with its values."""
    new, old = load(found), load(pinned)
    assert old.keys() <= new.keys()
    for name in sorted(old.keys() - SAVED_WORK):
        assert_values_hold(Path(pinned).stem, name, new[name], old[name])


def assert_table_holds(file, found, pinned):
    for header, now, before in paired_columns(found, pinned):
        kind = str if header in ("species", "status", "criterion", "point_engine") else float
        dataset = re.sub("_(A|B|C|X|Y|predator|prey)$", "", header)
        assert_values_hold(file, dataset, np.array(now, kind), np.array(before, kind))


@pytest.mark.parametrize("name", COMMANDS)
def test_each_command_gives_each_dataset(made_today, name):
    new, old = made_today(name), f"{name}.h5"
    assert_has_values_of_1_2_0(new, old)
    assert_described_alike(new, old)
    config = with_former_engine(name, stored_config(old))
    assert set(config.splitlines()) <= set(stored_config(new).splitlines())


@pytest.mark.parametrize("table", TABLES)
def test_each_table_keeps_its_columns(made_today, table):
    name, kind = table.rsplit("-", 1)
    pinned = Path(f"{table}.csv").read_text()
    of_old_file = rpswave(f"export {name}.h5 --table {kind}").stdout
    for header, now, before in paired_columns(of_old_file, pinned):
        assert now == before, header
    assert_table_holds(name, rpswave(f"export --table {kind}", made_today(name)).stdout, pinned)


@pytest.mark.parametrize(
    "name", ["ring", "square", "tied-bits", "losses", "own-ring", "own-square", "search"]
)
def test_saved_sums_give_their_values_again(name):
    rpswave(f"merge {name}.h5 -o again.h5")
    assert_has_values_of_1_2_0("again.h5", f"{name}.h5")


@pytest.mark.parametrize("name", ["tied-bits", "losses", "own-ring", "own-losses"])
def test_errors_across_packs_extend_to_those_of_one_run(name):
    saved = load(f"{name}.h5")["realisations"].sum()
    assert np.isfinite(load(f"{name}.h5")["inflation"]).all()
    done = rpswave(f"run {name}.h5 --realisations 1300")
    assert f"and {saved} saved" in done.stderr
    rpswave(re.sub(r"--realisations \d+", "--realisations 1300", COMMANDS[name]), "-o", "whole.h5")
    extended, whole = load(f"{name}.h5"), load("whole.h5")
    # The old file has these only for the realisations that it gained.
    later = {
        name for name in whole if re.search("exponent|slope|^loss(es|_time)|^growth|contrast", name)
    }
    for dataset in sorted(whole.keys() - SAVED_WORK - later):
        assert_values_hold(name, dataset, extended[dataset], whole[dataset])


@pytest.mark.parametrize("name", PATHS)
def test_a_search_keeps_its_path(name):
    rpswave(f"{PATHS[name]} -o new.h5")
    pinned = Path(f"{name}-summary.csv").read_text()
    assert_table_holds(name, rpswave("export new.h5").stdout, pinned)


def test_a_tightened_search_goes_on_along_its_path():
    begun = load("search-begun.h5")["realisations"].sum()
    assert begun < load("search.h5")["realisations"].sum()
    assert f"and {begun} saved" in rpswave(f"{COMMANDS['search']} -o search-begun.h5").stderr
    assert_has_values_of_1_2_0("search-begun.h5", "search.h5")


@pytest.mark.parametrize("name", PAUSED)
def test_a_paused_pack_goes_on_to_its_result(name):
    rpswave(f"{COMMANDS[name]} -o {name}-stopped.h5")
    assert_has_values_of_1_2_0(f"{name}-stopped.h5", f"{name}.h5")


@pytest.mark.parametrize("name", PAUSED)
def test_a_paused_pack_is_not_begun_again(name):
    """A pack that was dropped and begun again would pass the test above."""
    pinned = load(f"{name}.h5")
    change_a_paused_count(f"{name}-stopped.h5", "trajectory" in pinned)
    rpswave(f"{COMMANDS[name]} -o {name}-stopped.h5")
    found = load(f"{name}-stopped.h5")
    assert found["events"] == pinned["events"]
    assert abs(found["density"] - pinned["density"]).max() > 1e-6


def test_a_shard_of_auto_merges_with_new_ones():
    words = COMMANDS["shard"]
    for index in (0, 2):
        rpswave(f"{words.replace('1/3', f'{index}/3')} -o {index}.h5")
    rpswave("merge 0.h5 shard.h5 2.h5 -o merged.h5")
    rpswave(f"{words.replace('--shard 1/3', '')} -o whole.h5")
    assert_has_values_of_1_2_0("merged.h5", "whole.h5")
    assert list(load("merged.h5")["point_engine"]) == [b"lanes", b"bits"] * 2


@pytest.mark.parametrize("words", CHOICES)
def test_auto_chooses_the_same_engines_unless_circuit_is_cheaper(words):
    rpswave(f"{words} --engine auto -o new.h5")
    data = load("new.h5")
    engines = [engine.decode() for engine in data["point_engine"]]
    if words.startswith("mustar"):  # these have a curve for each capacity
        engines = [engine for _, engine in sorted(set(zip(data["capacity"], engines)))]
    pinned = CHOICES[words].split()
    if "--cells 512" in words:
        # At N = 5000 circuit gains enough only if a kept record rules out bits.
        keeps_bits = "--samples 2048" in words or "--trajectories 0" in words
        pinned = ["bits" if n == 5000 and keeps_bits else "circuit" for n in data["capacity"]]
    assert engines == pinned

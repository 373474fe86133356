"""What people do with a result once they have one."""

import csv
import io
import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest
import xarray
from program import (
    PROGRAM,
    ROOT,
    SMALL,
    assert_same_bits,
    checkpoints,
    load,
    rpswave,
    run,
    started,
    stored_config,
    wait_until,
)

TINY = "--capacity 20 --cells 3 --samples 16 --burn-in 5"


def table(words, *more):
    return list(csv.DictReader(io.StringIO(rpswave(f"export {words}", *more).stdout)))


def test_a_result_is_its_own_config():
    rpswave(f"run {TINY} --mu [0.1,0.2] --realisations 3 -o a.h5")
    rpswave("run a.h5 --realisations 5")
    rpswave("run a.h5 --mu 0.07", ranks=2)
    rpswave("run a.h5 --mu 0.2 -o ./a.h5")
    rpswave(f"run {TINY} --mu [0.1,0.2,0.07] --realisations 5 -o once.h5")
    assert_same_bits("once.h5", "a.h5")
    Path("a.ini").write_text(rpswave("status a.h5 --config").stdout)
    assert Path("a.ini").read_text() == stored_config("a.h5")
    assert "no output" in rpswave("run a.ini", status=2).stderr
    assert "seed is 1 there and 2 here" in rpswave("run a.h5 --seed 2", status=2).stderr
    # With another output a flag replaces, and the spacing of the cells stays 1.
    assert "h = 0.5," in rpswave("run a.h5 --mu 0.3 --cells 6 -o b.h5").stderr
    assert list(load("b.h5")["mu"]) == [0.3]


def test_a_search_and_a_killed_job_are_configs_too():
    words = "mustar --capacity 20 --cells 1 --samples 256 --interval 0.5 --burn-in 20"
    rpswave(f"{words} --tolerance 0.02 -o a.h5")
    rpswave("mustar a.h5 --tolerance 0.004")
    rpswave(f"{words} --tolerance 0.004 -o once.h5")
    assert_same_bits("once.h5", "a.h5")
    shutil.copytree(ROOT / "tests/fixtures/format-1", ".", dirs_exist_ok=True)
    rpswave("run killed.h5")
    assert np.array_equal(load("killed.h5")["events"], load("complete.h5")["events"])


def test_a_copy_by_xarray_can_be_read_but_not_continued():
    rpswave(f"run {SMALL} --mu [0.1,0.3] -o a.h5")
    with xarray.open_dataset("a.h5") as data:
        data.to_netcdf("copy.nc")
        data.isel(point=1).to_netcdf("one.nc")
    for name in ("summary", "spectrum", "mustar", "trajectory"):
        assert table(f"copy.nc --table {name}") == table(f"a.h5 --table {name}")
        assert table(f"one.nc --table {name}") == table(f"a.h5 --table {name} --point 1")
    assert "24 of 24 realisations" in rpswave("status copy.nc").stdout
    rpswave("plot one.nc --dpi 20 -o one.png")
    for words in ("run copy.nc", "merge copy.nc -o b.h5", "spectrum copy.nc -o b.h5"):
        assert "such as xarray" in rpswave(words, status=2).stderr


def test_export_of_a_trajectory_is_the_stored_one():
    rpswave(f"run {TINY} --dimensions 2 --mu [0.1,0.2] --realisations 1 -o a.h5")
    rpswave("export a.h5 --table trajectory --point 1 -o a.csv")
    rows = np.genfromtxt("a.csv", delimiter=",", names=True)
    stored = load("a.h5")["trajectory"][1, 0]
    assert np.array_equal(rows["B"], stored[..., 1].ravel())
    assert [rows[name][14] for name in ("mu", "time", "y", "x")] == [0.2, 6, 1, 2]
    assert "points 0 to 1" in rpswave("export a.h5 --point 2", status=2).stderr


def test_export_tells_files_apart_by_their_settings():
    odd = '=1+1, "b".h5'
    rpswave(f"run {TINY} --realisations 2 -o a.h5")
    rpswave("theory a.h5 --cells 5 -o", odd)
    first, second = table("a.h5", odd)
    assert (first["file"], first["cells"], first["realisations"]) == ("a.h5", "3", "2")
    assert (second["file"], second["cells"], second["realisations"]) == (f"./{odd}", "5", "nan")
    assert "seed" not in first


def test_columns_keep_the_places_that_release_1_0_0_gave_them():
    shutil.copy(ROOT / "tests/fixtures/format-1/complete.h5", "a.h5")
    names = ("summary", "spectrum", "mustar")
    before = [list(table(f"a.h5 --table {name}")[0]) for name in names]
    rpswave("run a.h5")
    for name, old in zip(names, before):
        new = list(table(f"a.h5 --table {name}")[0])
        assert new[: len(old)] == old
        assert len(new) > len(old)


def test_the_first_results_come_long_before_the_checkpoint_interval():
    with started(
        "run --capacity 20 --cells 3 --samples 64 --realisations 1e6 --checkpoint 30 -o a.h5"
    ):
        wait_until(lambda: len(checkpoints("a.h5")) > 1, seconds=25)
        assert "damping" in rpswave("status a.h5").stdout


def test_the_last_screen_is_short_and_its_next_command_works():
    name = "l'été $1.h5"
    done = rpswave(
        "run --capacity 20 --cells 3 --mu 0.2 --samples 64 --burn-in 20 --realisations 4 -o", name
    )
    assert "Do not trust these numbers: few_realisations." in done.stdout
    words = shlex.split(done.stdout.splitlines()[-1].removeprefix("Next: "))
    again = run([PROGRAM, *words[1:]])
    assert load(name)["realisations"] == 32
    lines = again.stdout.splitlines()
    assert len(lines) <= 12
    assert max(map(len, lines)) <= 80
    assert lines[-2] == "No flags were raised."


@pytest.mark.parametrize(
    ("words", "remedy"),
    [
        ("run --N 50 -o a.h5", "did you mean '--capacity'?"),
        ("run --overwrite -o a.h5", "run never replaces its output"),
        ("run --json -o a.h5", "it belongs to status"),
        ("run --flavour red -o a.h5", "'--flavour'; see rpswave run --help"),
        ("run --mu 0.05, 0.06 -o a.h5", "needs quotes"),
    ],
)
def test_suggestions_do_not_mislead(words, remedy):
    assert remedy in rpswave(words, status=2).stderr

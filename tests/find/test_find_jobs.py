"""A search of `find` as a job: ranks, stops, shards, and the commands that read its file."""

import csv
import json
import shutil
import signal
from pathlib import Path

import numpy as np
import pytest
from program import ROOT, assert_same_bits, load, rpswave, started, wait_for_checkpoints

MORAN = ROOT / "configs/models/moran.ini"
QUESTION = {
    "vary": "s",
    "between": "[-0.2,0.3]",
    "measure": "final_survival",
    "species": "A",
    "level": "0.5",
    "tolerance": "0.006",
    "capacity": "[30,50]",
    "engine": "direct",
    "interval": "500",
    "samples": "3",
}


def find(**changes):
    """A setting of None is left out."""
    settings = {**QUESTION, **changes}
    flags = [f"--{key}={value}" for key, value in settings.items() if value is not None]
    return " ".join(["find", str(MORAN), *flags])


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    path = tmp_path_factory.mktemp("find") / "whole.h5"
    rpswave(f"{find()} -o {path}")
    assert load(path)["crossing_status"].tolist() == [0, 0]
    return path


@pytest.fixture
def whole(original):
    return shutil.copy(original, "whole.h5")


def test_two_ranks_give_the_same_bits(whole):
    rpswave(f"{find()} -o job.h5", ranks=2)
    assert_same_bits(whole, "job.h5")


def test_a_stop_changes_nothing(whole):
    with started(f"{find()} --checkpoint 0.001 -o job.h5") as job:
        wait_for_checkpoints(job, "job.h5", 1)
        job.send_signal(signal.SIGUSR1)
        assert job.wait() == 75
    assert load("job.h5")["realisations"].sum() < load(whole)["realisations"].sum()
    rpswave("find job.h5")
    assert_same_bits(whole, "job.h5")


@pytest.mark.parametrize(
    "first", [{"tolerance": 0.02}, {"budget": 480}, {"capacity": 50}], ids=lambda each: [*each][0]
)
def test_asking_for_more_gives_what_asking_at_once_does(whole, first):
    rpswave(f"{find(**first)} -o job.h5")
    assert load("job.h5")["realisations"].sum() < load(whole)["realisations"].sum()
    rpswave(f"{find()} -o job.h5")
    assert_same_bits(whole, "job.h5")


def test_shards_merge_into_the_whole(whole):
    for index in range(2):
        rpswave(f"{find()} --shard {index}/2 -o {index}.h5")
    rpswave("merge 1.h5 0.h5 -o job.h5")
    assert_same_bits(whole, "job.h5")


@pytest.mark.parametrize(
    "change",
    [
        {"level": 0.4},
        {"between": "[-0.2,0.4]"},
        {"between": "[-0.1,0.3]"},
        {"species": "B"},
        {"measure": "loss_chance"},
        {"seed": 2},
    ],
    ids=str,
)
def test_the_question_cannot_change(whole, change):
    before = Path(whole).read_bytes()
    assert [*change][0] in rpswave(f"{find(**change)} -o {whole}", status=2).stderr
    assert Path(whole).read_bytes() == before


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"level": None, "vary": None}, "lacks vary, level"),
        ({"vary": "capacity"}, "capacity"),
        ({"vary": "selection"}, "selection"),
        ({"between": "0.1"}, "between"),
        ({"between": "[0.1,0.1]"}, "between"),
        ({"between": "[0,0.1,0.2]"}, "between"),
        ({"between": "[-2,0.3]"}, "rate"),
        ({"measure": "final_survivl"}, "did you mean 'final_survival'"),
        ({"measure": "events"}, "no such number with an error"),
        ({"species": None}, "one of A, B"),
        ({"species": "C"}, "species"),
        ({"level": "nan"}, "level"),
        ({"tolerance": 0}, "tolerance"),
        ({"budget": 100}, "raise the budget"),
    ],
    ids=str,
)
def test_bad_input_is_named(change, message):
    assert message in rpswave(f"{find(**change)} -o job.h5", status=2).stderr
    assert not list(Path().iterdir())


def test_plan_knows_a_search(whole):
    assert "on 2 curves" in rpswave(f"plan {whole}").stdout


def test_status_and_export_show_the_crossings(whole):
    data = load(whole)
    assert json.loads(rpswave(f"status --json {whole}").stdout)["state"] == "complete"
    shown = rpswave(f"status {whole}").stdout
    assert "s at which final_survival of A is 0.5" in shown
    assert all(f"{value:.4f} ±" in shown for value in data["crossing"])
    rows = list(csv.DictReader(rpswave(f"export {whole} --table find").stdout.splitlines()))
    for name in ("curve_capacity", "crossing", "crossing_error", "crossing_realisations"):
        assert [float(row[name]) for row in rows] == data[name].tolist()
    assert {(row["status"], row["vary"], row["species"]) for row in rows} == {("found", "s", "A")}


def test_other_commands_take_its_settings_but_leave_its_file(whole):
    before = Path(whole).read_bytes()
    rpswave(f"run {whole} --realisations 8 -o run.h5")
    rpswave(f"theory {whole} -o theory.h5")
    for data in map(load, ("run.h5", "theory.h5")):
        assert np.unique(data["parameter_s"]).tolist() == [-0.2, 0.3]
        assert "crossing" not in data
    assert "made by `rpswave find`" in rpswave(f"run {whole}", status=2).stderr
    assert "no trajectories" in rpswave(f"spectrum {whole} -o again.h5", status=2).stderr
    assert Path(whole).read_bytes() == before


def test_spectrum_reads_the_records_of_a_search():
    rpswave(f"{find(capacity=50, tolerance=0.05, samples=8, trajectories=2)} -o job.h5")
    rpswave("spectrum job.h5 --observables series -o again.h5")
    searched, again = load("job.h5"), load("again.h5")
    assert again["parameter_s"].tolist() == searched["parameter_s"].tolist()
    assert again["density_series"][:, 0, 0] == pytest.approx(0.2)

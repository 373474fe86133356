"""Users' own models, from the command line."""

import csv
import io
import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray
from program import ROOT, SIGMAS, assert_same_bits, distance, load, rpswave

PREY = "--model predator-prey.model --capacity 30 --cells 4 --samples 32 --burn-in 10"


@pytest.fixture(autouse=True)
def shipped_models():
    shutil.copytree(ROOT / "configs/models", ".", dirs_exist_ok=True)


def table(words):
    return list(csv.reader(io.StringIO(rpswave(f"export {words}").stdout)))


@pytest.mark.parametrize(
    ("words", "changed"),
    [
        ("predator-prey.ini --cells 4 --capacity 4000 --samples 256", "birth=0.25"),
        ("brusselator.ini --cells 8 --samples 64 --realisations 48 --burn-in 5", "b=5.5"),
        ("five-species.ini --cells 2 --samples 128", "r=1.3"),
        ("flips.ini --cells 4 --dimensions 2 --samples 64", "D=0.6"),
    ],
)
def test_spectra_agree_with_their_theory(words, changed):
    assert "theory agree" in rpswave(f"run {words} -o a.h5").stdout
    rpswave(f"theory a.h5 --set {changed} -o wrong.h5")
    data = load("a.h5")
    assert data["flags"] == 0
    assert data["theory"].shape == data["power"].shape

    def worst_band(theory):
        """Over each species and wave. The window ties bins, which doubles a sum's variance."""
        ratios = (data["power"] / theory)[0, :, :, 2:]
        errors = (data["power_error"] / theory)[0, :, :, 2:]
        halves = zip(np.array_split(ratios, 2, axis=-1), np.array_split(errors, 2, axis=-1))
        return max(np.max(np.abs((r - 1).sum(-1)) / np.sqrt(2 * (e**2).sum(-1))) for r, e in halves)

    assert (
        worst_band(data["theory_sampled"]) < SIGMAS < worst_band(load("wrong.h5")["theory_sampled"])
    )
    assert "<svg" in Path(rpswave("plot a.h5 -o a.svg").args[-1]).read_text()


def test_a_sum_that_each_cell_conserves_keeps_its_random_start():
    Path("m.model").write_text("species: U V\nU <-> V : 1, 0.5\nstart: U = 0.1, V = 0.3\n")
    rpswave("run --model m.model --cells 6 --capacity 20 --samples 32 --burn-in 10 -o a.h5")
    data = load("a.h5")
    assert distance(data, "variance", data["theory_species_variance"]).max() < SIGMAS


def test_the_built_in_model_as_a_file_has_its_statistics():
    words = (
        "run --capacity 20 --cells 4 --samples 128 --burn-in 30 --realisations 512 --engine lanes"
    )
    rpswave(f"{words} --model rock-paper-scissors.model --set mu=0.1 --set exchange=0.2 -o a.h5")
    own = load("a.h5")
    for mu, agrees in ((0.1, True), (0.11, False)):
        rpswave(f"{words} --mu {mu} --exchange 0.2 -o {mu}.h5")
        other = load(f"{mu}.h5")
        errors = [
            np.abs(own[name] - other[name]) / np.hypot(own[f"{name}_error"], other[f"{name}_error"])
            for name in ("density", "variance")
        ]
        assert (np.max(errors) < SIGMAS) == agrees


def test_a_result_needs_no_other_file_and_has_the_same_bits_however_it_is_made():
    words = f"run {PREY} --engine lanes --trajectories 2"
    rpswave(f"{words} --set birth=[0.2,0.3] --realisations 70 -o whole.h5")
    for index in range(2):
        rpswave(f"{words} --set birth=[0.2,0.3] --realisations 70 --shard {index}/2 -o {index}.h5")
    rpswave(f"{words} --realisations 9 -o steps.h5", ranks=2)
    Path("predator-prey.model").unlink()
    rpswave("run steps.h5 --set birth=0.3 --realisations 70", ranks=3)
    rpswave("merge 0.h5 1.h5 -o merged.h5")
    assert_same_bits("whole.h5", "steps.h5")
    assert_same_bits("whole.h5", "merged.h5")
    for line in (
        "spectrum whole.h5 --segment 16 -o s.h5",
        "meanfield whole.h5 -o m.h5",
        "theory whole.h5 -o t.h5",
        "plan whole.h5",
        "status whole.h5 --json",
        "export t.h5 --table spectrum",
        *(f"plot {name}.h5 -o a.svg" for name in ("whole", "s", "m", "t")),
        *(f"plot whole.h5 --kind {kind} -o a.svg" for kind in ("spectra", "temporal")),
    ):
        rpswave(line)
    np.testing.assert_allclose(load("t.h5")["theory"], load("whole.h5")["theory"])
    with xarray.open_dataset("whole.h5") as data:
        assert data.attrs["format_version"] == 3
        assert "prey + E -> 2 prey : birth" in data.attrs["model"]
        assert list(data.parameter_birth) == [0.2, 0.3]
        assert data.theory.dims == ("point", "species", "k", "omega")


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (f"mustar {PREY} -o a.h5", "mustar is for the built-in model alone"),
        (f"plan {PREY} --mu 0.1", "that is a setting of the built-in model"),
        (f"plan {PREY} --set brith=1", "no such parameter; it has birth, death"),
        (f"plan {PREY} --birth 1", "--set NAME=VALUE"),
        (f"plan {PREY} --set birth=[1,-1]", "predator-prey.model:7: the rate birth is -1"),
        (f"plan {PREY} --engine bits", "bits runs only the built-in model"),
        ("plan brusselator.ini --engine lanes", "lanes takes no reaction of three slots"),
        ("plan five-species.ini --engine lanes", "lanes takes up to 3 species"),
        ("plan --model nowhere", "there is no file 'nowhere'"),
    ],
)
def test_what_cannot_be_done_is_refused_by_name(words, message):
    assert message in rpswave(words, status=2).stderr


def test_another_model_does_not_continue_a_file():
    rpswave(f"run {PREY} --realisations 1 -o a.h5")
    model = Path("predator-prey.model")
    model.write_text(model.read_text().replace("->", "→").replace("\n", " # typed again\r\n"))
    rpswave(f"run {PREY} --realisations 2 -o a.h5")
    model.write_text(model.read_text().replace("0.5", "0.6"))
    assert "2 predator : 0.5' there and" in rpswave(f"run {PREY} -o a.h5", status=2).stderr
    assert "the built-in one here" in rpswave("run -o a.h5", status=2).stderr


def test_auto_picks_direct_where_nearly_all_attempts_would_be_idle():
    Path("m.model").write_text("species: A\nE <-> A : 1e-4, 1\nstart: A = 1e-4\n")
    assert "engine direct" in rpswave("plan --model m.model --engine auto").stdout
    assert "engine circuit" in rpswave("plan predator-prey.ini").stdout


def test_the_run_says_why_there_is_no_theory():
    done = rpswave("run brusselator.ini --set b=6.47 --capacity 10 --cells 16 --samples 4 -o a.h5")
    assert "No theory: the uniform state is unstable at some wavenumber" in done.stdout
    assert np.isnan(load("a.h5")["theory"]).all()


def test_species_may_have_the_names_of_other_things():
    Path("m.model").write_text("species: x E time\nx -> E : 1\nE + 0 -> 2 time : 1\n")
    Path("s.csv").write_text("time,E,x\n1,2,3\n0,0,4\n")
    rpswave(
        "run --model m.model --start s.csv --cells 2 --capacity 9 --burn-in 0 --samples 4 -o a.h5"
    )
    header, first, *_ = table("a.h5 --table trajectory")
    assert dict(zip(header, first)) == {
        "capacity": "9",
        "realisation": "0",
        "time": "0",
        "x": "0",
        "x_": "3",
        "E": "2",
        "time_": "1",
    }


def test_one_species_keeps_its_axis():
    rpswave("run flips.ini --cells 2 --samples 8 --realisations 8 -o a.h5")
    with h5py.File("a.h5") as file:
        assert (file["density"].shape, file["power"].shape) == ((1, 1), (1, 1, 2, 5))
    assert "density_A" in table("a.h5")[0]


@pytest.mark.parametrize(
    "config", sorted(ROOT.glob("configs/models/*.ini")), ids=lambda path: path.stem
)
def test_each_shipped_config_is_planned_without_a_fault_in_its_model(config):
    done = rpswave("plan", config)
    assert "Propensities" in done.stdout
    assert ".model:" not in done.stderr

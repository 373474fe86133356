import csv
import json
import re
from pathlib import Path

import h5py
import numpy as np
import pytest
import xarray
from program import (
    MPICH,
    PROGRAM,
    ROOT,
    SANITIZED,
    SMALL,
    assert_same_bits,
    command_line,
    load,
    rpswave,
    run,
    stored_config,
)

COMMANDS = [
    "run",
    "theory",
    "mustar",
    "meanfield",
    "spectrum",
    "plan",
    "status",
    "merge",
    "export",
    "plot",
]


def test_xarray_shows_named_coordinates():
    rpswave(f"run {SMALL} --mu [0.1,0.2] --length 3 --interval 0.5 -o run.h5")
    with xarray.open_dataset("run.h5") as data:
        assert data.power.dims == ("point", "species", "k", "omega")
        assert data.trajectory.dims == ("point", "realisation", "time", "x", "species")
        assert data.mu_star.dims == ("curve",)
        assert list(data.power.sel(species="B").mu) == [0.1, 0.2]
        assert data.k[1] == pytest.approx(2 * np.pi / 3)
        assert data.omega[1] == pytest.approx(2 * np.pi / 32)
        assert data.time[1] == 20.5
        assert all("long_name" in variable.attrs for variable in data.variables.values())
        assert (data.attrs["format_version"], data.attrs["command"]) == (2, "run")


def test_the_stored_config_runs_again_to_the_same_bits_without_its_start_file():
    Path("in a 'folder'").mkdir()
    start = Path("in a 'folder'/début.csv")
    start.write_text("C;B;A\n0;1;2\n3;0;0\n")
    config = Path("in a 'folder'/my.ini")
    config.write_text("start = début.csv # here\ncells = 2\nmu = 1/7\nsamples = 9\nburn-in = 0\n")
    rpswave("run --samples 16 --capacity geomspace(3,40,3) -o first.h5", config)
    assert load("first.h5")["trajectory"][0, 0].shape == (16, 2, 3)
    assert load("first.h5")["trajectory"][0, 0, 0].tolist() == [[2, 1, 0], [0, 0, 3]]
    start.unlink()
    Path("stored.ini").write_text(stored_config("first.h5"))
    rpswave("run stored.ini -o second.h5")
    assert_same_bits("first.h5", "second.h5")


def test_export_and_status_give_the_numbers_in_the_file():
    rpswave(f"run {SMALL} --mu [0.1,0.2] -o", 'a "b".h5')
    data = load('a "b".h5')
    summary = list(csv.DictReader(rpswave("export", 'a "b".h5').stdout.splitlines()))
    assert [float(row["variance_B"]) for row in summary] == list(data["variance"][:, 1])
    rows = list(csv.DictReader(rpswave("export --table spectrum", 'a "b".h5').stdout.splitlines()))
    assert [float(row["power"]) for row in rows] == list(data["power"].ravel())
    last = rows[-1]
    assert (last["mu"], last["species"]) == ("0.2", "C")
    assert (float(last["k"]), float(last["theory"])) == (data["k"][-1], data["theory"][1, -1, -1])
    status = json.loads(rpswave("status --json", 'a "b".h5').stdout)
    assert (status["file"], status["state"], status["realisations_done"]) == (
        'a "b".h5',
        "complete",
        24,
    )
    assert status["points"][1]["density"] == list(data["density"][1])


def test_theory_writes_the_analytical_part_alone():
    printed = rpswave("theory --zeta [0,0.6,1.2] -o theory.h5", ranks=2).stdout
    assert printed.splitlines()[3].split()[-3:] == ["0.3052", "0.12105", "0.083333"]
    data = load("theory.h5")
    assert "power" not in data
    assert data["mu_star_theory"] == pytest.approx([0.1661849, 0.3051996, 0.4148779], abs=1e-6)
    assert data["theory_sampled"][1, 0, 155] == pytest.approx(5333.02543128, rel=1e-9)
    assert "add --overwrite" in rpswave("theory -o theory.h5", status=2).stderr
    rpswave("theory -o theory.h5 --overwrite")
    assert len(load("theory.h5")["mu"]) == 1


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("run --mu -0.1 -o a.h5", "mu = -0.1"),
        ("run --cap 10 -o a.h5", "did you mean '--capacity'"),
        ("run -mu 0.1 -o a.h5", "did you mean '--mu'"),
        ("run --mu 0.1 --MU=0.2 -o a.h5", "given twice"),
        ("run --mu [0.1, 0.2] --seed 1 0.3 -o a.h5", "needs quotes"),
        ("run absent.ini -o a.h5", "cannot read 'absent.ini'"),
        ("run /dev/null -o a.h5", "has no settings"),
        ("run -o no/such/folder.h5", "cannot write"),
        ("run -o .", "is a folder"),
        ("run", "name one with -o"),
        ("rnu", "did you mean 'run'"),
        ("export absent.h5", "cannot read"),
        ("status absent.h5", "there is no file"),
    ],
)
def test_bad_input_gets_one_message_and_writes_nothing(words, message):
    assert rpswave(words, status=2).stderr.count(message) == 1
    assert not list(Path().iterdir())


@pytest.mark.skipif(SANITIZED, reason="the sanitizers need unlimited address space")
def test_a_job_too_large_for_memory_is_refused():
    command = command_line("run --cells 1024 --dimensions 2 --samples 1024 -o a.h5")
    assert "GB of memory" in run(["prlimit", "--as=2000000000", *command], status=2).stderr
    assert not list(Path().iterdir())


@pytest.mark.parametrize("words", ["run --mu -1 -o a.h5", "run --bogus 1", "plan --cells 0"])
def test_bad_input_is_reported_once_on_many_ranks(words):
    errors = rpswave(words, ranks=3, status=2).stderr
    # MPICH's launcher lets the other ranks run on, and they then speak for their own hosts.
    assert errors.count("rpswave: error") - MPICH * errors.count("error: on ") == 1


def test_a_file_that_is_not_ours_is_left_alone():
    Path("notes.h5").write_text("my notes")
    with h5py.File("other.h5", "w") as file:
        file["data"] = [1, 2, 3]
    for name in ("notes.h5", "other.h5"):
        before = Path(name).read_bytes()
        assert "not an rpswave file" in rpswave(f"run {SMALL} -o {name}", ranks=2, status=2).stderr
        assert "not an rpswave file" in rpswave(f"theory --overwrite -o {name}", status=2).stderr
        assert Path(name).read_bytes() == before


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example(command):
    assert f"  {command} " in rpswave("--help").stdout
    assert f"rpswave {command} " in rpswave(f"{command} --help").stdout.split("Example:")[1]


def test_completion_offers_commands_and_flags():
    def complete(*words):
        script = """
            source "$1"; shift
            COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
            _rpswave "$1"; echo "${COMPREPLY[*]}"
        """
        return run(
            ["bash", "-c", script, "bash", ROOT / "tools/rpswave.bash", PROGRAM, *words]
        ).stdout.split()

    assert complete("me") == ["meanfield", "merge"]
    assert complete("run", "--bu") == ["--burn-in", "--budget"]
    assert complete("merge", "--o") == ["--output", "--overwrite"]


@pytest.mark.parametrize("config", sorted(path.name for path in (ROOT / "configs").glob("*.ini")))
def test_every_config_resolves(config):
    assert (
        "mu_H"
        in rpswave(
            "theory --samples 2 --observables modes -o a.h5", ROOT / "configs" / config
        ).stdout
    )


def test_every_model_resolves():
    for path in (ROOT / "configs/models").iterdir():
        flags = [path] if path.suffix == ".ini" else ["--model", path]
        assert "Propensities" in rpswave("theory --samples 2 --overwrite -o a.h5", *flags).stdout


def test_plan_predicts_the_file_size_and_writes_nothing():
    settings = (
        "--capacity 20 --cells 32 --samples 512 --burn-in 10 --realisations 40 --mu [0.1,0.2]"
    )
    plan = rpswave(f"plan {settings} --ranks 4").stdout
    assert "#SBATCH --ntasks=4" in plan
    assert not list(Path().iterdir())
    rpswave(f"run {settings} -o run.h5")
    megabytes = float(re.search(r"File size +([\d.]+) MB", plan)[1])
    assert megabytes == pytest.approx(Path("run.h5").stat().st_size / 1e6, rel=0.3)

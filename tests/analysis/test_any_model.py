"""Models on which a number could be false without a flag, or flagged without cause."""

import shutil
import signal
from pathlib import Path

import h5py
import numpy as np
import pytest
from program import ROOT, SIGMAS, checkpoints, distance, load, rpswave, started, wait_until
from scipy.special import digamma

EMPTY, EXTINCT, DRIFT, FEW, TIED, OUTLIERS, UNFINISHED = 1, 2, 4, 64, 4096, 8192, 16384
NO_PEAK, LONGEST_WAVE, TOO_FEW = 1, 2, 3

DECAY = "species: A; A -> E : 1; start: A = 1"
LOGISTIC = "species: A; A + E -> 2 A : 1; A -> E : 0.9; hop A : 0.5; start: A = 0.1"
BISTABLE = (
    "species: A; E -> A : 0.01; 2 A + E -> 3 A : 5; A -> E : 0.55; hop A : 1; start: A = 0.02"
)
MORAN = "species: A B; A + B -> 2 A : 1; A + B -> 2 B : 1; start: A = 0.01, B = 0.99"
FROM_THE_START = "--cells 1 --start uniform --burn-in 0"


def command(model, words):
    Path("m.model").write_text(model.replace("; ", "\n"))
    return f"run --model m.model {words} --trajectories 0"


def run_model(model, words):
    Path("o.h5").unlink(missing_ok=True)
    done = rpswave(f"{command(model, words)} -o o.h5")
    return load("o.h5"), done.stdout + done.stderr


@pytest.mark.parametrize(
    ("observable", "is_warned"), [("spectrum", True), ("distribution", True), ("series", False)]
)
def test_the_file_warns_of_a_second_state(observable, is_warned):
    words = "--capacity 60 --cells 1 --burn-in 9 --samples 8 --realisations 8"
    run_model(BISTABLE, f"{words} --observables {observable}")
    with h5py.File("o.h5") as file:
        assert ("second stable state" in file.attrs["warnings"]) == is_warned


def test_a_record_s_own_mean_makes_no_wavelength():
    words = "--capacity 1000 --cells 8 --burn-in 60 --samples 32 --observables structure"
    data, text = run_model(LOGISTIC, f"{words} --engine lanes --realisations 512")
    assert np.isnan([data["wavelength"], data["theory_wavelength"]]).all()
    assert "no wavelength" in text
    # Births and deaths each have the rate 0.09, and the damping is 0.1.
    assert data["theory_structure_factor"][0, 0, 0] == pytest.approx(0.9)
    assert distance(data, "structure_factor", 0.9)[0, 0, 0] < SIGMAS
    assert distance(data, "structure_factor", 0.55)[0, 0, 0] > SIGMAS
    assert distance(data, "correlation", data["theory_correlation"]).max() < SIGMAS


@pytest.mark.parametrize("start", ["random", "uniform"])
def test_a_flat_structure_factor_has_no_wavelength(start):
    words = f"--capacity 4 --cells 32 --start {start} --burn-in 400 --samples 32"
    model = "species: A; hop A : 1; start: A = 0.5"
    data, _ = run_model(model, f"{words} --observables structure --realisations 64")
    assert np.isnan(data["wavelength"]).all()
    assert data["wavelength_status"] == NO_PEAK


def test_flips_have_no_wavelength():
    shutil.copytree(ROOT / "configs/models", ".", dirs_exist_ok=True)
    rpswave("run flips.ini --observables structure --realisations 64 -o o.h5")
    assert np.isnan(load("o.h5")["wavelength"]).all()


def test_a_checkerboard_has_the_wavelength_of_the_corner():
    model = (
        "species: A B; A | A -> A | B : 1; B | B -> B | A : 1; A <-> B : 0.002, 0.002; "
        "start: A = 0.5, B = 0.5"
    )
    words = "--capacity 1 --dimensions 2 --cells 8 --burn-in 300 --samples 128 --realisations 32"
    data, _ = run_model(model, f"{words} --observables structure")
    assert data["wavelength"] == pytest.approx(np.sqrt(2))
    assert (data["wavelength_error"] < 0.1).all()


@pytest.mark.parametrize(("realisations", "status"), [(1, TOO_FEW), (32, LONGEST_WAVE)])
def test_the_whole_domain_is_no_wavelength(realisations, status):
    Path("start.csv").write_text("A\n" + "50\n" * 8 + "0\n" * 8)
    words = "--capacity 50 --cells 16 --start start.csv --burn-in 1 --samples 8"
    data, text = run_model(
        "species: A; hop A : 0.1", f"{words} --observables structure --realisations {realisations}"
    )
    assert np.isnan(data["wavelength"])
    assert data["wavelength_status"] == status
    assert "there is no wavelength, since" in text


def test_the_error_of_a_time_covers_losses_in_the_first_interval():
    words = f"--capacity 100 {FROM_THE_START} --interval 10 --samples 200 --observables extinction"
    data, _ = run_model(MORAN, f"{words} --realisations 4000 --engine lanes")
    exact = digamma(100) + np.euler_gamma  # the sum of 1/n up to 99
    assert distance(data, "extinction_time", exact) < 2
    assert data["extinction_time_error"] < 4


def test_the_packs_of_a_transient_are_tied_unless_they_share_nothing():
    words = "--engine lanes --burn-in 0 --samples 256 --observables extinction --seed 2"
    assert run_model(DECAY, f"{words} --capacity 1 --cells 64")[0]["flags"] == TIED
    assert run_model(DECAY, f"{words} --capacity 64 --cells 1")[0]["flags"] == 0


@pytest.mark.parametrize("engine", ["pairs", "lanes"])
def test_no_share_or_density_is_certain_by_chance(engine):
    words = "--capacity 1 --cells 64 --burn-in 0 --interval 0.5 --samples 40 --realisations 512"
    data, _ = run_model(DECAY, f"{words} --engine {engine} --observables extinction,series")
    left = np.exp(-data["time"])[None, :, None]
    assert (data["survival"][0, -1] == 0).all()
    assert distance(data, "survival", 1 - (1 - left) ** 64).max() < SIGMAS
    assert distance(data, "density_series", left).max() < SIGMAS
    assert distance(data, "density_series", left**1.5).max() > SIGMAS


@pytest.mark.parametrize("start", [1, 0.3])
def test_errors_survive_densities_that_barely_differ(start):
    model = f"species: A; A -> E : 1e-9; start: A = {start}"
    words = "--capacity 1e6 --cells 1000 --start uniform --burn-in 0 --samples 5 --engine direct"
    data, _ = run_model(model, f"{words} --observables series --realisations 1000")
    exact = np.sqrt(start * data["time"] / 1000) * 1e-9
    # The scatter of 1000 Poisson counts with a mean of 0.3 is known to 4%.
    assert data["density_series_error"].ravel() == pytest.approx(exact, rel=SIGMAS * 0.04, abs=0)


def test_a_realisation_that_leaves_for_another_state_is_flagged():
    words = "--cells 8 --burn-in 100 --samples 256 --realisations 32 --engine auto --seed 2"
    data, text = run_model(BISTABLE, f"{words} --capacity 60")
    assert data["flags"] & OUTLIERS
    assert "of 32 realisations" in text
    assert "agree" not in text
    assert run_model(BISTABLE, f"{words} --capacity 600")[0]["flags"] == 0


def test_coarsening_is_drift():
    voter = "species: A; A | E -> A | A : 1; A | E -> E | E : 1; start: A = 0.5"
    words = "--capacity 1 --cells 1024 --burn-in 0 --samples 256 --realisations 32"
    assert run_model(voter, words)[0]["flags"] & DRIFT
    assert run_model("species: A; hop A : 1; start: A = 0.5", words)[0]["flags"] & DRIFT == 0


def test_a_species_that_never_appeared_is_not_called_lost_without_a_word():
    words = "--capacity 10 --cells 1 --burn-in 0 --samples 100 --observables extinction"
    data, text = run_model("species: W M; W -> M : 0.0001; start: W = 1", words)
    assert "never appeared" in text
    assert data["never_present_realisations"] == round(150 * data["loss_chance"][0])
    assert "never appeared" not in run_model(MORAN, words.replace("10 ", "100 "))[1]


def test_a_stop_that_leaves_out_the_long_lived_is_flagged():
    model = "species: A; A + E -> 2 A : 1.05; A -> E : 1; start: A = 1/N"
    words = f"--capacity 1e7 {FROM_THE_START} --interval 0.5 --samples 4000 --engine direct"
    line = command(model, f"{words} --observables extinction --checkpoint 0.1")
    with started(f"{line} -o o.h5") as job:
        wait_until(lambda: checkpoints("o.h5", "paused"))
        job.send_signal(signal.SIGUSR1)
        assert job.wait() == 75
    data = load("o.h5")
    assert (data["loss_chance"], data["unfinished_realisations"]) == (1, 1)
    assert data["flags"] & UNFINISHED
    rpswave("merge o.h5 -o merged.h5", status=75)
    assert load("merged.h5")["flags"] & UNFINISHED


@pytest.mark.parametrize(("first", "added"), [("spectrum", "series"), ("series", "spectrum")])
def test_an_added_observable_is_judged_by_its_own_realisations(first, added):
    words = "run --capacity 20 --cells 2 --mu 0.3 --burn-in 20 --interval 0.5 --samples 64 -o o.h5"
    rpswave(f"{words} --observables {first} --realisations 32")
    done = rpswave(f"{words} --observables {added} --realisations 34")
    assert load("o.h5")["flags"] == FEW
    assert f"'{added}' has only 2 realisations" in done.stderr
    assert (added == "spectrum") == ("theory" not in done.stdout)
    rpswave(f"{words} --observables {added} --realisations 40")
    assert load("o.h5")["flags"] == 0


def test_a_rare_empty_start_takes_no_answer_away():
    words = "mustar --cells 1 --capacity 5 --burn-in 20 --interval 0.5 --samples 1024 --engine auto"
    for tolerance in (0.003, 0.0003):
        rpswave(f"{words} --budget 1e5 --tolerance {tolerance} -o o.h5")
        data = load("o.h5")
        assert distance(data, "mu_star", 0.15225) < 3
    assert data["empty_realisations"].sum() > 0


def test_a_flag_says_how_many_it_concerns_and_what_it_condemns():
    model = "species: A; A + E -> 2 A : 2; A -> E : 1; start: A = 0.5"
    words = "--cells 1 --burn-in 10 --samples 32 --observables spectrum,series --engine lanes"
    data, text = run_model(model, f"{words} --capacity 30 --realisations 256")
    assert data["flags"] & EMPTY
    assert f"in {data['empty_realisations'][0]} of 256 realisations" in text
    assert "That does not bear on series" in text
    with h5py.File("o.h5") as file:
        assert file["power"].attrs["spoilt_by"] & EMPTY
        assert not file["density_series"].attrs["spoilt_by"] & EMPTY


def test_losses_that_move_nothing_raise_no_flag():
    model = "species: A; A + E -> 2 A : 3.5; A -> E : 1; start: A = 0.7"
    words = "--capacity 24 --cells 1 --burn-in 3 --samples 8 --observables structure"
    data, text = run_model(model, f"{words} --engine lanes --realisations 200000")
    assert data["empty_realisations"] > 0
    assert data["flags"] & (EMPTY | EXTINCT) == 0
    assert "too few to move" in text


def test_advice_on_the_engine_follows_the_costs():
    words = "run --mu 0.2 --capacity 20 --cells 4 --burn-in 20 --interval 0.5 --samples 128"
    assert "auto" not in rpswave(f"{words} --realisations 2048 --engine lanes -o a.h5").stderr
    assert "auto would" in rpswave(f"{words} --realisations 64 --engine direct -o b.h5").stderr


@pytest.mark.parametrize(("start", "status"), [(0.51, 6), (0.7, 0)])
def test_a_random_start_on_a_watershed_has_no_theory(start, status):
    model = (
        "species: A B; 2 A + B -> 3 A : 1; 2 B + A -> 3 B : 1; A <-> B : 0.1, 0.1; "
        f"exchange A B : 0.01; start: A = {start}, B = 1 - {start}"
    )
    rpswave(command(model, "--capacity 2000 --cells 8 -o o.h5").replace("run", "theory"))
    assert load("o.h5")["theory_status"] == status


def test_wandering_about_a_neutral_point_is_drift_however_slow():
    model = MORAN.replace("0.01", "0.5").replace("0.99", "0.5")
    words = "--capacity 1000 --cells 1 --burn-in 20 --interval 0.5 --samples 16 --realisations 16"
    assert run_model(model, words)[0]["flags"] & DRIFT
    assert run_model(model, f"{words} --observables series")[0]["flags"] == 0


@pytest.mark.parametrize(
    ("line", "warns"),
    [
        ("hop A : 1 ;B : 2", True),
        ("hop A : 1 // B : 2", True),
        ("start: A = 0.2 ;B 0.3", True),
        ("A -> E : 1 ;B <- A : 2", True),
        ("A -> E : 1 ;A dies", False),
    ],
)
def test_what_may_go_on_after_a_comment_mark_is_named(line, warns):
    words = command(f"species: A B; A <-> B : 1, 1; {line}", "--samples 2 -o o.h5")
    done = rpswave(words.replace("run", "theory"), status=None)
    assert ("comment" in done.stderr) == warns


@pytest.mark.parametrize(
    ("model", "words"),
    [
        ("species: A; E <-> A : 0.5, 0.5", "--capacity 1 --cells 1 --burn-in 20 --interval 0.25"),
        (
            "species: G H P; G <-> H : 0.01, 0.01; H + E -> H + P : 20; P -> E : 1; start: G = 1/N",
            "--capacity 200 --cells 1 --start uniform --burn-in 400 --interval 4 --engine direct",
        ),
        ("species: A; hop A : 0.01; start: A = 0.5", "--capacity 20 --cells 32 --burn-in 10"),
    ],
)
def test_a_steady_state_is_not_condemned(model, words):
    assert run_model(model, f"{words} --samples 64 --realisations 400")[0]["flags"] == 0


def test_a_species_that_a_full_lattice_shuts_out_is_lost():
    model = (
        "species: A B\nhop A B : 0.26\nA + E -> 2 A : 1.1\nA + B -> 2 B : 3.2\nB -> E : 0.87\n"
        "E -> A : 0.15\nE -> B : 0.15\nstart: A = 1/2, B = 1/6"
    )
    data, _ = run_model(
        model, "--capacity 2 --cells 3 --burn-in 100 --samples 64 --realisations 32"
    )
    assert data["extinct_realisations"] == 32


def test_a_transient_in_the_first_of_eight_samples_is_drift():
    model = (
        "species: A; E -> A : 1.312; 2 A + E -> 3 A : 147.2; A -> E : 30.4; hop A : 4.16; "
        "start: A = 2/3"
    )
    words = "--capacity 3 --cells 4 --interval 0.19 --samples 8 --realisations 400"
    drifts = [
        run_model(model, f"{words} --observables structure --burn-in {time}")[0]["flags"] & 4
        for time in (0.07, 2)
    ]
    assert drifts == [4, 0]

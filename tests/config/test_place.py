"""`place`, against its definition carried out one individual at a time."""

import csv
from pathlib import Path

import numpy as np
import pytest
from audit.models.model import Lattice, Placement
from program import load, rpswave

MODEL = """\
species: A B C
m = 3
A + B -> 2 C : 1
C -> A : 1
hop A B C : 1
start: A = 0.3, B = 0.3, C = 0.3
"""
A, B, C = range(3)
AT_ONCE = "--burn-in 0 --interval 0.01 --samples 2 --observables series"
OWN = "--model own.model"


@pytest.fixture(autouse=True)
def own_model(in_scratch_folder):
    Path("own.model").write_text(MODEL)


def starts(words, place=None, realisations=1):
    """Counts by point, realisation, cell and species."""
    Path("start.h5").unlink(missing_ok=True)
    if words.startswith("run"):
        words += f" --realisations {realisations} --trajectories {realisations}"
    rpswave(f"{words} {AT_ONCE} -o start.h5", *(["--place", place] if place else []))
    first = load("start.h5")["trajectory"][:, :, 0]
    return first.reshape(*first.shape[:2], -1, 3)


def placed(counts, capacity, *items):
    for count, species, region in items:
        counts = Placement("", species, count, tuple(region)).put_in(counts, capacity)
    return counts


def uniform(cells, count):
    return np.full((1, cells, 3), count)


def test_vacancies_go_first_and_then_the_commonest():
    cells = "0 0 0 / 3 3 1 / 4 4 2 / 2 8 0 / 1 1 8 / 0 0 10 / 5 4 0"
    Path("start.csv").write_text("A,B,C\n" + cells.replace(" / ", "\n").replace(" ", ",") + "\n")
    found = starts(f"run {OWN} --capacity 10 --cells 7 --start start.csv", "3 C at x >= 0")
    by_hand = [[0, 0, 3], [3, 3, 4], [2, 3, 5], [2, 5, 3], [0, 0, 10], [0, 0, 10], [3, 4, 3]]
    assert found[0, 0].tolist() == by_hand
    before = np.array([[cell.split() for cell in cells.split("/")]], int)
    assert placed(before, 10, (3, C, [True] * 7))[0].tolist() == by_hand


def test_formulas_and_lengths_on_the_ring():
    place = "N A at x < 1.5, N/m B at r <= m/3, 1 C at centre, m - 0.4 C at 3.5 < x <= 4.5"
    found = starts(f"run {OWN} --capacity [10,20] --cells 11 --length 5.5 --start uniform", place)
    cell = np.arange(11)
    for point, (capacity, third) in enumerate([(10, 3), (20, 7)]):
        items = [(capacity, A, cell < 3), (third, B, abs(cell - 5) <= 2), (1, C, cell == 5)]
        expected = placed(uniform(11, capacity * 3 // 10), capacity, *items, (3, C, cell // 2 == 4))
        assert found[point].tolist() == expected.tolist()


def test_regions_of_the_square():
    words = f"run {OWN} --capacity 10 --dimensions 2 --cells 6 --length 0.6 --start uniform"
    found = starts(words, "4 B at r < 0.2, 2 C at 0.1 <= x <= 0.3 and y = 0.5, N A at centre")
    y, x = np.indices((6, 6)).reshape(2, -1)
    disc, bar = np.hypot(x - 3, y - 3) < 2, (abs(x - 2) <= 1) & (y == 5)
    items = (4, B, disc), (2, C, bar), (10, A, (x == 3) & (y == 3))
    assert found[0].tolist() == placed(uniform(36, 3), 10, *items).tolist()


@pytest.mark.parametrize(
    ("model", "engine"),
    [(OWN, "direct"), (OWN, "pairs"), (OWN, "lanes"), (OWN, "circuit"), ("", "bits")],
)
def test_it_acts_after_a_random_start(model, engine):
    words = f"run {model} --capacity 7 --cells 6 --engine {engine}"
    before = starts(words, realisations=70)[0]
    assert len(np.unique(before, axis=0)) > 1
    found = starts(words, "3 B at r < 2, 2 A at x > 3", realisations=70)[0]
    where = Lattice(7, 6).coordinates()
    expected = placed(before, 7, (3, B, where["r"] < 2), (2, A, where["x"] > 3))
    assert found.tolist() == expected.tolist()


def test_the_mean_field_starts_from_it():
    words = f"meanfield {OWN} --capacity 10 --cells 4 --start uniform {AT_ONCE} -o field.h5"
    rpswave(words, "--place", "4 B at centre")
    expected = placed(uniform(4, 3), 10, (4, B, np.arange(4) == 2))
    assert load("field.h5")["trajectory"][0, :, 0] == pytest.approx(expected / 10)


@pytest.mark.parametrize(
    ("setting", "middle"), [(None, [2, 2, 6]), ("1 B at centre", [3, 4, 3]), ("none", [3, 3, 3])]
)
def test_the_setting_overrules_the_model_file(setting, middle):
    Path("own.model").write_text(MODEL + "place: m C at centre\n")
    found = starts(f"run {OWN} --capacity 10 --cells 3 --start uniform", setting)
    assert found[0, 0].tolist() == [[3, 3, 3], middle, [3, 3, 3]]


def test_plan_shows_what_it_did():
    words = f"plan {OWN} --capacity 10 --cells 8 --length 4 --start uniform {AT_ONCE} --place"
    shown = rpswave(words, "N/2 A at x < 1.5").stdout
    assert "5 A in each of 3 cells, at x = 0 to 1\n" in shown


@pytest.mark.parametrize(
    ("place", "cause"),
    [
        ("1 A", "is not 'COUNT SPECIES at REGION'"),
        ("1 D at centre", "'D' is no species; choose from A, B, C"),
        ("q A at centre", "'q' has no value"),
        ("11 A at centre", "from 1 to the capacity, 10"),
        ("0.4 A at centre", "rounds to 0"),
        ("1 A at left", "'left' is no region"),
        ("1 A at y < 2", "the ring has no y"),
        ("1 A at x > 7", "no cell is in that region; the cells are at 0 to 7"),
    ],
)
def test_bad_input_is_refused_with_its_cause(place, cause):
    done = rpswave(f"run {OWN} --capacity 10 --cells 8 -o no.h5 --place", place, status=2)
    assert cause in " ".join(done.stderr.split())
    assert not Path("no.h5").exists()


def test_a_config_and_a_model_file_take_each_others_spelling():
    both = "place = 1 A at centre; 1 B at x = 0"
    model = "species: A B\nA -> B : 1\nstart: A = 0\n"
    Path("plain.model").write_text(model)
    Path("placed.model").write_text(model + both)
    Path("a.ini").write_text(f"model = plain.model\n{both} # a comment")
    for words in ("a.ini", "--model placed.model"):
        assert "1 B in 1 cell" in rpswave(f"plan {words} --capacity 2 --samples 2").stdout


def test_a_table_of_several_files_keeps_each_place_as_text():
    places = ["1 A at centre, 2 B at x = 0", "-1 + 2 A at centre"]
    for name, place in zip("ab", places):
        rpswave(f"theory --cells 4 --samples 2 -o {name}.h5", f"--place={place}")
    rows = csv.DictReader(rpswave("export a.h5 b.h5").stdout.splitlines())
    assert [row["place"] for row in rows] == [places[0], "'" + places[1]]

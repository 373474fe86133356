"""The command line shows what it understood, and keeps a user's input files."""

from pathlib import Path

from program import load, rpswave

MODEL = "species: x y\na = 1\nb = 2\nc = a*b/N\nx <-> y : a, c\nstart: x = 0.5, y = 0.25\n"
TINY = "--model m.model --capacity 20 --cells 2 --burn-in 0 --realisations 1 --observables series"


def test_plan_shows_the_values_and_the_start():
    Path("m.model").write_text(MODEL)
    text = rpswave(f"plan {TINY} --samples 4 --set a=3 b=4").stdout
    for part in ("a = 3\n", "b = 4\n", "c = a*b/N = 0.6\n", "x = 0.5, y = 0.25, and 0.25 empty"):
        assert part in text


def test_a_misplaced_word_gets_its_flag():
    Path("m.model").write_text(MODEL)
    assert "write --model m.model" in rpswave("run m.model", status=2).stderr
    assert "write --set b=2" in rpswave("plan --model m.model b=2", status=2).stderr
    assert "--set a=1 b=2" in rpswave("plan --model m.model --set a=1,b=2", status=2).stderr


def test_a_snapshot_is_a_start_and_no_output_replaces_an_input():
    Path("m.model").write_text(MODEL)
    Path("c.ini").write_text("# Mine\ncapacity = 20\n")
    Path("counts.csv").write_text("capacity,x,y\n20,7,2\n20,5,9\n")
    rpswave(f"run {TINY} --samples 1 --start counts.csv -o a.h5")
    rpswave("export a.h5 --table trajectory -o snapshot.csv")
    rpswave(f"run {TINY} --samples 2 --start snapshot.csv -o b.h5")
    assert load("b.h5")["trajectory"][0, 0, 0].tolist() == [[7, 2], [5, 9]]

    refused = [f"export a.h5 -o {name}" for name in ("c.ini", "counts.csv", "snapshot.csv")]
    refused += [f"{words} -o m.model" for words in ("export a.h5", "merge a.h5 --overwrite")]
    refused.append(f"run {TINY} -o m.model")
    for words in refused:
        kept = Path(words.split()[-1])
        before = kept.read_text()
        rpswave(words, status=2)
        assert kept.read_text() == before
    for table in ("trajectory", "series", "summary", "summary"):
        rpswave(f"export b.h5 --table {table} -o again.csv")
    rpswave("theory --capacity 20 --cells 2 --samples 8 -o theory.h5")
    for table in ("mustar", "spectrum", "summary"):
        rpswave(f"export theory.h5 --table {table} -o again.csv")

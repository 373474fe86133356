from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from program import SMALL, rpswave


@pytest.mark.parametrize(
    ("making", "expected"),
    [
        (f"run {SMALL}", ["Linear-noise theory", "Simulation, 12", "Cuts", "position x"]),
        (f"run {SMALL} --mu [0.05,0.5] --zeta [0,1]", ["margin", "Hopf line"]),
        (f"run {SMALL} --mu [0.05,0.2,0.5]", ["Sweep over μ"]),
        (f"meanfield {SMALL} --dimensions 2", ["Mean field", "leading"]),
        (
            "theory --zeta [0,1] --samples 8",
            ["limit cycle", "noise-driven patterns", "no patterns"],
        ),
        (
            "mustar --capacity [10,20] --zeta [0,1] --cells 2 --burn-in 20 "
            "--samples 256 --tolerance 0.05",
            ["simulated, N = 10", "1/N", "peak"],
        ),
    ],
)
def test_the_figure_suits_the_file(making, expected):
    rpswave(f"{making} -o", "l'été 1.h5")
    rpswave("plot", "l'été 1.h5", "-o", "a $b.svg")
    picture = Path("a $b.svg").read_text()
    assert [words for words in expected if words not in picture] == []


def test_formats_follow_the_extension():
    rpswave(f"run {SMALL} --dimensions 2 --samples 5 -o run.h5".replace("--samples 64", ""))
    for name, signature in (("a.png", b"\x89PNG"), ("a.pdf", b"%PDF"), ("a.gif", b"GIF8")):
        rpswave(f"plot run.h5 -o {name}")
        assert Path(name).read_bytes().startswith(signature)
    with Image.open("a.gif") as film:
        assert film.n_frames == 5
        assert np.ptp(np.array(film.convert("L"))) > 100
    assert "must end in" in rpswave("plot run.h5 -o a.jpg", status=2).stderr
    assert "from 0 to 0" in rpswave("plot run.h5 --point 1 -o a.png", status=2).stderr


def test_without_the_modules_it_says_how_to_get_them():
    rpswave("theory -o theory.h5")
    Path("h5py.py").write_text("raise ImportError")
    done = rpswave("plot theory.h5 -o a.png", status=1, PYTHONPATH=str(Path.cwd()))
    assert "pip install h5py matplotlib" in done.stderr

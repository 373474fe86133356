"""Each layer uses only those before it, and only `cyclic` knows the built-in model."""

import re

import pytest
from program import ROOT, load, rpswave, stored_config

# These say nothing else in our code, so they count even inside a sentence.
DISTINCTIVE = r"\b(beta|sigma|zeta|mu|delta|mustar|modes|mu_\w+)\b"
# The built-in model has these first, and any model or search may use them.
SHARED = {"curve", "criterion", "tolerance", "budget", "exchange", "frequency", "damping"}
TOKENS = re.compile(r"""//.*|'(?:\\.|[^'\\\n])'|"((?:\\.|[^"\\\n])*)["]""")


def test_layers_include_only_those_before_them():
    layers = re.findall(r"^\| `([a-z]+)` \|", (ROOT / "docs/architecture.md").read_text(), re.M)
    assert set(layers) == {path.name for path in (ROOT / "src").iterdir() if path.is_dir()}
    for place, layer in enumerate(layers):
        for path in [*ROOT.glob(f"src/{layer}/**/*.*"), *ROOT.glob(f"include/*/{layer}/**/*.*")]:
            text = path.read_text()
            assert set(re.findall(r'#include "rpswave/(\w+)/', text)) <= set(layers[: place + 1]), (
                path
            )
            if place < layers.index("store") or layer == "cyclic":
                assert not re.search(r"#include <.*(mpi|hdf5)", text), path


def names_in(result):
    return {*load(result), *re.findall(r"^(\S+) =", stored_config(result), re.M)}


@pytest.fixture
def built_in_names():
    """The keys and datasets that its result has, and that of a model file lacks."""
    tiny = "--capacity 4 --cells 2 --burn-in 0 --samples 2 --realisations 1"
    rpswave(f"run {tiny} -o built-in.h5")
    rpswave(f"run {tiny} --model {ROOT}/configs/models/flips.model -o own.h5")
    return names_in("built-in.h5") - names_in("own.h5") - SHARED


def leaks(source, names):
    literals = filter(None, TOKENS.findall(source))
    return [text for text in literals if text in names or re.search(DISTINCTIVE, text)]


def test_general_code_has_none_of_the_built_in_names_in_a_string(built_in_names):
    for path in [*ROOT.glob("src/**/*.cpp"), *ROOT.glob("include/**/*.hpp")]:
        if "cyclic" not in path.relative_to(ROOT).parts:
            assert leaks(path.read_text(), built_in_names) == [], path


@pytest.mark.parametrize("text", ["estimator", "margin", "mu_star_flags", "try --mu 0.1", "modes"])
def test_such_a_name_would_be_caught(built_in_names, text):
    assert leaks(f"""f('"', "{text}");  // "zeta" """, built_in_names) == [text]

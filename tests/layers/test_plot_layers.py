"""The general plotting modules serve every model, so they must not know the built-in one."""

import ast
import re
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[2] / "tools/rpswave_plot"
# The paper is about the built-in model, and the adaptor knows what old releases wrote of it.
ABOUT_THE_MODEL = {"paper.py", "legacy.py"}
GENERAL = sorted(
    str(path.relative_to(PACKAGE))
    for path in PACKAGE.rglob("*.py")
    if path.parent.name != "cyclic" and path.name not in ABOUT_THE_MODEL
)
# These list the public functions, the kinds of figure and the vocabularies.
LISTS = {"__init__.py", "command.py", "models.py"}

WORDS = (
    "beta|sigma|zeta|mu|delta|exchange|mustar|hopf|modes|margin|damping|quality|"
    "correlation length|estimator|criterion|threshold|built in|builtin|cyclic"
)
NAMES = re.compile(rf"\b({WORDS})\b|[βσζμδγ]|^a b c$")
# Every model's linear-noise theory has this dataset.
OF_ANY_MODEL = {"theory_damping"}


def words_of(text):
    return re.sub(r"[\W_\d]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text)).lower()


def names_in(source):
    """The strings and identifiers that have one of the model's names. Prose is left alone."""
    nodes = list(ast.walk(ast.parse(source)))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    texts = [
        text
        for node in nodes
        if not (isinstance(node, ast.Constant) and node in docstrings)
        for _, text in ast.iter_fields(node)
        if isinstance(text, str) and text not in OF_ANY_MODEL
    ]
    return {text for text in texts if NAMES.search(words_of(text))}


@pytest.mark.parametrize("module", GENERAL)
def test_general_modules_do_not_name_the_built_in_model(module):
    found = names_in((PACKAGE / module).read_text())
    if module in LISTS:
        found = {text for text in found if not text.lower().startswith("cyclic")}
    assert found == set()


@pytest.mark.parametrize(
    "source",
    [
        '"mustar" in config',
        'f"{prefix}damping"',
        'label = "μ*"',
        'declared = "A B C"',
        "result.built_in",
        "def mark_mu_star(): pass",
        "draw(with_criterion=True)",
        "class HopfLine: pass",
        "from .cyclic import phase",
    ],
)
def test_a_name_is_found_wherever_it_stands(source):
    assert names_in(source)

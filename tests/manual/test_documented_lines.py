import os
import re
import shlex
from pathlib import Path

import pytest
from documented import PAGES, SCRIPTS, is_submitted, lay_out_checkout, lines_of, shrunk
from program import BUILD, DEEP, ROOT, assert_same_bits, rpswave, run

WAIT = "while [[ -n $(squeue --noheader) ]]; do sleep 0.2; done"


def plain_form(line):
    """The command that a submitted line stands for, with another output; and its own output."""
    words = shlex.split(line)
    output = next(word for word in words if word.endswith(".h5"))
    if "mustar-map.sbatch" in line:
        words = ["mustar", "configs/mustar-map.ini", *words[words.index(output) :]]
    start = next(i for i, word in enumerate(words) if word in ("run", "mustar"))
    return [word for word in words[start:] if word not in ("-o", output)], output


@pytest.mark.parametrize(
    "page", [path for path in PAGES + SCRIPTS if lines_of(path)], ids=lambda path: path.name
)
def test_the_lines_work_as_written(page, request):
    lines = [line if DEEP else shrunk(line) for line in lines_of(page)]
    folder = Path("a checkout").absolute()
    lay_out_checkout(folder)
    os.chdir(folder)
    if any("results/fig5.h5" in line for line in lines):  # tools/quickstart leaves it
        Path("results").mkdir()
        rpswave("run configs/fig5.ini --capacity 5 --realisations 1 -o results/fig5.h5")
    script = ["set -e", "trap 'cat slurm-*.out || true' EXIT"]
    for number, line in enumerate(lines):
        script.append(line)
        if is_submitted(line):
            script += [WAIT, f"cp {plain_form(line)[1]} submitted-{number}.h5"]
    cluster = request.getfixturevalue("with_slurm") if any(map(is_submitted, lines)) else []
    run([*cluster, "bash", "-c", "\n".join(script)], PATH=f"{BUILD}:{os.environ['PATH']}")
    for number, line in enumerate(lines):
        if is_submitted(line) and not re.search(r"(run|mustar) \S+\.h5", line):
            rpswave("", *plain_form(line)[0], "-o", f"plain-{number}.h5")
            assert_same_bits(f"plain-{number}.h5", f"submitted-{number}.h5")


def test_the_pages_can_be_followed_in_one_folder():
    made_by = {}
    for line in (line for page in PAGES for line in lines_of(page)):
        if found := re.search(r" ((?:run|mustar|find|theory|meanfield) .*)-o (\S+\.h5)", line):
            assert made_by.setdefault(found[2], found[1]) == found[1], found[2]
    assert len(made_by) > 20


def test_every_script_for_users_shows_a_line():
    table = re.findall(r"^\| `([\w-]+\.\w+)` \|", (ROOT / "docs/clusters.md").read_text(), re.M)
    assert len(table) >= 5
    assert [name for name in table if not lines_of(ROOT / "jobs" / name)] == []


def test_an_installed_script_finds_its_program(with_slurm):
    prefix = Path("my tools").absolute()
    run(["cmake", "--install", BUILD, "--prefix", prefix])
    script = shlex.quote(f"{prefix}/share/rpswave/jobs/mustar-map.sbatch")
    line = shrunk(f"sbatch --wait --ntasks=2 {script} ./map.h5 --zeta 0.6")
    run([*with_slurm, "bash", "-c", line])
    assert ",found,peak" in Path("map.csv").read_text()

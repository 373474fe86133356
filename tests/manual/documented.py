"""Takes the command lines out of the manual and the job scripts, to run them as written."""

import re
import shlex
import shutil
from pathlib import Path

from program import PROGRAM, ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SCRIPTS = sorted((ROOT / "jobs").iterdir())

START = r"(?:mpirun )?rpswave [a-z]+ |sbatch |jobs/submit-array.sh "
SHRUNK = {
    "--cells": "4",
    "--capacity": "20",
    "--samples": "128",
    "--burn-in": "30",
    "--realisations": "8",
    "--tolerance": "0.03",
}


def lines_of(path):
    """Those of code blocks and of tables' cells; placeholders such as FILE mark a synopsis."""
    text = path.read_text()
    found = re.findall(rf"(?:^#?   +|\| `)((?:{START})[^`\n]*)", text, re.MULTILINE)
    lines = [line.split("  #")[0].strip() for line in found]
    return [line for line in lines if not re.search("FILE|CONFIG|COMMAND", line)]


def is_submitted(line):
    return line.startswith(("sbatch", "jobs/"))


def shrunk(line):
    """Flags are only ever appended."""
    takes_settings = r"(?<!--table) (run|mustar|meanfield|theory|plan) (?!\S+\.h5 )"
    if re.search("find configs/models/(mobility|turing)", line):
        return f"{line} --samples 4 --burn-in 0 --cells 4 --capacity 3 --budget 600"
    if not re.search(f"{takes_settings}|mustar-map.sbatch", line):
        return line
    fixed = line + (" --tolerance" if "configs/models" in line else "")
    flags = [f"{flag} {shlex.quote(value)}" for flag, value in SHRUNK.items() if flag not in fixed]
    return " ".join([line, *flags])


def lay_out_checkout(folder):
    for name in ("configs", "jobs"):
        shutil.copytree(ROOT / name, Path(folder) / name)
    (Path(folder) / "build").mkdir()
    (Path(folder) / "build/rpswave").symlink_to(PROGRAM)

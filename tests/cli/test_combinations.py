"""Every command, table and picture on every sort of file, by a cover of all pairs of factors.

A new observable, model or way to make a file needs a row here. Tables and pictures are found.
"""

import csv
import io
import itertools
import json
import os
import random
import re
from pathlib import Path

import pytest
from pictures import follow, gives_reason, plot
from program import ROOT, load, rpswave, started, wait_for_checkpoints
from rpswave_plot.command import KINDS

# Another seed gives another cover.
SEED = int(os.environ.get("RPSWAVE_COVER_SEED", 1))
SAMPLING = "--capacity 12 --burn-in 4 --samples 16"
STOPPED = 75

# Each observable, with the picture and the table that a complete run of it must give.
OBSERVABLES = {
    "spectrum": ("spectra", "spectrum"),
    "modes": ("sweep", "mustar"),
    "structure": ("structure", "correlation"),
    "series": ("series", "series"),
    "extinction": ("extinction", "extinction"),
    "spirals": ("spirals", "spirals"),
    "profile": ("profile", "profile"),
    "distribution": ("distribution", "distribution"),
}
# Each choice costs a file for every maker, so these two share theirs.
TOGETHER = ["profile", "distribution"]
# Spirals need three species, which only the built-in model here has.
ONLY_BUILT_IN = {"modes", "spirals"}
ONLY_ON_THE_SQUARE = {"spirals"}

# Each model's flags, and what sweeps it.
MODELS = {
    "built-in": ("", "--mu [0.02,0.3] --zeta [0,1]"),
    "own": (
        f"--model {ROOT}/configs/models/predator-prey.model",
        "--set birth=[0.2,0.6] --set death=[0.1,0.2]",
    ),
    "dying": ("--model dying.model", "--set death=[5,9]"),
}
# It has no theory, and nothing is left when its record begins.
DYING = """species: A B
death = 9
A -> E : death
B -> E : death
hop A B : 1
start: A = 0.5
place: 1 B at centre
"""

LATTICES = {"cell": "--cells 1", "ring": "--cells 5", "square": "--cells 3 --dimensions 2"}


def simulated(settings, _):
    return rpswave(f"run {settings} --realisations 8 -o a.h5")


def searched(settings, _):
    return rpswave(f"mustar {settings} --tolerance 0.5 -o a.h5")


# A number of each observable, for `find` to follow.
MEASURES = {
    "spectrum": "temporal_contrast --species A",
    "modes": "damping",
    "structure": "spatial_contrast --species A",
    "series": "final_density --species A",
    "extinction": "loss_chance",
    "spirals": "cores",
    "profile": "spread_exponent --species A",
}


def found(settings, observables):
    measure = MEASURES[observables.split(",")[0]]
    vary = "death --between [0.1,9]" if "--model" in settings else "mu --between [0.01,0.4]"
    if "predator-prey" in settings:
        measure = measure.replace("species A", "species prey")
    return rpswave(
        f"find {settings} --vary {vary} --measure {measure} --level 0.3 --tolerance 5 "
        "--budget 500 -o a.h5"
    )


def reanalysed(settings, observables):
    rpswave(f"run {settings} --realisations 2 --trajectories 2 -o source.h5")
    return rpswave(f"spectrum source.h5 --observables {observables} --segment 8 -o a.h5")


def merged_in_part(settings, _):
    rpswave(f"run {settings} --realisations 3 --shard 0/2 -o shard.h5")
    rpswave("merge shard.h5 -o a.h5", status=STOPPED)


def empty_shard(settings, _):
    """A point's one realisation goes to one of the thousand."""
    done = rpswave(f"run {settings} --realisations 1 --shard 1/1000 -o a.h5")
    assert not load("a.h5")["realisations"].any()
    return done


def stopped(settings, _):
    with started(f"run {settings} --realisations 1e6 --checkpoint 0.01 -o a.h5") as job:
        wait_for_checkpoints(job, "a.h5", 1)
        job.terminate()
        assert job.wait() == STOPPED


def added_later(settings, observables):
    first = "extinction" if observables == "series" else "series"
    rpswave(f"run {settings.replace(observables, first)} --realisations 8 -o a.h5")
    return rpswave(f"run a.h5 --observables {observables}")


# Each makes a.h5, and returns the command that ended with a suggestion, if one did.
MAKERS = {
    "run": simulated,
    "theory": lambda settings, _: rpswave(f"theory {settings} -o a.h5"),
    "meanfield": lambda settings, _: rpswave(f"meanfield {settings} -o a.h5"),
    "mustar": searched,
    "find": found,
    "spectrum": reanalysed,
    "merge": merged_in_part,
    "empty": empty_shard,
    "stopped": stopped,
    "added": added_later,
}

FILE_FACTORS = {
    "maker": list(MAKERS),
    "observables": [
        *(one for one in OBSERVABLES if one not in TOGETHER),
        ",".join(TOGETHER),
        "all",
    ],
    "model": list(MODELS),
    "lattice": list(LATTICES),
    "points": ["one", "sweep"],
}


def choices_in_help(command, before):
    text = " ".join(rpswave(f"{command} --help").stdout.split())
    return re.search(rf"{before} (.*?) \(default", text)[1].split(", ")


# What is done with a file.
USES = [
    *(f"plot a.h5 --kind {kind}" for kind in KINDS),
    "plot a.h5",
    "plot a.h5 --kind sweep --log xy",
    "plot a.h5 --where capacity=12 --size 8.6x6.5cm",
    "plot a.h5 --output film.gif",
    *(f"export a.h5 --table {table}" for table in choices_in_help("export", "one of")),
    "status a.h5",
    "status a.h5 --json",
    "plan a.h5",
]


def can_measure(file, observable):
    has_model = file["model"] == "built-in" or observable not in ONLY_BUILT_IN
    return has_model and (file["lattice"] == "square" or observable not in ONLY_ON_THE_SQUARE)


def is_possible(file):
    if file["maker"] == "mustar":
        return file["model"] == "built-in" and file["observables"] in ("modes", "all")
    return can_measure(file, file["observables"])


def pairs_in(case):
    return set(itertools.combinations(case.items(), 2))


def cover(cases):
    """Takes the case with the most pairs that are still lacking, until none is."""
    choices = [(case, pairs_in(case)) for case in cases]
    random.Random(SEED).shuffle(choices)
    lacking = set().union(*(pairs for _, pairs in choices))
    while lacking:
        case, pairs = max(choices, key=lambda choice: len(choice[1] & lacking))
        lacking -= pairs
        yield case


def all_files():
    files = (dict(zip(FILE_FACTORS, row)) for row in itertools.product(*FILE_FACTORS.values()))
    return list(filter(is_possible, files))


FILES = list(cover(all_files()))
CASES = list(cover({**file, "use": use} for file in FILES for use in USES))


def test_every_observable_and_command_has_a_row():
    assert set(choices_in_help("run", "a list of")) == set(OBSERVABLES)
    commands = set(re.findall(r"^  ([a-z]+)  ", rpswave("--help").stdout, re.MULTILINE))
    assert commands <= {*MAKERS, *(use.split()[0] for use in USES)}


def observables_of(file):
    if file["observables"] != "all":
        return file["observables"].split(",")
    return [one for one in OBSERVABLES if can_measure(file, one)]


def make(file):
    Path("dying.model").write_text(DYING)
    model, sweep = MODELS[file["model"]]
    if file["maker"] == "mustar":
        sweep = "--zeta [0,1]"
    elif file["maker"] == "find":
        sweep = "--capacity [8,12]"
    observables = ",".join(observables_of(file))
    settings = f"{model} {SAMPLING} {LATTICES[file['lattice']]} --observables {observables}"
    if file["points"] == "sweep":
        settings = settings.replace("--capacity 12", "") if "--capacity" in sweep else settings
        settings += f" {sweep}"
    return MAKERS[file["maker"]](settings, observables)


def serves(use):
    """Whether it gives what was asked for. If it does not, it must give a reason."""
    if use.startswith("plot"):
        return plot(use.removeprefix("plot")).status == 0
    done = rpswave(use, status=None if use.startswith("export") else 0)
    if done.returncode != 0:
        assert done.returncode == 2, done.stderr
        assert gives_reason(done.stderr), done.stderr
    elif use.startswith("export"):
        rows = list(csv.reader(io.StringIO(done.stdout)))
        assert {len(row) for row in rows} == {len(rows[0])}
    elif use.endswith("--json"):
        json.loads(done.stdout)
    return len(done.stdout.splitlines()) > 1


@pytest.mark.parametrize("file", FILES, ids=lambda file: "-".join(file.values()))
def test_a_file_gives_its_tables_and_pictures_or_a_reason(file):
    done = make(file)
    for case in CASES:
        if file.items() <= case.items():
            serves(case["use"])
    if file["maker"] == "run":
        for kind, table in map(OBSERVABLES.get, observables_of(file)):
            assert serves(f"export a.h5 --table {table}")
            assert serves(f"plot a.h5 --kind {kind}")
    if file["maker"] == "find":
        serves("plot a.h5 --kind crossing")
    if done is not None:
        follow(done)

from __future__ import annotations

import argparse
import os
import subprocess

from . import (
    circuit_ties,
    engines,
    growth,
    own_models,
    resources,
    saving,
    scaling,
    search,
    ties,
    whole_runs,
)
from .measuring import PROGRAM


def main() -> None:
    parser = argparse.ArgumentParser(prog="tools/bench")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--no-peers", action="store_true")
    parser.add_argument(
        "--only",
        choices=[
            "cases",
            "sizes",
            "whole",
            "models",
            "scaling",
            "saving",
            "resources",
            "growth",
            "search",
            "ties",
            "circuit",
        ],
    )
    parser.add_argument("--against", help="an older release's program, for the whole runs")
    arguments = parser.parse_args()

    subprocess.run([PROGRAM, "--version"], check=True)
    if arguments.only == "scaling":
        scaling.report(arguments.rounds)
    elif arguments.only == "saving":
        saving.report()
    elif arguments.only == "resources":
        resources.report()
    elif arguments.only == "growth":
        growth.report()
    elif arguments.only == "search":
        search.report()
    elif arguments.only == "ties":
        ties.report()
    elif arguments.only == "circuit":
        circuit_ties.report()
    else:
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
        if arguments.only in (None, "cases"):
            engines.compare_cases(arguments.rounds, not arguments.no_peers)
        if arguments.only in (None, "sizes"):
            engines.compare_sizes(arguments.rounds)
        if arguments.only in (None, "whole"):
            whole_runs.report(arguments.rounds, arguments.against)
        if arguments.only in (None, "models"):
            own_models.report(arguments.rounds, not arguments.no_peers)


main()

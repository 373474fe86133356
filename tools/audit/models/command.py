"""The command line that the audits of random models share."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Callable


def run_audit(
    parser: argparse.ArgumentParser,
    show: Callable[[int], None],
    audit: Callable[[range], list[str]],
) -> None:
    """`show` prints all about one seed, and `audit` returns the faults among many."""
    task = parser.add_mutually_exclusive_group(required=True)
    task.add_argument("count", nargs="?", type=int, help="how many cases to run")
    task.add_argument("--case", type=int, help="run this one, and print all about it")
    parser.add_argument("--first", type=int, default=0, help="the seed of the first case")
    options = parser.parse_args()
    if options.case is not None:
        show(options.case)
    elif options.count < 1:
        parser.error("the count must be 1 or more")
    elif found := audit(range(options.first, options.first + options.count)):
        sys.exit("\n  ".join(["\nThe audit failed:", *found]))

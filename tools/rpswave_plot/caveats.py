"""Which of a file's warnings and flags bear on what a figure shows."""

from __future__ import annotations

import re
from collections.abc import Sequence

import numpy as np

from .legacy import bears_on
from .result import Array, Result, text_of


def flagged_points(result: Result) -> dict[str, Array]:
    """For each flag's name, which points have it."""
    if "flags" not in result:
        return {}
    flags, attributes = result["flags"].astype(int), result.dataset("flags").attrs
    names = text_of(attributes.get("flag_meanings")).split()
    masks = np.ravel(attributes.get("flag_masks", []))
    return {name: flags & mask > 0 for name, mask in zip(names, masks)} or {"any": flags > 0}


def flagged_for(result: Result, subject: str) -> Array:
    flagged = np.zeros(result.points, dtype=bool)
    for name, points in flagged_points(result).items():
        flagged |= points & bears_on(name, subject, result)
    return flagged


def warnings_on(result: Result, subject: str, points: Sequence[int] | None = None) -> list[str]:
    """Without those about flags that none of these points has."""
    if points is not None and not len(points):
        return []
    shown = slice(None) if points is None else list(points)
    absent = {name for name, has in flagged_points(result).items() if not has[shown].any()}
    return [
        line
        for line in result.warnings
        if bears_on(line, subject, result) and re.split("[ :]", line)[0] not in absent
    ]

"""Which of a file's warnings and flags bear on the datasets that a figure draws."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from . import legacy
from .result import Array, Result, text_of

NO_FLAG = "-"
EVERYTHING = "*"


class Caveat(NamedTuple):
    """A warning, the flag that it is about, and the datasets that it bears on."""

    text: str
    flag: str
    datasets: list[str]


def flag_masks(result: Result) -> dict[str, int]:
    attributes = result.dataset("flags").attrs if "flags" in result else {}
    names = text_of(attributes.get("flag_meanings")).split()
    return dict(zip(names, map(int, np.ravel(attributes.get("flag_masks", [])))))


def caveats_of(result: Result) -> list[Caveat]:
    attributes = result.file.attrs
    texts = text_of(attributes.get("warnings")).splitlines()
    if "warning_datasets" in attributes:
        flags = text_of(attributes.get("warning_flags")).split("\n")
        datasets = text_of(attributes["warning_datasets"]).split("\n")
    else:
        masks, measured = flag_masks(result), result.measured
        flags = [legacy.warning_flag(text, masks) for text in texts]
        datasets = [legacy.warning_datasets(text, measured, result.settings) for text in texts]
    # If someone has edited the lines out of step, it is better to show too many than to lose one.
    if not len(texts) == len(flags) == len(datasets):
        return [Caveat(text, NO_FLAG, [EVERYTHING]) for text in texts]
    return [Caveat(text, flag, names.split()) for text, flag, names in zip(texts, flags, datasets)]


def points_with(result: Result, mask: int) -> Array:
    """Which points have any of these bits."""
    flags = result["flags"].astype(int) if "flags" in result else np.zeros(result.points, dtype=int)
    return np.asarray(flags & mask != 0)


def flagged_for(result: Result, dataset: str) -> Array:
    """Which points have a flag that condemns their value of this dataset."""
    if dataset not in result:
        return np.zeros(result.points, dtype=bool)
    mask = result.dataset(dataset).attrs.get("spoilt_by")
    if mask is None:
        mask = legacy.spoilt_by(dataset, flag_masks(result), result.settings)
    return points_with(result, int(np.ravel(mask)[0]))


def warnings_on(result: Result, dataset: str, points: Sequence[int] | None = None) -> list[str]:
    """Without those about flags that none of these points has."""
    if points is not None and not len(points):
        return []
    shown = slice(None) if points is None else list(points)
    masks = flag_masks(result)
    absent = {name for name, mask in masks.items() if not points_with(result, mask)[shown].any()}
    return [
        caveat.text
        for caveat in caveats_of(result)
        if {dataset, EVERYTHING} & set(caveat.datasets) and caveat.flag not in absent
    ]

"""Which of a file's warnings and flags bear on the datasets that a figure draws."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from . import legacy
from .result import Array, Result, text_of

NO_FLAG = "-"
EVERYTHING = "*"
# These share one status, which may doubt a value that is there. Other statuses say why none is.
DOUBTED_BY = dict.fromkeys(("cores", "core_series", "spiral_wavelength"), "spiral_status")
# Exponents have no status.
EXPONENT_NEEDS = (
    "an exponent needs values known to 25%, at the last time and at a quarter of it, after time 0"
)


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


def falls_short(result: Result, dataset: str) -> Array | None:
    """Which points have a status other than 0 for this dataset; None if they have no status."""
    status = DOUBTED_BY.get(dataset, dataset + "_status")
    if status not in result or "point" not in result.axes_of(status):
        return None
    return np.asarray(result[status].reshape(result.points, -1).any(axis=1))


def is_of_other_points(result: Result, caveat: Caveat, shown: slice | list[int]) -> bool:
    """Whether the statuses of all its datasets place a warning with no flag among the others."""
    statuses = [falls_short(result, dataset) for dataset in caveat.datasets]
    known = [status for status in statuses if status is not None]
    if caveat.flag != NO_FLAG or not known or len(known) < len(statuses):
        return False
    short = np.any(known, axis=0)
    # An observable that was added late has a warning on the same datasets.
    counts = [name for one in result.observables if (name := f"{one}_realisations") in result]
    is_late = any((result[name] < result["realisations"])[shown].any() for name in counts)
    return bool(short.any() and not short[shown].any() and not is_late)


def flagged_for(result: Result, dataset: str) -> Array:
    """Which points have a flag, or a status, that condemns their value of this dataset."""
    if dataset not in result:
        return np.zeros(result.points, dtype=bool)
    mask = result.dataset(dataset).attrs.get("spoilt_by")
    if mask is None:
        mask = legacy.spoilt_by(dataset, flag_masks(result), result.settings)
    flagged = points_with(result, int(np.ravel(mask)[0]))
    doubted = falls_short(result, dataset) if dataset in DOUBTED_BY else None
    return flagged if doubted is None else flagged | doubted


def caveats_on(result: Result, dataset: str, points: Sequence[int] | None) -> list[Caveat]:
    """Without those about flags or statuses that none of these points has."""
    if points is not None and not len(points):
        return []
    shown = slice(None) if points is None else list(points)
    masks = flag_masks(result)
    absent = {name for name, mask in masks.items() if not points_with(result, mask)[shown].any()}
    return [
        caveat
        for caveat in caveats_of(result)
        if {dataset, EVERYTHING} & set(caveat.datasets)
        and caveat.flag not in absent
        and not is_of_other_points(result, caveat, shown)
    ]


def warnings_on(result: Result, dataset: str, points: Sequence[int] | None = None) -> list[str]:
    return [caveat.text for caveat in caveats_on(result, dataset, points)]


def labels_met(
    result: Result, status: str, points: Sequence[int] | None = None, species: Sequence[str] = ()
) -> list[str]:
    """Those of the codes at these points, or all, and of these species, or all."""
    if status not in result:
        return []
    attributes = result.dataset(status).attrs
    meanings = text_of(attributes.get("flag_meanings")).split()
    codes = result[status] if points is None else [result.at(status, point) for point in points]
    if species and result.has_species(status):
        codes = np.reshape(codes, (-1, len(result.species)))[:, np.isin(result.species, species)]
    values = np.ravel(attributes.get("flag_values", []))
    return [label for code, label in zip(values, meanings) if np.isin(code, codes)]


def status_text(
    result: Result, status: str, points: Sequence[int] | None = None, species: Sequence[str] = ()
) -> str:
    """A column of codes, in the words of its labels; empty if the file has none."""
    labels = labels_met(result, status, points, species)
    return f"{status} is {' or '.join(labels)}" if labels else ""


def status_labels(result: Result, status: str) -> Array:
    """A column of codes, as their labels."""
    attributes = result.dataset(status).attrs
    meanings = text_of(attributes.get("flag_meanings")).split()
    labels = dict(zip(np.ravel(attributes.get("flag_values", [])), meanings))
    return np.array([labels.get(code, "unknown") for code in result[status]], dtype=str)


def has_status(result: Result, status: str, label: str) -> Array:
    """Which curves have the code with this label."""
    if status not in result:
        return np.zeros(len(result["curve"]), dtype=bool)
    return np.asarray(status_labels(result, status) == label)


def why_missing(
    result: Result, dataset: str, points: Sequence[int] | None = None, species: Sequence[str] = ()
) -> str:
    """Why these points, or all, have no value of a measured dataset."""
    if result.is_theory or not result["realisations"].any():
        return result.why_empty()
    if points and not result["realisations"][list(points)].any():
        return result.why_empty(f" at point {', '.join(map(str, points))}")
    caveats = caveats_on(result, dataset, points)
    # A flag mostly doubts a number that is there, so another warning is the likelier cause.
    causes = [caveat for caveat in caveats if caveat.flag == NO_FLAG]
    status = status_text(result, dataset + "_status", points, species)
    if dataset.endswith("_exponent"):
        status = EXPONENT_NEEDS
    if not causes and not status:
        causes = caveats
    reasons = "; ".join(filter(None, [*(caveat.text for caveat in causes), status]))
    return f"'{result.name}' has no value of {dataset}" + (f": {reasons}" if reasons else "")

"""Chooses points or curves by their settings, as in 'exchange=0, cells=[4, 16]'."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any, Union

import numpy as np

from .result import Array, PlotError, Result
from .vocabulary import OWN

Where = Union[str, Mapping[str, Any], None]
# The values that each setting may have, as they were written.
Conditions = dict[str, list[str]]

TOLERANCE = 1e-6
MOST_LISTED = 12
CONDITION = r"\s*([^\s=,\[\]]+)\s*=\s*(\[[^\[\]]*\]|[^=,\[\]]+?)\s*(?:,|$)"


def as_value(text: str) -> float | str:
    """A number, a fraction, or else a word."""
    top, slash, bottom = text.partition("/")
    try:
        return float(top) / (float(bottom) if slash else 1)
    except (ValueError, ZeroDivisionError):
        return text


def file_setting(result: Result, name: str) -> float | str:
    text = result.settings.get(name, "").split(":")[0]
    return text if name == "seed" else as_value(text)


def values_of(result: Result, name: str, axis: str) -> Array:
    """A setting at each point, or on each curve."""
    dataset = name if axis == "point" else f"{axis}_{name}"
    if name in (*result.swept, "smoothing") and dataset in result:
        return result[dataset]
    return np.full(len(result[axis]), file_setting(result, name))


def full_name(asked: str, known: Sequence[str], symbols: Mapping[str, str]) -> str | None:
    """The setting that a user means by a plain name or a symbol."""
    by_symbol = {symbol.lower(): name for name, symbol in symbols.items()}
    plain = asked.lower()
    guesses = (OWN + asked, asked, by_symbol.get(plain), plain, plain.replace("_", "-"))
    return next((name for name in guesses if name in known), None)


def plain_names(names: Sequence[str]) -> str:
    return ", ".join(name.removeprefix(OWN) for name in names)


def written_pairs(where: Where) -> list[tuple[str, list[str]]]:
    if not isinstance(where, str):
        given = (where or {}).items()
        return [(name, [str(value) for value in np.ravel(values)]) for name, values in given]
    if not re.fullmatch(f"(?:{CONDITION})+", where):
        raise PlotError(f"where = {where}: write it as 'capacity=20, cells=[4, 16]'")
    return [
        (name, [value.strip() for value in values.strip("[]").split(",")])
        for name, values in re.findall(CONDITION, where)
    ]


def conditions_of(where: Where, results: Sequence[Result]) -> Conditions:
    known = list(dict.fromkeys(name for result in results for name in result.settings))
    known += ["smoothing"] if "smoothing" not in known and "smoothing" in results[0] else []
    conditions: Conditions = {}
    for asked, values in written_pairs(where):
        if (name := full_name(asked, known, results[0].vocabulary.symbols)) is None:
            raise PlotError(f"where: no setting '{asked}' here; there are: {plain_names(known)}")
        if name in conditions:
            raise PlotError(f"where: {asked} is given twice; list its values as {asked}=[1, 2]")
        conditions[name] = values
    return conditions


def value_text(value: float | str) -> str:
    return value if isinstance(value, str) else f"{value:.8g}"


def conditions_text(conditions: Conditions) -> str:
    return ", ".join(
        f"{name.removeprefix(OWN)}={values[0] if len(values) == 1 else f'[{listed}]'}"
        for name, values in conditions.items()
        for listed in [", ".join(values)]
    )


def matches(values: Array, wanted: Sequence[str]) -> Array:
    if values.dtype.kind == "U":
        return np.isin(np.char.lower(values), [word.lower() for word in wanted])
    numbers = [value for value in map(as_value, wanted) if not isinstance(value, str)]
    return np.asarray(np.isclose(values[:, None], numbers, rtol=TOLERANCE, atol=0).any(axis=1))


def rows_where(results: Sequence[Result], axis: str, conditions: Conditions) -> list[Array]:
    """Those of each result that meet all the conditions. There must be some."""
    kept = [np.arange(len(result[axis])) for result in results]
    for name, wanted in conditions.items():
        if axis == "curve" and name == results[0].along:
            raise PlotError(f"where: {name} varies along each curve, so it cannot choose curves")
        values = [values_of(result, name, axis)[rows] for result, rows in zip(results, kept)]
        kept = [rows[matches(its, wanted)] for rows, its in zip(kept, values)]
        if not any(map(len, kept)):
            there = list(dict.fromkeys(value_text(one) for its in values for one in np.unique(its)))
            listed = ", ".join(there[:MOST_LISTED]) + (", …" if len(there) > MOST_LISTED else "")
            raise PlotError(
                f"where = {conditions_text(conditions)}: no {axis} is left; "
                f"the choices of {plain_names([name])} are: {listed or 'none'}"
            )
    return kept

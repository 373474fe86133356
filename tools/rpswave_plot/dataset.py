"""Results as an xarray dataset, by their settings."""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING, Any

import h5py
import numpy as np

from .result import AXES, Array, PlotError, Result, text_of
from .table import Files, Table
from .vocabulary import OWN
from .where import Where

if TYPE_CHECKING:
    import xarray

# Each search tries values of its own, so they are counted along this dimension.
STEP = "step"
ATTRIBUTES = ("long_name", "units", "flag_meanings", "flag_values", "flag_masks")


def tidied(name: str, values: Array) -> Array:
    """As a user would type them, since `sel` compares exactly: 0.6, not 0.6000000000000001."""
    if name == "seed":
        return np.array([int(value) for value in values])
    if name in ("capacity", "cells", "dimensions", "samples"):
        return values.astype(int)
    if values.dtype.kind != "f":
        return values
    short = np.array([float(f"{value:.12g}") for value in values])
    return np.where(np.abs(short - values) <= 4 * np.spacing(np.abs(values)), short, values)


def labels_along(result: Result, axis: str) -> Array:
    return np.array(result.species) if axis == "species" else tidied(axis, result[axis])


def steps_of(points: Table, names: list[str], along: str) -> Array:
    steps = np.zeros(len(points.rows), dtype=int)
    for rows in points.groups(names).values():
        steps[rows[np.argsort(points.settings[along][rows])]] = np.arange(len(rows))
    return steps


def places_of(points: Table, curves: Table | None) -> dict[str, dict[str, Array]]:
    """For points and for curves, each row's value along each dimension."""
    places = {
        table.axis: {name: tidied(name, table.settings[name]) for name in table.varied()}
        for table in filter(None, (points, curves))
    }
    along = points.results[0].along
    if curves and along and any(result.searched for result in points.results):
        for name in set(curves.varied()) - set(points.settings):
            points.add_file_setting(name)
        places["point"] = {name: tidied(name, points.settings[name]) for name in curves.varied()}
        places["point"][STEP] = steps_of(points, curves.varied(), along)
    return places


def gathered(
    table: Table, name: str, places: dict[str, Array], labels: dict[str, Array]
) -> tuple[list[str], Array, dict[str, Any]]:
    """One dataset of all files. What no file has is NaN."""
    holders = [result for result in table.results if name in result]
    inner = [axis for axis in holders[0].axes_of(name) if axis != table.axis]
    if any(set(result.axes_of(name)) - {table.axis} != set(inner) for result in holders):
        raise PlotError(f"{name} has other axes in some files; leave it out of `variables`")
    dimensions, stored = [*places, *inner], holders[0].dataset(name)
    is_text = stored.dtype.kind in "OS"
    shape = [len(labels[axis]) for axis in dimensions]
    values = np.full(shape, "", dtype=object) if is_text else np.full(shape, np.nan)
    position = {axis: {one: n for n, one in enumerate(labels[axis])} for axis in dimensions}
    for result in holders:
        within = np.ix_(*([position[a][one] for one in labels_along(result, a)] for a in inner))
        whole = result[name].reshape(len(result[table.axis]), *(part.size for part in within))
        for row, (owner, index) in enumerate(table.rows):
            if owner is result:
                at = [position[axis][its[row]] for axis, its in places.items()]
                values[(*at, *within)] = text_of(whole[index]) if is_text else whole[index]
    if stored.dtype.kind in "iu" and not np.isnan(values).any():
        values = values.astype(stored.dtype)
    kept = {key: stored.attrs[key] for key in ATTRIBUTES if key in stored.attrs}
    return dimensions, values, {key: text_of(one) or one for key, one in kept.items()}


def datasets_on(table: Table) -> list[str]:
    """Those with a value for each row, other than its settings."""
    settings = {*AXES, *table.settings, *(f"curve_{name}" for name in table.settings)}
    names = [
        name
        for result in table.results
        for name, stored in result.file.items()
        if isinstance(stored, h5py.Dataset) and result.axes_of(name)[:1] == [table.axis]
    ]
    return [name for name in dict.fromkeys(names) if name not in settings]


def open_dataset(
    files: Files, where: Where = None, variables: Collection[str] | None = None
) -> xarray.Dataset:
    """Its dimensions are the settings that are swept, or in which the files differ.

    It reads these `variables` into memory; by default all but the trajectories.
    """
    try:
        import xarray
    except ImportError as error:
        raise ImportError("open_dataset needs xarray; get it with `pip install xarray`") from error
    points = Table(files, where=where)
    curves = points.curves() if all("curve" in result for result in points.results) else None
    places = places_of(points, curves)
    labels = {
        name: np.unique(np.concatenate([of[name] for of in places.values() if name in of]))
        for place in places.values()
        for name in place
    }
    for axis in AXES[2:]:
        if parts := [labels_along(result, axis) for result in points.results if axis in result]:
            labels[axis] = np.unique(np.concatenate(parts))
    labels["species"] = np.array(points.species)
    held = {name: table for table in filter(None, (points, curves)) for name in datasets_on(table)}
    if variables is None:
        variables = [name for name in held if name != "trajectory"]
    variables = [variables] if isinstance(variables, str) else variables
    if unknown := [name for name in variables if name not in held]:
        raise PlotError(f"no variable '{unknown[0]}' here; there are: {', '.join(held)}")
    data = {name: gathered(held[name], name, places[held[name].axis], labels) for name in variables}
    used = {axis for dimensions, _, _ in data.values() for axis in dimensions}
    coordinates: dict[str, Any] = {name: labels[name] for name in labels if name in used}
    for name, values in points.settings.items():
        if name in labels or values[0] == "":
            continue
        if name not in points.varied():
            coordinates[name] = tidied(name, values)[0]
        elif STEP in used and name in points:
            coordinates[name] = gathered(points, name, places["point"], labels)
    warnings = "\n".join(
        f"{result.name}: {line}"
        for result in points.results
        for line in text_of(result.file.attrs.get("warnings")).splitlines()
    )
    for table in filter(None, (points, curves)):
        table.close()
    taken = {*data, *coordinates}
    plain = {name: name.removeprefix(OWN) for name in coordinates}
    dataset = xarray.Dataset(data, coordinates, {"warnings": warnings})
    return dataset.rename({name: short for name, short in plain.items() if short not in taken})

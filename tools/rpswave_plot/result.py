"""Reads one result file, or a copy of one that xarray saved."""

from __future__ import annotations

import configparser
import os
import re
from pathlib import Path
from typing import Any, NoReturn, Union

import h5py
import numpy as np
from numpy.typing import NDArray

from . import legacy
from .models import vocabulary_for
from .vocabulary import OWN

Array = NDArray[Any]
Name = Union[str, "os.PathLike[str]"]

# Every dataset has its axes in this order, but for the profile.
AXES = ("point", "curve", "realisation", "time", "y", "x", "species", "k", "omega", "r", "bin")
PROFILE_AXES = ("point", "time", "species", "x")

# `find` searches in equal ratios if the ends of its range are positive and differ by this factor.
GEOMETRIC_RANGE = 30

# The value of the setting `place` if neither it nor the model puts anyone in.
NOBODY = "none"


class PlotError(Exception):
    """The picture that was asked for cannot be drawn from this file."""


class NothingToDraw(PlotError):
    """The file has no numbers for this kind of picture, though it may have some for another."""


def text_of(attribute: object) -> str:
    """netCDF stores text as bytes, and empty text as nothing."""
    if isinstance(attribute, np.ndarray):
        attribute = attribute.flat[0]
    if isinstance(attribute, bytes):
        return attribute.decode(errors="replace")
    return attribute if isinstance(attribute, str) else ""


def as_label(text: str) -> str:
    """matplotlib reads $ as mathematics, and leaves what starts with _ out of a legend."""
    return ("\N{ZERO WIDTH SPACE}" if text.startswith("_") else "") + text.replace("$", r"\$")


def number_text(value: float) -> str:
    """1/2048 stays a fraction."""
    text, inverse = f"{value:.6g}", 1 / value if 1e-9 < value < 0.5 else 0.5
    is_fraction = len(text) > 7 and abs(inverse - round(inverse)) < 1e-9 * inverse
    return f"1/{round(inverse)}" if is_fraction else text


def open_to_read(path: Name) -> h5py.File:
    """Some cluster file systems have no locks. HDF5 must be asked as the user's own code asks it
    first, since it refuses to have one file open both with a lock and without."""
    try:
        return h5py.File(path, "r")
    except OSError:
        return h5py.File(path, "r", locking=False)


class Result:
    def __init__(self, path: Name) -> None:
        self.name = os.fspath(path)
        if Path(path).is_file() and not h5py.is_hdf5(path):
            raise PlotError(f"'{self.name}' is not an rpswave file")
        self.file = open_to_read(path)
        if text_of(self.file.attrs.get("program")) != "rpswave":
            raise PlotError(f"'{self.name}' is not an rpswave file")
        self.command = text_of(self.file.attrs["command"])
        config = configparser.ConfigParser(interpolation=None, delimiters=("=",))
        config.optionxform = str  # type: ignore[assignment, method-assign]
        config.read_string(text_of(self.file.attrs["config"]))
        # A model file's parameters go by the names of their datasets.
        self.settings = legacy.SETTINGS | {
            (OWN if section == "parameters" else "") + key: value
            for section, part in config.items()
            for key, value in part.items()
        }
        placed = re.findall(r"\\ *place *: *([^\\]*?) *(?=\\|$)", self.settings.get("model", ""))
        self.settings.setdefault("place", ", ".join(placed) or NOBODY)
        parameters = [key for key in config["model"] if key != "model"] if "model" in config else []
        parameters += [key for key in self.settings if key.startswith(OWN)]
        self.vocabulary = vocabulary_for(parameters)
        usual = ", ".join(self.vocabulary.observables)
        self.observables = self.settings.get("observables", usual).split(", ")
        leading = self.vocabulary.leading
        self.swept = ["capacity", *leading, *(name for name in parameters if name not in leading)]
        self.checked: set[str] = set()
        self.points = len(self["point"])

    def __contains__(self, name: str) -> bool:
        return name in self.file

    def __getitem__(self, name: str) -> Array:
        return np.asarray(np.atleast_1d(self.dataset(name)[()]))

    def dataset(self, name: str) -> h5py.Dataset:
        if (
            name.startswith(("omega", "power", "theory"))
            and name not in self.file
            and "spectrum" not in self.observables
        ):
            others = ", ".join(self.observables)
            raise NothingToDraw(f"'{self.name}' has no spectrum; it has {others}")
        if name not in self.file:
            raise PlotError(f"'{self.name}' has no dataset '{name}'")
        if name not in self.checked:
            self.checked.add(name)
            self.require_faithful(name)
        return self.file[name]

    def axes_of(self, name: str) -> list[str]:
        return [axis[0].name[1:] if len(axis) else "" for axis in self.file[name].dims]

    def require_faithful(self, name: str) -> None:
        """Another program may have saved a copy whose numbers mean something else."""

        def refuse(fault: str) -> NoReturn:
            raise PlotError(f"'{name}' in '{self.name}' {fault}, or use the original file")

        dataset = self.file[name]
        fill = np.ravel(dataset.attrs.get("_FillValue", np.nan))[0]
        packed = {"scale_factor", "add_offset", "missing_value"} & set(dataset.attrs)
        if packed or not (fill != fill or (name, fill) == ("trajectory", -1)):
            refuse("is packed, or has a fill value of its own; save the copy with no such encoding")
        if name in (*self.swept, "realisations", "flags") and np.isnan(dataset[()]).any():
            refuse("has gaps; in a copy, drop rows instead of masking them")
        if h5py.h5ds.is_scale(dataset.id):
            return
        axes = self.axes_of(name)
        order = PROFILE_AXES if name in ("profile", "profile_error") else AXES
        if dataset.ndim > 1 and axes != [axis for axis in order if axis in axes]:
            refuse(f"has the axes ({', '.join(axes)}); save the copy without transposing it")
        if name.startswith(("power", "trajectory")) or {"k", "omega"} & set(axes):
            lost = [axis for axis in AXES[2:] if axis in self.file and not self.file[axis].ndim]
            if lost or "species" not in self.file:
                refuse(f"has lost the axis {(*lost, 'species')[0]}; keep it in the copy")
        for axis in set(axes) & {"k", "omega", "x", "y", "time"}:
            values = self.file[axis][()]
            steps = np.diff(values)
            if (axis != "time" and values[0] != 0) or not (
                np.all(steps > 0) and np.allclose(steps, steps[:1], rtol=1e-4, atol=0)
            ):
                refuse(f"has its axis {axis} cut or sorted; keep it evenly spaced from its start")
        # A model's text starts with "text: species: A B", and a backslash ends each line.
        written = self.settings.get("model", "").split("\\")[0].split(":")[-1].split()
        declared = written or list(self.vocabulary.species)
        if "species" in axes and declared and self.species != declared:
            refuse("lacks species or has them in another order; keep them all")

    def at(self, name: str, point: int, *within: int | slice) -> Array:
        """Part of a large dataset. A copy of one point has no axis for it."""
        if not self.points:
            raise NothingToDraw(self.why_empty())
        if not 0 <= point < self.points:
            raise PlotError(
                f"point = {point}: it must be a whole number from 0 to {self.points - 1}"
            )
        index = (point, *within) if self.file["point"].ndim else within
        return np.asarray(self.dataset(name)[index], dtype=float)

    @property
    def measured(self) -> list[str]:
        """The datasets that have an error."""
        return [name for name in self.file if name + "_error" in self.file]

    @property
    def numbers(self) -> list[str]:
        """Those of them that are one number at a point, or one for each species."""
        others = set(AXES) - {"point", "species"}
        single = [name for name in self.measured if not others & set(self.axes_of(name))]
        return [name for name in single if name != self.crossing]

    def has_species(self, name: str) -> bool:
        return name in self and "species" in self.axes_of(name)

    @property
    def species_are_alike(self) -> bool:
        """A start that the user gave may break the model's symmetry."""
        is_even = self.settings["start"] in ("random", "uniform")
        return self.vocabulary.species_are_alike and is_even and self.settings["place"] == NOBODY

    @property
    def is_theory(self) -> bool:
        return self.command == "theory"

    def why_empty(self, where: str = "") -> str:
        """For a file, or some of its points, with no realisations."""
        if self.is_theory:
            return f"'{self.name}' holds only theory; simulate with rpswave run"
        if self.command == "spectrum":
            cause = "its source had stored no trajectory"
        elif (shard := self.settings.get("shard", "none")) != "none":
            cause = f"it is only shard {shard}; join all the shards with rpswave merge"
        else:
            cause = "rpswave status says what is left to do"
        return f"'{self.name}' has no realisations{where}; {cause}"

    @property
    def species_share_spectrum(self) -> bool:
        """If the theory gives one spectrum for all, their mean is what to compare with it."""
        return "theory" in self and "species" not in self.axes_of("theory")

    @property
    def along(self) -> str | None:
        """The setting that varies along each curve, if there are curves."""
        free = [name for name in self.swept if "curve_" + name not in self]
        return free[0] if free and "curve" in self else None

    @property
    def species(self) -> list[str]:
        return [text_of(name) for name in self.file["species"]]

    @property
    def searched(self) -> bool:
        """Whether a search chose the points."""
        return self.is_find or self.command in self.vocabulary.searches

    @property
    def is_find(self) -> bool:
        return self.command == "find"

    @property
    def is_geometric_search(self) -> bool:
        if not self.is_find:
            return False
        low, high = sorted(map(float, self.settings["between"].strip("[]").split(",")))
        return low > 0 and high >= GEOMETRIC_RANGE * low

    @property
    def crossing(self) -> str | None:
        """The dataset of each curve's answer."""
        return "crossing" if self.is_find else self.vocabulary.crossing

    def goes_without_saying(self, name: str, value: float) -> bool:
        if name == "capacity":
            return not self.stochastic  # N only roughens the start of the mean field
        return self.vocabulary.unsaid.get(name) == value

    def setting_text(self, name: str, value: float | str) -> str:
        if name == "dimensions":
            return "square" if value == 2 else "ring"
        shown = value if isinstance(value, str) else number_text(value)
        return as_label(shown if name == "file" else f"{self.vocabulary.symbol(name)} = {shown}")

    @property
    def lattice_text(self) -> str:
        cells = self.settings["cells"]
        count = cells + ("²" if self.dimensions == 2 else "")
        return f"{count} cell{'s' if count != '1' else ''}"

    @property
    def dimensions(self) -> int:
        return int(self.settings["dimensions"])

    @property
    def stochastic(self) -> bool:
        return "meanfield" not in (self.command, text_of(self.file.attrs.get("source_command")))

    def title(self, point: int) -> str:
        """All that defines the case."""
        parts = [
            self.setting_text(name, values[point])
            for name in self.swept
            if np.ptp(values := self[name]) or not self.goes_without_saying(name, values[point])
        ]
        parts.append(self.lattice_text)
        if (length := float(self.settings["length"])) != float(self.settings["cells"]):
            parts.append(self.setting_text("length", length))
        return ("" if self.stochastic else "Mean field: ") + ", ".join(parts)

    def realisations(self, point: int) -> int:
        """Those that have a spectrum, which may have been added late."""
        own = "spectrum_realisations" if "spectrum_realisations" in self else "realisations"
        # A point that xarray has masked has NaN.
        return int(np.nan_to_num(self.at(own, point))) if "power" in self else 0

    def spectrum(self, name: str, point: int, species: int | None = None) -> Array:
        """[k, omega], of one species or else the mean over those that it has."""

        values = self.at(name, point)
        if values.ndim == 2:
            return values
        return np.asarray(values.mean(axis=0) if species is None else values[species])

    def power(self, point: int, species: int | None = None) -> tuple[Array, Array]:
        """With one species' error, which bounds that of the mean over species."""
        if self.realisations(point) == 0:
            raise PlotError(f"point {point} has no simulated spectrum")
        return self.spectrum("power", point, species), self.spectrum("power_error", point, species)

    def has_trajectory(self, point: int) -> bool:
        return "trajectory" in self and bool(self.at("trajectory", point, 0, 0).flat[0] > -1)

    def require_trajectory(self, point: int) -> None:
        if self.has_trajectory(point):
            return
        if self.is_theory or self.at("realisations", point) == 0:
            raise NothingToDraw(self.why_empty(f" at point {point}"))
        shard = self.settings.get("shard", "none") != "none"
        hint = "another shard may have it" if shard else "run and meanfield keep --trajectories"
        raise NothingToDraw(f"point {point} has no stored trajectory; {hint}")

    def densities(self, point: int, times: int | slice, *place: int) -> Array:
        """Of the first stored trajectory, as [time, (y,) x, species]."""
        self.require_trajectory(point)
        values = self.at("trajectory", point, 0, times, *place)
        return values / float(self["capacity"][point]) if self.stochastic else values

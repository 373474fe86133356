"""Reads a result file."""

from __future__ import annotations

import configparser
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

SYMBOLS = {
    "beta": "β",
    "sigma": "σ",
    "zeta": "ζ",
    "mu": "μ",
    "delta": "δ",
    "exchange": "exchange",
    "capacity": "N",
}


class PlotError(Exception):
    """The picture that was asked for cannot be drawn from this file."""


class Result:
    def __init__(self, path: Path | str) -> None:
        self.file = h5py.File(path, "r")
        self.command = str(self.file.attrs["command"])
        config = configparser.ConfigParser(interpolation=None, delimiters=("=",))
        config.read_string(str(self.file.attrs["config"]))
        self.settings = {key: value for part in config.values() for key, value in part.items()}

    def __contains__(self, name: str) -> bool:
        return name in self.file

    def __getitem__(self, name: str) -> Array:
        return np.asarray(self.file[name])

    @property
    def warnings(self) -> list[str]:
        return str(self.file.attrs.get("warnings", "")).splitlines()

    @property
    def points(self) -> int:
        return len(self.file["point"])

    @property
    def dimensions(self) -> int:
        return int(self.settings["dimensions"])

    @property
    def length(self) -> float:
        return float(self.settings["length"])

    def swept(self, prefix: str = "") -> list[str]:
        """The settings that differ between points, or with "curve_" between curves."""
        present = [name for name in SYMBOLS if prefix + name in self]
        return [name for name in present if len(np.unique(self[prefix + name])) > 1]

    def label(self, index: int, names: list[str], prefix: str = "") -> str:
        return ", ".join(f"{SYMBOLS[name]} = {self[prefix + name][index]:g}" for name in names)

    def groups(self, names: list[str], prefix: str = "") -> dict[str, Array]:
        """The indices of the points or curves that share these settings, by their label."""
        count = len(self[prefix + "zeta"])
        values = [self[prefix + name] for name in names]
        found: dict[tuple[float, ...], list[int]] = {}
        for index in range(count):
            found.setdefault(tuple(column[index] for column in values), []).append(index)
        return {self.label(rows[0], names, prefix): np.array(rows) for rows in found.values()}

    def title(self, point: int) -> str:
        cells = self.settings["cells"] + ("²" if self.dimensions == 2 else "")
        if self.command == "meanfield":
            return f"Mean field: {self.label(point, ['mu', 'zeta'])}, {cells} cells"
        return f"{self.label(point, ['capacity', 'mu', 'zeta'])}, {cells} cells"

    def criterion(self) -> str:
        name = self.settings["criterion"]
        threshold = "" if name == "peak" else f", threshold {self.settings['threshold']}"
        return f"criterion “{name}”{threshold}"

    def power(self, point: int) -> tuple[Array, Array]:
        """The mean over species [k, omega], and one species' error, which bounds the mean's."""
        if "power" not in self or self["realisations"][point] == 0:
            raise PlotError(f"point {point} has no simulated spectrum")
        power, error = (self.file[name][point].mean(axis=0) for name in ("power", "power_error"))
        return power, error

    def has_trajectory(self, point: int) -> bool:
        return "trajectory" in self and self.file["trajectory"][point, 0, 0].flat[0] != -1

    def densities(self, point: int, times: int | slice) -> Array:
        """Of the first stored trajectory, as [time, (y,) x, species]."""
        if not self.has_trajectory(point):
            raise PlotError(f"point {point} has no stored trajectory")
        values = np.asarray(self.file["trajectory"][point, 0, times], dtype=float)
        return values if self.command == "meanfield" else values / float(self["capacity"][point])

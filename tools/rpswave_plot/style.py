"""What all the figures share."""

from __future__ import annotations

import io
import textwrap
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from .disk import publish
from .result import Array

# Okabe and Ito's colours, which stay apart for colour-blind readers.
SERIES = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"]
MARKERS = "os^Dv<>"
SPECIES_COLOURS = np.array([[0.95, 0.30, 0.10], [0.95, 0.90, 0.20], [0.05, 0.40, 0.95]])
DOTS_PER_INCH = 110


def new_figure(width: float, height: float) -> Figure:
    return Figure(figsize=(width, height), dpi=DOTS_PER_INCH, constrained_layout=True)


def colour(index: int) -> str:
    return SERIES[index % len(SERIES)]


def marker(index: int) -> str:
    return MARKERS[index % len(MARKERS)]


def edges(centres: Array) -> Array:
    """The boundaries of the cells that have these centres."""
    if len(centres) == 1:
        return np.array([centres[0] - 0.5, centres[0] + 0.5])
    middles = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([[2 * centres[0] - middles[0]], middles, [2 * centres[-1] - middles[-1]]])


def extent(across: Array, up: Array) -> tuple[float, float, float, float]:
    """For an image on evenly spaced axes."""
    x, y = edges(across), edges(up)
    return x[0], x[-1], y[0], y[-1]


def add_warnings(figure: Figure, warnings: list[str]) -> None:
    """Under the panels, so that a picture never travels without them."""
    if warnings:
        width = int(15 * figure.get_figwidth())
        text = "\n".join(textwrap.fill(f"Warning: {line}", width) for line in warnings)
        figure.supxlabel(text, x=0.01, ha="left", color="#B00020", fontsize=8)


def save(figure: Figure, path: Path) -> None:
    picture = io.BytesIO()
    figure.savefig(picture, format=path.suffix[1:].lower(), dpi=DOTS_PER_INCH)
    publish(picture.getvalue(), path)

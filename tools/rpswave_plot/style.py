"""What all the figures share."""

from __future__ import annotations

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib import pyplot
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.container import ErrorbarContainer
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from .disk import publish
from .result import Array, Name, PlotError
from .vocabulary import Vocabulary

# Okabe and Ito's colours, which stay apart for colour-blind readers.
SERIES = ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"]
MARKERS = "os^DvP<X>p"
SPECIES_COLOURS = np.array(
    [
        [0.84, 0.25, 0.05],
        [0.93, 0.76, 0.10],
        [0.0, 0.42, 0.78],
        [0.0, 0.62, 0.45],
        [0.80, 0.47, 0.65],
        [0.34, 0.71, 0.91],
        [0.15, 0.15, 0.15],
    ]
)
DOTS_PER_INCH = 200
# A logarithmic axis goes at most this factor below its lowest value.
ROOM_FOR_ERRORS = 4

LINEAR = "linear-noise theory"
FINITE = "finite-N theory"
THEORY_LINES = {LINEAR: "--", FINITE: "-"}

# For figures that are smaller than they would like to be.
CLOSE_SET: dict[Any, Any] = {
    "axes.titlesize": "medium",
    "axes.titlepad": 3,
    "axes.labelpad": 2,
    "xtick.major.pad": 2,
    "ytick.major.pad": 2,
    "legend.labelspacing": 0.3,
    "legend.handletextpad": 0.5,
    "figure.constrained_layout.h_pad": 0.02,
    "figure.constrained_layout.w_pad": 0.02,
}

CHOSEN_SIZE: ContextVar[tuple[float, float] | None] = ContextVar("size", default=None)


@contextmanager
def sized(size: tuple[float, float] | None) -> Iterator[None]:
    """Figures that are drawn and saved inside have this size in inches, and text to suit it."""
    token = CHOSEN_SIZE.set(size)
    try:
        with matplotlib.rc_context():
            yield
    finally:
        CHOSEN_SIZE.reset(token)


def new_figure(width: float, height: float) -> Figure:
    if size := CHOSEN_SIZE.get():
        # At the least, a legend has the 6 points that journals allow.
        scale = 1.25 * min(size[0] / width, size[1] / height)
        usual = matplotlib.rcParams["font.size"]
        matplotlib.rcParams.update({"font.size": min(usual, max(7.2, 10 * scale))})
        matplotlib.rcParams.update(CLOSE_SET if scale < 1 else {})
        width, height = size
    return pyplot.figure(figsize=(width, height), constrained_layout=True)


def own_axes(axes: Axes | None, width: float, height: float) -> Axes:
    return new_figure(width, height).subplots() if axes is None else checked_axes(axes)


def checked_axes(axes: object) -> Axes:
    if not isinstance(axes, Axes):
        raise PlotError(f"axes must be one matplotlib Axes, as axes[0], not {type(axes).__name__}")
    return axes


def ink() -> str:
    """Black, unless the style has another colour for text."""
    return str(matplotlib.rcParams["text.color"])


def colours(count: int) -> list[Any]:
    """Too many to tell apart become a ramp, in their order."""
    return SERIES[:count] if count <= len(SERIES) else ramp(count)


def ramp(count: int) -> list[Any]:
    return list(matplotlib.colormaps["viridis"](np.linspace(0, 0.88, count)))


def points(index: int, colour: str, size: float = 4) -> dict[str, Any]:
    """How a series' points with error bars look. They are filled, as hollow means flagged."""
    shape, size = MARKERS[index % len(MARKERS)], size * shrinking()
    return {"fmt": shape, "color": colour, "ms": size, "capsize": size / 2, "lw": 1.2 * shrinking()}


def bars(errors: Array) -> Array | None:
    """Some versions of matplotlib fail on errors that are all NaN."""
    return errors if np.isfinite(errors).any() else None


def unclip(drawn: ErrorbarContainer) -> None:
    """Points and bars at the very end of an axis are shown whole."""
    for part in drawn.get_children():
        part.set_clip_on(False)


def shrinking() -> float:
    """Points shrink with the text of a small figure."""
    return float(min(1.0, matplotlib.rcParams["font.size"] / 10) ** 1.5)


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


def is_geometric(values: Array) -> bool:
    """Whether values crowd at their low end, so that a logarithmic axis spreads them better."""
    distinct = np.unique(values)
    if len(distinct) < 3 or distinct[0] <= 0 or distinct[-1] < 8 * distinct[0]:
        return False
    linear, logarithmic = np.diff(distinct), np.diff(np.log(distinct))
    return bool(linear.max() / linear.min() > logarithmic.max() / logarithmic.min())


def label_setting(
    axis: Axis, setting: str, distinct: Array, vocabulary: Vocabulary, geometric: bool
) -> None:
    """The scale, name and ticks of an axis that has these values."""
    axis.set_label_text(vocabulary.axis_name(setting))
    if geometric:
        axis.axes.set(**{"xscale" if axis is axis.axes.xaxis else "yscale": "log"})
        label_logarithmic(axis, distinct[0], distinct[-1])
    is_count = setting in ("cells", "capacity")
    if len(distinct) == 1 or (is_count and len(distinct) <= 8):
        axis.set_ticks(distinct, [f"{value:g}" for value in distinct])
        axis.set_minor_formatter(NullFormatter())
    elif is_count and not geometric:
        axis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))


def span_setting(
    axes: Axes, setting: str, values: Array, vocabulary: Vocabulary, geometric: bool | None = None
) -> None:
    """The horizontal axis covers the values that there are, and goes below 0 only if they do."""
    distinct = np.unique(values)
    geometric = is_geometric(distinct) if geometric is None else geometric
    if not geometric:
        room = 0.04 * np.ptp(distinct) or 0.1 * abs(distinct[0]) or 1
        axes.set_xlim(
            max(0 if distinct[0] >= 0 else -np.inf, distinct[0] - room), distinct[-1] + room
        )
    label_setting(axes.xaxis, setting, distinct, vocabulary, geometric)


def label_logarithmic(axis: Axis, low: float, high: float) -> None:
    """Labels at 1, 2 and 5, where whole decades would give too few."""
    if high < 500 * low:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axis.set_minor_formatter(NullFormatter())


def positive_values(axes: Axes, name: str) -> Array:
    """Along the axis x or y, of the lines and points that are drawn. Bars' caps do not count."""
    caps = [cap for of in axes.containers for cap in getattr(of, "lines", (0, ()))[1]]
    lines = [line for line in axes.lines if line not in caps]
    drawn = [line.get_xydata() for line in lines if line.get_transform() is axes.transData]
    pairs = np.concatenate([np.empty((0, 2)), *map(np.asarray, drawn)])
    values = pairs[np.isfinite(pairs).all(axis=1), "xy".index(name)]
    return np.asarray(values[values > 0])


def set_logarithmic(axes: Axes, which: str) -> None:
    if which not in ("x", "y", "xy", "none"):
        raise PlotError(f"log = {which}: it must be x, y, xy or none")
    for name, axis, set_scale in (
        ("x", axes.xaxis, axes.set_xscale),
        ("y", axes.yaxis, axes.set_yscale),
    ):
        if name not in which:
            continue
        if not len(values := positive_values(axes, name)):
            warnings.warn(f"the {name} axis stays linear, as no value is above 0", stacklevel=2)
            continue
        set_scale("log", nonpositive="clip")  # a mask would tear the bands of errors
        # An error that reaches almost to 0 must not stretch the axis.
        if name == "y" and axes.get_ylim()[0] < values.min() / ROOM_FOR_ERRORS:
            axes.set_ylim(bottom=values.min() / ROOM_FOR_ERRORS)
        label_logarithmic(axis, *axis.get_view_interval())


def draw_theory(
    axes: Axes, x: Array, y: Array, line: str, colour: str, marks: dict[str, Any] | None = None
) -> bool:
    """A lone value becomes a dash. Returns whether there was any."""
    known = np.isfinite(y)
    lone = len(np.unique(x[known])) == 1
    look = {"marker": "_", "markersize": 22} if lone else marks or {}
    axes.plot(x, y, linestyle=line, color=colour, linewidth=1, **look)
    return bool(known.any())


def add_key(axes: Axes, label: str, line: str) -> None:
    """A legend's entry for lines that have several colours."""
    axes.plot([], [], line, color=ink(), linewidth=1, label=label)


def add_hollow_key(axes: Axes) -> None:
    axes.plot([], [], "o", color=ink(), mfc="none", markersize=4, label="flagged")


def add_legend(axes: Axes, where: str = "best") -> None:
    """Each label once, for the few lines of one point."""
    if entries := legend_entries([axes]):
        axes.legend(entries.values(), entries.keys(), fontsize="small", handlelength=1.6, loc=where)


def legend_entries(panels: list[Axes]) -> dict[str, Any]:
    return {
        label: handle for axes in panels for handle, label in zip(*axes.get_legend_handles_labels())
    }


def save(drawn: Axes | list[Axes] | Figure, path: Name, dpi: float = DOTS_PER_INCH) -> None:
    """Saves the figure of what a `plot_` function returned, with fonts that journals accept."""
    figure = (drawn[0] if isinstance(drawn, list) else drawn).figure.figure
    picture = io.BytesIO()
    with matplotlib.rc_context({"pdf.fonttype": 42, "ps.fonttype": 42}):
        figure.savefig(picture, format=Path(path).suffix[1:].lower(), dpi=dpi)
    publish(picture.getvalue(), Path(path))

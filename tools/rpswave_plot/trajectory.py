"""Space-time diagrams on the ring; snapshots and films on the square."""

from __future__ import annotations

import io
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.patches import Patch
from PIL import Image

from . import layout, style
from .caveats import warnings_on
from .disk import publish
from .result import Array, Name, NothingToDraw, PlotError, Result, as_label

# More rows than this would blur a wave's crests together.
MOST_TIMES = 400
MOST_FRAMES = 120

SHADES_OF_FIRST = LinearSegmentedColormap.from_list(
    "first species", [(1, 1, 1), style.SPECIES_COLOURS[0], 0.3 * style.SPECIES_COLOURS[0]]
)


def species_image(densities: Array) -> Array:
    """Mixes the colours, leaning to the species that leads so that weak waves show too."""
    colours = style.SPECIES_COLOURS[: densities.shape[-1]]
    lead = densities - (densities.min(axis=-1, keepdims=True) if len(colours) > 1 else 0)
    scale = max(float(np.percentile(lead.sum(axis=-1), 90)), 1e-12)
    weights = lead / np.maximum(lead.sum(axis=-1, keepdims=True), scale)
    rest = 1 - weights.sum(axis=-1, keepdims=True)
    return np.asarray(np.clip(weights @ colours + 0.45 * rest, 0, 1))


def add_species_legend(axes: Axes, result: Result) -> None:
    names = map(as_label, result.species)
    handles = [Patch(color=c, label=name) for c, name in zip(style.SPECIES_COLOURS, names)]
    beside = {"loc": "upper left", "bbox_to_anchor": (1, 1), "handlelength": 1}
    axes.legend(handles=handles, title="leading", **beside)


def draw_space_time(axes: Axes, result: Result, point: int) -> None:
    """The first species' density over the end of the record; in 2D, along the first row."""
    times = slice(-min(MOST_TIMES, len(result["time"])), None)
    density = result.densities(point, times)[..., 0]
    image = axes.imshow(
        density if result.dimensions == 1 else density[:, 0],
        cmap=SHADES_OF_FIRST,
        origin="lower",
        aspect="auto",
        interpolation="nearest",
        extent=style.extent(result["x"], result["time"][times]),
    )
    axes.set(xlabel="position x", ylabel="time t", title="One trajectory")
    axes.set_xlim(left=0)
    axes.figure.colorbar(image, ax=axes, label=f"density of {result.species[0]}")


def draw_snapshot(axes: Axes, result: Result, point: int, sample: int) -> AxesImage:
    image = axes.imshow(
        species_image(result.densities(point, sample)),
        origin="lower",
        interpolation="nearest",
        extent=style.extent(result["x"], result["y"]),
    )
    axes.set(xlabel="x", ylabel="y", title=f"t = {result['time'][sample]:g}")
    return image


def draw_trajectory(axes: Axes, result: Result, point: int) -> None:
    """The one panel that shows a trajectory best."""
    if result.dimensions == 1:
        draw_space_time(axes, result, point)
    else:
        draw_snapshot(axes, result, point, len(result["time"]) - 1)
        add_species_legend(axes, result)


def plot_trajectory(file: Name, point: int = 0) -> list[Axes]:
    """A point's first trajectory: over space and time on the ring, and snapshots on the square."""
    result = Result(file)
    result.require_trajectory(point)
    times = result["time"]
    figure = style.new_figure(11, 4.2)
    if result.dimensions == 2:
        count = 3 if layout.has_room(3) else 1
        samples = np.unique(np.linspace(len(times) - 1, 0, count).astype(int))
        panels = list(figure.subplots(1, len(samples), squeeze=False)[0])
        for axes, sample in zip(panels, samples):
            draw_snapshot(axes, result, point, int(sample))
            axes.label_outer()
        add_species_legend(panels[-1], result)
    elif not layout.has_room(2):
        panels = [figure.subplots()]
        draw_space_time(panels[0], result, point)
    else:
        left, right = panels = list(figure.subplots(1, 2))
        draw_space_time(left, result, point)
        last = slice(-min(MOST_TIMES // 2, len(times)), None)
        densities = result.densities(point, last, 0).T
        for name, colour, series in zip(result.species, style.SPECIES_COLOURS, densities):
            right.plot(times[last], series, color=colour, linewidth=1.1, label=as_label(name))
        right.set(xlabel="time t", ylabel="density", title="The first cell")
        right.legend(loc="upper left", bbox_to_anchor=(1, 1))
    layout.finish(panels, result.title(point), warnings_on(result, "trajectory", [point]))
    return panels


def plot_temporal(file: Name, point: int = 0, axes: Axes | None = None) -> Axes:
    """The spectrum in time of the first species in one cell, a third of the way along each axis."""
    result = Result(file)
    result.require_trajectory(point)
    times = result["time"]
    if len(times) < 4:
        raise NothingToDraw(f"point {point} has no stored trajectory of four samples or more")
    place = (len(result["x"]) // 3,) * result.dimensions
    series = result.densities(point, slice(None), *place, 0)
    if not np.ptp(series):
        raise NothingToDraw(f"{result.species[0]} has no spectrum in that cell: it never changes")
    window = np.sin(np.pi * np.arange(len(times)) / len(times)) ** 2
    amplitudes = np.fft.rfft((series - series.mean()) * window)[1:]
    power = (times[1] - times[0]) * np.abs(amplitudes) ** 2 / np.sum(window**2)
    # One noisy record scatters by its own size at each frequency.
    width = max(1, len(power) // 128) if result.stochastic else 1
    omega, power = (
        values[: len(power) // width * width].reshape(-1, width).mean(axis=1)
        for values in (2 * np.pi * np.fft.rfftfreq(len(times), times[1] - times[0])[1:], power)
    )
    given, axes = axes, style.own_axes(axes, 6.5, 4.2)
    axes.semilogy(omega, np.maximum(power, 1e-30), color=style.SPECIES_COLOURS[0], linewidth=0.9)
    axes.set(
        xlabel="frequency ω",
        ylabel=f"power of {result.species[0]}'s density in one cell",
        xlim=(0, omega[-1]),
    )
    # It is worked out from the trajectory, but what spoils a spectrum spoils it too.
    warnings = warnings_on(result, "power", [point])
    return layout.finish_panel(axes, result.title(point), warnings, given)


def save_film(
    file: Name,
    path: Name,
    point: int = 0,
    size: tuple[float, float] | None = None,
    dpi: float | None = None,
) -> None:
    """A GIF of the last samples on the square. None is skipped, which could alias the rotation."""
    result = Result(file)
    if result.dimensions != 2:
        raise PlotError("a GIF needs a run with dimensions = 2; use .png, .pdf or .svg")
    result.require_trajectory(point)
    times = result["time"]
    samples = range(max(0, len(times) - MOST_FRAMES), len(times))
    figure = Figure(figsize=size or (4.8, 4.1), dpi=dpi or 110, constrained_layout=True)
    canvas = FigureCanvasAgg(figure)
    axes = figure.subplots()
    image = draw_snapshot(axes, result, point, samples[0])
    add_species_legend(axes, result)
    layout.finish([axes], result.title(point), warnings_on(result, "trajectory", [point]))
    frames = []
    for sample in samples:
        image.set_data(species_image(result.densities(point, sample)))
        axes.set_title(f"t = {times[sample]:g}")
        canvas.draw()
        frames.append(Image.fromarray(np.array(canvas.buffer_rgba())).convert("RGB").quantize(64))
    film = io.BytesIO()
    frames[0].save(film, "GIF", save_all=True, append_images=frames[1:], duration=80, loop=0)
    publish(film.getvalue(), Path(path))

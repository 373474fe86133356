"""Space-time diagrams on the ring; snapshots and films on the square."""

from __future__ import annotations

import io
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from matplotlib.patches import Patch
from PIL import Image

from . import style
from .disk import publish
from .result import Array, PlotError, Result

# More rows than this would blur a wave's crests together.
MOST_TIMES = 400
MOST_FRAMES = 120


def species_image(densities: Array) -> Array:
    """Mixes the three colours, leaning to the species that leads so that weak waves show too."""
    lead = densities - densities.min(axis=-1, keepdims=True)
    scale = max(float(np.percentile(lead.sum(axis=-1), 90)), 1e-12)
    weights = lead / np.maximum(lead.sum(axis=-1, keepdims=True), scale)
    rest = 1 - weights.sum(axis=-1, keepdims=True)
    return np.asarray(np.clip(weights @ style.SPECIES_COLOURS + 0.45 * rest, 0, 1))


def add_species_legend(axes: Axes) -> None:
    handles = [Patch(color=c, label=name) for c, name in zip(style.SPECIES_COLOURS, "ABC")]
    axes.legend(handles=handles, title="leading", loc="upper left", bbox_to_anchor=(1, 1))


def draw_space_time(axes: Axes, result: Result, point: int) -> None:
    """The density of A over the end of the record; in 2D, along the first row."""
    times = slice(-min(MOST_TIMES, len(result["time"])), None)
    density = result.densities(point, times)[..., 0]
    image = axes.imshow(
        density if result.dimensions == 1 else density[:, 0],
        origin="lower",
        aspect="auto",
        interpolation="nearest",
        extent=style.extent(result["x"], result["time"][times]),
    )
    axes.set(xlabel="position x", ylabel="time t", title="One trajectory")
    axes.figure.colorbar(image, ax=axes, label="density of A")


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
        add_species_legend(axes)


def trajectory_figure(result: Result, point: int) -> Figure:
    figure = style.new_figure(11, 4.2)
    figure.suptitle(result.title(point))
    times = result["time"]
    if result.dimensions == 2:
        samples = np.unique(np.linspace(0, len(times) - 1, 3).astype(int))
        for axes, sample in zip(figure.subplots(1, len(samples), squeeze=False)[0], samples):
            draw_snapshot(axes, result, point, int(sample))
        add_species_legend(figure.axes[-1])
        return figure
    left, right = figure.subplots(1, 2)
    draw_space_time(left, result, point)
    last = slice(-min(MOST_TIMES // 2, len(times)), None)
    for species, series in enumerate(result.densities(point, last)[:, 0].T):
        right.plot(times[last], series, color=style.colour(species), label="ABC"[species])
    right.set(xlabel="time t", ylabel="density", title="The first cell")
    right.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return figure


def save_film(result: Result, point: int, path: Path) -> None:
    """A GIF of the last samples, one to a frame: skipping any could alias the rotation."""
    if result.dimensions != 2:
        raise PlotError("a GIF needs a run with dimensions = 2; use .png, .pdf or .svg")
    times = result["time"]
    samples = range(max(0, len(times) - MOST_FRAMES), len(times))
    figure = style.new_figure(4.8, 4.1)
    canvas = FigureCanvasAgg(figure)
    axes = figure.subplots()
    image = draw_snapshot(axes, result, point, samples[0])
    add_species_legend(axes)
    figure.suptitle(result.title(point), fontsize="medium")
    frames = []
    for sample in samples:
        image.set_data(species_image(result.densities(point, sample)))
        axes.set_title(f"t = {times[sample]:g}")
        canvas.draw()
        frames.append(Image.fromarray(np.array(canvas.buffer_rgba())).convert("RGB").quantize(64))
    film = io.BytesIO()
    frames[0].save(film, "GIF", save_all=True, append_images=frames[1:], duration=80, loop=0)
    publish(film.getvalue(), path)

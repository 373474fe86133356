"""Space-time diagrams on the ring; snapshots and films on the square."""

from __future__ import annotations

import io
import math
from collections.abc import Sequence
from pathlib import Path
from typing import Union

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
from .key import Key, Labels
from .result import Array, Name, NothingToDraw, PlotError, Result, as_label
from .table import Files, Table, one_point
from .where import TOLERANCE, Where, as_value

# The first and the last, as two numbers or as "FROM,TO".
Times = Union[str, Sequence[float], None]

# More rows than this would blur a wave's crests together.
MOST_TIMES = 400
MOST_FRAMES = 120
# A film of chosen times may be longer, but its frames are all held in memory.
MOST_CHOSEN_FRAMES = 2000
MOST_PANELS, PANELS_IN_A_ROW = 16, 4

SHADES_OF_FIRST = LinearSegmentedColormap.from_list(
    "first species", [(1, 1, 1), style.SPECIES_COLOURS[0], 0.3 * style.SPECIES_COLOURS[0]]
)


def samples_within(result: Result, times: Times, most: int | None = None) -> slice:
    """Those in this range of time; or without one, the `most` last."""
    time = result["time"]
    if times is None:
        return slice(max(0, len(time) - (most or len(time))), len(time))
    words = times.strip("[] ").split(",") if isinstance(times, str) else map(str, np.ravel(times))
    ends = list(map(as_value, words))
    numbers = [end for end in ends if isinstance(end, float)]
    if len(ends) != 2 or len(numbers) != 2 or not numbers[0] <= numbers[1]:
        raise PlotError(f"times = {times}: give the first and the last, as 100,150")
    slack = TOLERANCE * (time[1] - time[0] if len(time) > 1 else 1)
    within = np.flatnonzero((time >= numbers[0] - slack) & (time <= numbers[1] + slack))
    if not len(within):
        raise PlotError(
            f"times = {times}: no sample is in that range; "
            f"'{result.name}' has {len(time)} from {time[0]:g} to {time[-1]:g}"
        )
    return slice(int(within[0]), int(within[-1]) + 1)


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


def draw_space_time(axes: Axes, result: Result, point: int, chosen: Times = None) -> AxesImage:
    """The first species' density over the end of the record; in 2D, along the first row."""
    times = samples_within(result, chosen, MOST_TIMES)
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
    return image


def add_density_bar(image: AxesImage, panels: Axes | list[Axes], result: Result) -> None:
    image.axes.figure.colorbar(image, ax=panels, label=f"density of {result.species[0]}")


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
        add_density_bar(draw_space_time(axes, result, point), axes, result)
    else:
        draw_snapshot(axes, result, point, len(result["time"]) - 1)
        add_species_legend(axes, result)


def draw_one_point(result: Result, point: int, chosen: Times) -> list[Axes]:
    times, within = result["time"], samples_within(result, chosen)
    figure = style.new_figure(11, 4.2)
    if result.dimensions == 2:
        count = 3 if layout.has_room(3) else 1
        samples = np.unique(np.linspace(within.stop - 1, within.start, count).astype(int))
        panels = list(figure.subplots(1, len(samples), squeeze=False)[0])
        for axes, sample in zip(panels, samples):
            draw_snapshot(axes, result, point, int(sample))
            axes.label_outer()
        add_species_legend(panels[-1], result)
    elif not layout.has_room(2):
        panels = [figure.subplots()]
        add_density_bar(draw_space_time(panels[0], result, point, chosen), panels[0], result)
    else:
        left, right = panels = list(figure.subplots(1, 2))
        add_density_bar(draw_space_time(left, result, point, chosen), left, result)
        last = samples_within(result, chosen, MOST_TIMES // 2)
        densities = result.densities(point, last, 0).T
        for name, colour, series in zip(result.species, style.SPECIES_COLOURS, densities):
            right.plot(times[last], series, color=colour, linewidth=1.1, label=as_label(name))
        right.set(xlabel="time t", ylabel="density", title="The first cell")
        right.legend(loc="upper left", bbox_to_anchor=(1, 1))
    return panels


def draw_side_by_side(
    panels: list[Axes], table: Table, titles: list[str], times: Times
) -> list[AxesImage]:
    """The last snapshot of each point; on the ring, space and time on one scale of colour."""
    images = []
    for axes, (result, point), title in zip(panels, table.rows, titles):
        if result.dimensions == 1:
            images.append(draw_space_time(axes, result, point, times))
        else:
            draw_snapshot(axes, result, point, samples_within(result, times).stop - 1)
            title += ", " + axes.get_title()
        layout.add_title(axes, title.removeprefix(", "))
    if images:
        limits = [image.get_clim() for image in images]
        for image in images:
            image.set_clim(np.min(limits), np.max(limits))
    return images


def draw_several(table: Table, titles: list[str], times: Times) -> list[Axes]:
    count, size = len(table.rows), style.CHOSEN_SIZE.get()
    columns = min(count, PANELS_IN_A_ROW)
    if size:  # those that make the panels largest
        columns = max(range(1, count + 1), key=lambda n: min(size[0] / n, size[1] / -(-count // n)))
    rows = math.ceil(count / columns)
    figure = style.new_figure(2.7 * columns + 1.2, 2.7 * rows + 0.7)
    panels = layout.add_panels(figure, rows, columns, [])[0]
    while len(panels) > count:
        panels.pop().remove()
    images = draw_side_by_side(panels, table, titles, times)
    heading = table.common()
    moments = {result["time"][samples_within(result, times)][-1] for result, _ in table.rows}
    if not images and len(moments) == 1:
        heading += f", t = {moments.pop():g}"
        for axes, title in zip(panels, titles):
            layout.add_title(axes, title)
    layout.add_heading(figure, heading)
    if len({(axes.get_xlim(), axes.get_ylim()) for axes in panels}) == 1:
        for index, axes in enumerate(panels):
            if columns == 2:  # square panels would drift apart
                axes.set_anchor("EW"[index % 2])
            if index % columns:
                axes.set_ylabel("")
                axes.tick_params(labelleft=False)
            if index + columns < count:
                axes.set_xlabel("")
                axes.tick_params(labelbottom=False)
    if images:
        add_density_bar(images[0], panels, table.results[0])
    if len(images) < count:
        add_species_legend(panels[columns - 1], table.results[0])
    return panels


def has_few_trajectories(table: Table) -> bool:
    return len(table.rows) <= MOST_PANELS and all(
        result.has_trajectory(point) for result, point in table.rows
    )


def plot_trajectory(
    file: Files,
    point: int | Sequence[int] | None = None,
    axes: Axes | Sequence[Axes] | None = None,
    *,
    times: Times = None,
    where: Where = None,
    labels: Labels = None,
) -> Axes | list[Axes]:
    """A first trajectory: over space and time on the ring, and snapshots on the square.

    Several points or files stand side by side, and need one of your own `axes` each.
    An empty list of points stands for all; so does none, if all can be drawn.
    """
    points = np.ravel([] if point is None else point)
    is_left_to_us = point is None and where is None
    if is_left_to_us and (isinstance(axes, Axes) or not has_few_trajectories(Table(file))):
        points = np.array([0])
    table = Table(file, where=where, points=[int(one) for one in points])
    count = len(table.rows)
    key = Key(table, [np.array([row]) for row in range(count)], labels=labels)
    if count > MOST_PANELS and axes is None:
        raise PlotError(f"{count} points are too many to set side by side; {key.suggestion()}")
    for result, index in table.rows:
        result.require_trajectory(index)
    warnings = table.warnings_on("trajectory", rows=range(count))
    result, index = table.rows[0]
    if axes is not None:
        panels = list(map(style.checked_axes, np.ravel(axes)))
        if len(panels) != count:
            raise PlotError(f"give one of your axes for each point: {count}, not {len(panels)}")
        draw_side_by_side(panels, table, key.labels, times)
        layout.add_warnings(None, warnings)
        return axes if isinstance(axes, Axes) else panels
    if count == 1:
        panels = draw_one_point(result, index, times)
        layout.finish(panels, key.labels[0] or result.title(index), warnings)
    else:
        panels = draw_several(table, key.labels, times)
        layout.add_warnings(panels[0].figure, warnings)
    return panels


def plot_temporal(
    file: Files, point: int | None = None, axes: Axes | None = None, *, where: Where = None
) -> Axes:
    """The spectrum in time of the first species in one cell, a third of the way along each axis."""
    result, point = one_point(file, point, where)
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
    file: Files,
    path: Name,
    point: int | None = None,
    size: tuple[float, float] | None = None,
    dpi: float | None = None,
    *,
    times: Times = None,
    where: Where = None,
) -> None:
    """A GIF of the square, by default at the last times. It skips none, lest the rotation alias."""
    result, point = one_point(file, point, where)
    if result.dimensions != 2:
        raise PlotError("a GIF needs a run with dimensions = 2; use .png, .pdf or .svg")
    result.require_trajectory(point)
    time = result["time"]
    samples = range(len(time))[samples_within(result, times, MOST_FRAMES)]
    if len(samples) > MOST_CHOSEN_FRAMES:
        raise PlotError(
            f"times = {times}: that is {len(samples)} frames; choose up to {MOST_CHOSEN_FRAMES}"
        )
    figure = Figure(figsize=size or (4.8, 4.1), dpi=dpi or 110, constrained_layout=True)
    canvas = FigureCanvasAgg(figure)
    axes = figure.subplots()
    image = draw_snapshot(axes, result, point, samples[0])
    add_species_legend(axes, result)
    layout.finish([axes], result.title(point), warnings_on(result, "trajectory", [point]))
    frames = []
    for sample in samples:
        image.set_data(species_image(result.densities(point, sample)))
        axes.set_title(f"t = {time[sample]:g}")
        canvas.draw()
        frames.append(Image.fromarray(np.array(canvas.buffer_rgba())).convert("RGB").quantize(64))
    film = io.BytesIO()
    frames[0].save(film, "GIF", save_all=True, append_images=frames[1:], duration=80, loop=0)
    publish(film.getvalue(), Path(path))

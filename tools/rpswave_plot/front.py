"""The mean density along x at several times."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from . import layout, legend, style
from .key import Key, Labels, spread
from .profiles import Line, Profiles
from .table import Files, Species
from .trajectory import Times, samples_within
from .where import Where

MOST_TIMES = 5
# More lines than this share one panel.
MOST_PANELS = 6
# The opacity of the first time, where colour stands for something else.
PALEST = 0.25


def samples_of(line: Line, times: Times) -> dict[float, int]:
    """A few, by their times."""
    time = line.result["time"]
    chosen = spread(range(len(time))[samples_within(line.result, times)], MOST_TIMES)
    return {float(time[sample]): sample for sample in chosen}


def draw_times(axes: Axes, line: Line, times: Times, looks: dict[float, dict[str, Any]]) -> None:
    x, value = line.result["x"], line.values("profile")
    error = np.nan_to_num(line.values("profile_error"))
    lone = {"marker": "o"} if len(x) == 1 else {}
    for time, n in samples_of(line, times).items():
        look = looks[time]
        axes.plot(x, value[n], lw=1.2, **(look | lone))
        low, high = np.clip([value[n] - error[n], value[n] + error[n]], 0, 1)
        alpha = 0.3 * look.get("alpha", 1)
        axes.fill_between(x, low, high, color=look["color"], alpha=alpha, linewidth=0)
    axes.margins(x=0)


def draw_apart(lines: list[Line], key: Key, times: Times, moments: list[float]) -> list[Axes]:
    """A panel for each line, with colours for the times."""
    figure = style.new_figure(7.5, 2.4 + 1.4 * len(lines))
    panels = list(figure.subplots(len(lines), sharex=True, squeeze=False)[:, 0])
    colours = style.ramp(len(moments))
    looks = {t: {"color": colour, "label": f"t = {t:g}"} for t, colour in zip(moments, colours)}
    for axes, line, label in zip(panels, lines, key.labels):
        draw_times(axes, line, times, looks)
        layout.add_title(axes, label)
    return panels


def draw_together(
    axes: Axes, lines: list[Line], key: Key, times: Times, moments: list[float]
) -> None:
    """Earlier times are paler."""
    shades = dict(zip(moments, np.linspace(1, PALEST, len(moments))[::-1]))
    for index, line in enumerate(lines):
        look = {"color": key.colours[index], **key.marks(index, len(line.result["x"]))}
        draw_times(axes, line, times, {t: look | {"alpha": a} for t, a in shades.items()})
    for time in spread(moments, MOST_TIMES):
        axes.plot([], [], color=style.ink(), alpha=shades[time], lw=1.2, label=f"t = {time:g}")


def plot_profile(
    files: Files,
    points: Sequence[int] | None = None,
    log: str | None = None,
    axes: Axes | None = None,
    species: Species = None,
    *,
    times: Times = None,
    where: Where = None,
    colour: str | None = None,
    marker: str | None = None,
    labels: Labels = None,
) -> Axes | list[Axes]:
    """The mean density along x at a few times, in a panel for each point and species.

    They share one panel if there are many, or if you give `axes`, `colour` or `marker`.
    """
    found = Profiles(files, points, where, "profile", "profile")
    lines = found.lines(found.species(species), "profile")
    key = found.key(lines, colour, marker, labels)
    moments = sorted({time for line in lines for time in samples_of(line, times)})
    fits = len(lines) <= MOST_PANELS and layout.has_room(1, len(lines))
    if are_apart := fits and axes is None and colour is None and marker is None:
        panels = draw_apart(lines, key, times, moments)
    else:
        panels = [style.own_axes(axes, 7.5, 4.6)]
        draw_together(panels[0], lines, key, times, moments)
    for panel in panels:
        style.set_logarithmic(panel, log or "none")
        panel.set_ylabel("mean density")
    panels[-1].set_xlabel("position x")
    if are_apart:
        layout.finish(panels, found.title(), found.warnings)
        entries = [(handle, text) for text, handle in style.legend_entries(panels).items()]
        legend.Room(panels[-1:]).take(entries, at_any_cost=True)
    else:
        layout.finish_panel(panels[0], found.title(), found.warnings, axes)
        key.add_legend(legend.Room(panels, axes), with_points=False)
    return panels if len(panels) > 1 else panels[0]

"""Finds room for a legend where it covers no data and is not cut off."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.collections import LineCollection
from matplotlib.font_manager import FontProperties
from matplotlib.legend import Legend
from matplotlib.transforms import Bbox, ScaledTranslation, blended_transform_factory

from .result import Array

Entries = list[tuple[Any, str]]

LOOK: dict[str, Any] = {"fontsize": "small", "handlelength": 1.6, "columnspacing": 1}
# Journals allow 6 points.
SMALLEST: dict[str, Any] = {"fontsize": 6, "labelspacing": 0.3, "markerscale": 0.65}
# As shares of the room that is free for the legend to move in.
PLACES = {
    "upper right": (1, 1),
    "upper left": (0, 1),
    "lower left": (0, 0),
    "lower right": (1, 0),
    "upper center": (0.5, 1),
    "lower center": (0.5, 0),
    "center right": (1, 0.5),
    "center left": (0, 0.5),
}
# The most that a legend may take of its panel's width, or else of its height.
MOST_WIDTH, MOST_HEIGHT = 0.3, 0.42
MOST_ENTRIES = 48
# A user's panel may yet shrink to this share, as the panels beside it get their labels.
SAFE_SHARE = 0.88
# In units of the legend's text: from the frame or the labels, and from the data.
GAP, CLEARANCE = 0.5, 0.6


def drawn_segments(axes: Axes) -> Array:
    """[segment, end, xy] in pixels. A point is a segment of no length."""
    pieces = [np.empty((0, 2, 2))]
    for line in axes.lines:
        ends = line.get_transform().transform(line.get_xydata())
        pieces.append(np.stack([ends, ends], axis=1))
        if line.get_linestyle() != "None":
            pieces.append(np.stack([ends[:-1], ends[1:]], axis=1))
    for collection in axes.collections:
        if isinstance(collection, LineCollection) or collection.get_zorder() > 0:
            for path in collection.get_paths():
                ends = collection.get_transform().transform(path.vertices)
                pieces.append(np.stack([ends[:-1], ends[1:]], axis=1))
    segments = np.concatenate(pieces)
    return np.asarray(segments[np.isfinite(segments).all(axis=(1, 2))])


def crosses(segments: Array, box: Bbox) -> bool:
    """A segment misses a box only if x, y or its own normal parts them."""
    middle = segments.mean(axis=1) - box.get_points().mean(axis=0)
    half, reach = (segments[:, 1] - segments[:, 0]) / 2, box.size / 2
    near = (np.abs(middle) <= reach + np.abs(half)).all(axis=1)
    across = np.abs(middle[:, 0] * half[:, 1] - middle[:, 1] * half[:, 0])
    return bool((near & (across <= np.abs(half) @ reach[::-1])).any())


class Room:
    """For one legend of a row of panels, which may have a strip under it.

    With axes that a user has `given`, only their inside is ours. A legend that has `neighbours`
    stays below, as each of them moves the panels.
    """

    def __init__(
        self,
        panels: Sequence[Axes],
        given: Axes | None = None,
        strip: Axes | None = None,
        neighbours: bool = False,
    ) -> None:
        self.panels, self.axes, self.lowest = list(panels), panels[0], strip or panels[0]
        self.is_ours, self.neighbours = given is None, neighbours
        self.figure = self.axes.figure.figure
        self.renderer = RendererAgg(1, 1, self.figure.dpi)
        self.em = FontProperties(size=LOOK["fontsize"]).get_size_in_points() * self.figure.dpi / 72
        self.figure.draw_without_rendering()
        self.segments = drawn_segments(self.axes)

    def take(self, entries: Entries, at_any_cost: bool = False) -> bool:
        """Draws the legend if it fits."""
        if not entries or (len(entries) > MOST_ENTRIES and not at_any_cost):
            return not entries
        letters = max(12, int(sum(axes.bbox.width for axes in self.panels) / self.em / 0.62) - 7)
        self.handles = [handle for handle, _ in entries]
        self.texts = [
            text if r"\m" in text else textwrap.fill(text, letters) for _, text in entries
        ]
        self.look = LOOK
        self.sizes: dict[int, Array] = {}
        if not self.is_ours:
            return self.inside() or self.above_data(at_any_cost)
        return (not self.neighbours and (self.inside() or self.beside())) or self.below(at_any_cost)

    def size(self, columns: int) -> Array:
        if columns not in self.sizes:
            trial = Legend(
                self.axes, self.handles, self.texts, loc="center", ncol=columns, **self.look
            )
            self.sizes[columns] = trial.get_window_extent(self.renderer).size
        return self.sizes[columns]

    def draw(self, columns: int, **place: Any) -> Legend:  # noqa: ANN401
        return self.axes.legend(self.handles, self.texts, ncol=columns, **self.look, **place)

    def columns_within(self, width: float) -> int:
        """Those of the lowest legend that is no wider."""

        def counts() -> Iterator[int]:
            count = len(self.texts)
            yield from sorted({math.ceil(count / rows) for rows in range(1, count + 1)})

        best = 1
        for columns in counts():
            if self.size(columns)[0] > width:
                break
            best = columns
        return best

    def inside(self) -> bool:
        frame = self.axes.bbox.padded(-GAP * self.em)
        words = [text.get_window_extent(self.renderer) for text in self.axes.texts]
        words += [patch.get_window_extent(self.renderer) for patch in self.axes.patches]
        words = [box for box in words if np.isfinite(box.size).all() and box.size.any()]
        areas = [
            area.get_transform().transform_path(path)
            for area in self.axes.collections
            if not isinstance(area, LineCollection) and area.get_zorder() > 0
            for path in area.get_paths()
        ]
        for columns in (1, 2):
            free = frame.size - self.size(columns)
            for name, shares in PLACES.items() if (free >= 0).all() else ():
                box = Bbox.from_bounds(*(frame.p0 + free * shares), *self.size(columns))
                box = box.padded(CLEARANCE * self.em)
                covered = any(area.contains_point(box.p0) for area in areas)
                if not (covered or crosses(self.segments, box) or any(map(box.overlaps, words))):
                    self.draw(columns, loc=name, borderaxespad=GAP)
                    return True
        return False

    def beside(self) -> bool:
        width, height = self.size(1)
        frame = self.axes.bbox
        if len(self.panels) > 1 or width > MOST_WIDTH * frame.width or height > frame.height:
            return False
        self.draw(1, loc="upper left", bbox_to_anchor=(1, 1), borderaxespad=0, frameon=False)
        return True

    def below(self, at_any_cost: bool) -> bool:
        all_axes = [*self.panels, self.lowest]
        labelled = Bbox.union([axes.get_tightbbox(self.renderer) for axes in all_axes])
        labelled = Bbox.intersection(labelled, self.figure.bbox)
        columns = self.columns_within(labelled.width)
        width, height = self.size(columns)
        panel_height = self.axes.bbox.y1 - self.lowest.bbox.y0
        if (width > labelled.width or height > MOST_HEIGHT * panel_height) and not at_any_cost:
            return False
        depth, dpi = self.lowest.bbox.y0 - labelled.y0, self.figure.dpi
        down = self.lowest.transAxes + ScaledTranslation(
            0, -depth / dpi, self.figure.dpi_scale_trans
        )
        drawn = self.draw(
            columns,
            loc="upper center",
            bbox_to_anchor=((labelled.x0 + labelled.x1) / 2 / self.figure.bbox.width, 0),
            bbox_transform=blended_transform_factory(self.figure.transFigure, down),
            borderaxespad=0,
            frameon=False,
        )
        # The layout would narrow a panel for a legend that is wider, so a blank holds its place.
        drawn.set_in_layout(False)
        offset = (0, -(depth + height) * 72 / dpi)
        self.lowest.annotate(" ", (0.5, 0), offset, "axes fraction", "offset points", va="bottom")
        return True

    def above_data(self, at_any_cost: bool) -> bool:
        """Stretches the vertical axis to make room, and so uses the smallest text."""
        self.look, self.sizes = LOOK | SMALLEST, {}
        frame = self.axes.bbox
        free = SAFE_SHARE * frame.width
        columns = self.columns_within(free)
        width, height = self.size(columns)
        share = (height + (GAP + CLEARANCE) * self.em) / (SAFE_SHARE * frame.height)
        if (width > free or share > 0.5) and not at_any_cost:
            return False
        top = (frame.x0, frame.y0 + frame.height / (1 - min(share, 0.5)))
        self.axes.set_ylim(top=self.axes.transData.inverted().transform(top)[1])
        self.draw(columns, loc="upper center", borderaxespad=GAP)
        return True

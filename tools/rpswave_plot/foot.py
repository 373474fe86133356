"""Marks along the foot of a panel, for the curves that have no value to stand at."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.transforms import offset_copy

from . import style
from .result import Array

# In points: the size of a mark, and the step from one to the next above it.
SIZE, STEP = 5.5, 8
# A higher pile would reach the data.
MOST_IN_A_PILE = 6


class Foot:
    """Marks at one place are piled up, so that none hides another."""

    def __init__(self, axes: Axes) -> None:
        self.axes = axes
        self.piles: Counter[float] = Counter()

    def mark(
        self, places: Sequence[Array], colours: Sequence[Any], marker: str, label: str
    ) -> None:
        axes, scale = self.axes, style.shrinking()
        look: dict[str, Any] = {"marker": marker, "linestyle": "", "ms": SIZE * scale}
        if marker.startswith("$"):  # a letter is thinner than a symbol, and needs no outline
            look |= {"ms": 1.3 * SIZE * scale, "mew": 0}
        for own, colour in zip(places, colours):
            for x in own:
                height = STEP * scale * (1 + self.piles[x] % MOST_IN_A_PILE)
                self.piles[x] += 1
                lifted = offset_copy(
                    axes.get_xaxis_transform(), axes.figure.figure, y=height, units="points"
                )
                axes.plot(
                    [x], [0], color=colour, transform=lifted, scaley=False, clip_on=False, **look
                )
        if any(map(len, places)):
            axes.plot([], [], color=style.ink(), label=label, **look)

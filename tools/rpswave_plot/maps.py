"""Spectra as heat maps in (k, ω)."""

from __future__ import annotations

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, LogNorm

from . import layout, style
from .cuts import Cuts, shown_frequencies
from .result import Array, Result

DECADES = 6
# No power is white, as the page is.
PALE_TO_DARK = LinearSegmentedColormap.from_list(
    "power", [(1, 1, 1, 1), *colormaps["magma_r"](np.linspace(0.03, 1, 15))]
)


def named_maps(cuts: Cuts, result: Result) -> dict[str, Array]:
    """Each theory and the simulation, by their titles."""
    maps = {name[0].upper() + name[1:]: spectrum for name, spectrum in cuts.theories.items()}
    if cuts.count:
        plural = "s" if cuts.count > 1 else ""
        # A title that will start with a species' name has no room for the count.
        name = "Simulation" + (
            f", {cuts.count} realisation{plural}" if cuts.species is None else ""
        )
        maps[name if result.stochastic else "Mean field"] = cuts.power
    return maps


def draw_maps(
    panels: list[Axes],
    result: Result,
    spectra: dict[str, Array],
    shown: int | None = None,
    label: str = "power P(k, ω)",
) -> None:
    """The spectra side by side, on one colour scale, up to so many frequencies."""
    shown = shown or shown_frequencies(list(spectra.values()))
    values = np.concatenate([spectrum[:, :shown].ravel() for spectrum in spectra.values()])
    highest = max(float(values.max()), 1e-30)
    lowest = min(max(float(np.quantile(values, 0.002)), highest / 10**DECADES), highest / 10)
    # Sharp deterministic waves leave most wavenumbers blank.
    strong = np.max([spectrum[:, :shown].max(axis=1) for spectrum in spectra.values()], axis=0)
    waves = max(8, int(1.3 * np.flatnonzero(strong > lowest).max(initial=0)) + 2)
    for axes, (title, spectrum) in zip(panels, spectra.items()):
        image = axes.imshow(
            np.maximum(spectrum[:waves, :shown].T, lowest),
            norm=LogNorm(lowest, highest),
            cmap=PALE_TO_DARK,
            origin="lower",
            aspect="auto",
            interpolation="nearest",
            extent=style.extent(result["k"][:waves], result["omega"][:shown]),
        )
        axes.set(xlabel="wavenumber k", title=title)
        axes.set_xlim(left=0)
        axes.set_ylim(bottom=0)
        axes.tick_params(labelleft=axes is panels[0])
        if not spectrum.any():
            layout.explain(axes, "no power, as nothing changes")
    panels[0].set_ylabel("frequency ω")
    bar = panels[-1].figure.colorbar(image, ax=panels[-1], label=label, aspect=30)
    style.label_logarithmic(bar.ax.yaxis, lowest, highest)

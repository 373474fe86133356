"""A spectrum against ω at one k, averaged in bins so that it can be read."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from . import style
from .caveats import status_text, why_missing
from .result import Array, Result

THEORY_DATASETS = {style.LINEAR: "theory", style.FINITE: "theory_finite"}
WANTED_SCATTER = 0.1


def theories_of(result: Result, point: int, species: int | None) -> dict[str, Array]:
    """Those that hold; beside a simulation, as its estimator would see them."""
    suffix = "_sampled" if result.realisations(point) else ""
    stored = {label: name + suffix for label, name in THEORY_DATASETS.items()}
    spectra = {
        label: result.spectrum(name, point, species)
        for label, name in stored.items()
        if name in result
    }
    return {
        label: spectrum
        for label, spectrum in spectra.items()
        if result.stochastic and np.isfinite(spectrum).all()
    }


def shown_frequencies(spectra: list[Array]) -> int:
    """Up to about three times the peak, which leaves room for two harmonics."""
    count = spectra[0].shape[-1]
    if count < 16:
        return int(count)
    peak = max(int(np.argmax(spectrum[:, 2:].max(axis=0))) + 2 for spectrum in spectra)
    return int(min(count, max(3.3 * peak, count / 4)))


def why_no_spectrum(result: Result, point: int) -> str:
    """Where there is neither a measured one with any power, nor a theory."""
    if result.realisations(point):
        return f"point {point} has no power at any frequency, as nothing changes in its records"
    if result.is_theory:
        status = status_text(result, "theory_status", [point]) or result.vocabulary.no_theory_hint
        return f"point {point} has no theory of the spectrum: {status}"
    return why_missing(result, "power", [point])


class Cuts:
    """One point's spectra, of one species or else averaged over all."""

    def __init__(self, result: Result, point: int, species: int | None = None) -> None:
        self.omega, self.species = result["omega"], species
        self.theories = theories_of(result, point, species)
        self.count = result.realisations(point)
        nothing: Array = np.empty(0)
        self.power, self.error = result.power(point, species) if self.count else (nothing, nothing)
        self.noisy = result.stochastic and self.count > 0
        self.has_bars = self.noisy and bool(np.isfinite(self.error).any())
        # The best theory, which the simulation is compared with.
        self.reference = list(self.theories)[-1] if self.theories and self.noisy else ""
        self.hann = result.settings["window"] == "hann"
        # The line's centre and half width, in frequencies.
        step = self.omega[1] - self.omega[0] if len(self.omega) > 1 else 1
        self.centre, self.half_width = 0.0, float(len(self.omega))
        held = [pair for pair in result.vocabulary.spectral_lines if pair[1] in result]
        if self.noisy and held:
            centre, half_width = (float(result.at(name, point)) for name in held[0])
            if half_width > 0:
                self.centre, self.half_width = abs(centre) / step, half_width / step
        # Species that differ may have several lines, so their bins are narrow everywhere.
        self.one_line = result.species_share_spectrum

    def shown(self) -> int:
        """The frequencies up to where the strongest wave has fallen to a hundredth."""
        profile = self.spectra()[0].max(axis=0)
        strong = np.flatnonzero(profile >= profile.max() / 100)
        return int(min(len(profile), max(8, 1.3 * strong.max(initial=0))))

    def spectra(self) -> list[Array]:
        return [*self.theories.values(), *([self.power] if self.count else [])]

    def has_power(self) -> bool:
        return any((spectrum > 0).any() for spectrum in self.spectra())

    def bin_starts(self, first: int, end: int) -> Array:
        """Narrow bins at the line and wide ones in its tails, and none too noisy."""
        narrowest = min(2 / self.count / WANTED_SCATTER**2, self.half_width / 1.5)
        widest = max(
            (end - first) / 30, min(2 / self.count / WANTED_SCATTER**2, (end - first) / 16)
        )
        widest = widest if self.one_line else (end - first) / 60
        starts = [first]
        while starts[-1] < end:
            reach = max(narrowest, self.half_width / 4, 0.22 * abs(starts[-1] - self.centre))
            starts.append(starts[-1] + max(1, math.floor(min(reach, widest))))
        return np.array([*starts[:-1], end])

    def draw(
        self,
        axes: Axes,
        shell: int,
        shown: range,
        colour: str,
        label: str,
        strip: Axes | None = None,
        marker: str = "o",
        marks: dict[str, Any] | None = None,
    ) -> None:
        """The simulation as points with bars of 2 errors, and each theory as a line.

        The strip gets the simulation over the best theory, both averaged in the same bins.
        Where there are no points, the lines get the `marks`.
        """
        # Removing the mean disturbs two bins.
        skipped = 2 if shell == 0 and self.count and len(shown) > 4 else 0
        first, end = max(shown.start, skipped), shown.stop
        omega = self.omega[first:end]
        marks = marks if marks and not self.noisy else {}
        for name, theory in self.theories.items():
            line = style.THEORY_LINES[name]
            axes.plot(omega, theory[shell, first:end], line, color=colour, linewidth=0.9, **marks)
        if not self.noisy:
            values = (omega, self.power[shell, first:end]) if self.count else ([], [])
            axes.plot(*values, color=colour, linewidth=0.9, label=label, **marks)
            return
        starts = self.bin_starts(first, end)
        sizes = np.diff(starts)

        def binned(values: Array) -> Array:
            return np.asarray(np.add.reduceat(values[:end], starts[:-1]) / sizes)

        # The Hann window correlates a frequency with the next by 4/9, and the one after by 1/36.
        overlap = 8 / 9 * (sizes - 1) + np.maximum(sizes - 2, 0) / 18 if self.hann else 0
        error = np.sqrt(binned(self.error[shell] ** 2) * (sizes + overlap)) / sizes
        power = binned(self.power[shell])
        bars = np.array([np.minimum(2 * error, 0.8 * power), 2 * error])
        look = {"fmt": marker, "color": colour, "ms": 2.6 * style.shrinking(), "lw": 0.7}
        centres = binned(self.omega)
        axes.errorbar(centres, power, bars if self.has_bars else None, label=label, **look)
        if strip:
            theory = binned(self.theories[self.reference][shell])
            theory[theory <= 0] = np.nan  # a conserved species has nothing at k = 0
            strip.errorbar(
                centres, power / theory, bars / theory if self.has_bars else None, **look
            )
            strip.axhline(1, color=style.ink(), lw=0.8, ls=style.THEORY_LINES[self.reference])
            strip.set_ylabel(f"ratio to\n{self.reference.removesuffix(' theory')}")


def finish_cuts(axes: Axes, theories: list[str], logarithmic: bool = True) -> None:
    for name in style.THEORY_LINES:
        if name in theories:
            style.add_key(axes, name.removesuffix(" theory"), style.THEORY_LINES[name])
    if logarithmic and any(np.max(line.get_ydata(), initial=0) > 0 for line in axes.lines):
        axes.set_yscale("log")
        style.label_logarithmic(axes.yaxis, *axes.get_ylim())
    axes.margins(x=0.01)
    axes.set_xlim(left=max(0, axes.get_xlim()[0]))
    axes.set(xlabel="frequency ω", ylabel="power P(k, ω)")

"""Spectra in (k, ω), and cuts through them."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from . import style
from .result import Array, PlotError, Result
from .trajectory import draw_trajectory

DECADES = 6


def shown_frequencies(omega: Array, spectra: list[Array]) -> slice:
    """Up to about three times the peak, which leaves room for two harmonics."""
    if len(omega) < 16:
        return slice(None)
    peak = max(int(np.argmax(spectrum[:, 2:].max(axis=0))) + 2 for spectrum in spectra)
    return slice(0, max(int(3.3 * peak), len(omega) // 4))


def draw_maps(panels: list[Axes], result: Result, spectra: dict[str, Array]) -> None:
    """The spectra side by side, on one colour scale."""
    shown = shown_frequencies(result["omega"], list(spectra.values()))
    values = np.concatenate([spectrum[:, shown].ravel() for spectrum in spectra.values()])
    highest = max(float(values.max()), 1e-30)
    lowest = min(max(float(values.min()), highest / 10**DECADES), highest / 10)
    for axes, (title, spectrum) in zip(panels, spectra.items()):
        image = axes.imshow(
            np.maximum(spectrum[:, shown].T, lowest),
            norm=LogNorm(lowest, highest),
            cmap="magma",
            origin="lower",
            aspect="auto",
            interpolation="nearest",
            extent=style.extent(result["k"], result["omega"][shown]),
        )
        axes.set(xlabel="wavenumber k", ylabel="frequency ω", title=title)
    panels[-1].figure.colorbar(image, ax=panels[-1], label="power P(k, ω)")


def spectra_of(result: Result, point: int) -> dict[str, Array]:
    spectra = {}
    simulated = "power" in result and result["realisations"][point] > 0
    theory = result.file["theory_sampled" if simulated else "theory"][point]
    if np.isfinite(theory).all() and result.command != "meanfield":
        spectra["Linear-noise theory"] = theory
    if simulated:
        count = result["realisations"][point]
        name = f"Simulation, {count} realisation{'s' if count > 1 else ''}"
        spectra["Mean field" if result.command == "meanfield" else name] = result.power(point)[0]
    if not spectra:
        raise PlotError(f"point {point} has neither realisations nor a theory (is μ ≤ μ_H?)")
    return spectra


def draw_cuts(axes: Axes, result: Result, point: int) -> None:
    spectra = spectra_of(result, point)
    shown = shown_frequencies(result["omega"], list(spectra.values()))
    k, omega = result["k"], result["omega"][shown]
    theory = spectra.pop("Linear-noise theory", None)
    for index, shell in enumerate(sorted({0, len(k) // 8, len(k) // 2})):
        colour, label = style.colour(index), f"k = {k[shell]:.3g}"
        if spectra:
            power, error = (values[shell, shown] for values in result.power(point))
            axes.plot(omega, power, color=colour, linewidth=0.8, label=label)
            axes.fill_between(
                omega, power - 2 * error, power + 2 * error, color=colour, alpha=0.3, lw=0
            )
        if theory is not None:
            look = (
                {"color": "black", "linestyle": "--"}
                if spectra
                else {"color": colour, "label": label}
            )
            axes.plot(omega, theory[shell, shown], linewidth=0.9, **look)
    if spectra and theory is not None:
        axes.plot([], [], "k--", linewidth=0.9, label="theory")
    if any(np.max(line.get_ydata(), initial=0) > 0 for line in axes.lines):
        axes.set_yscale("log")
    banded = bool(spectra) and result["realisations"][point] > 1
    title = "Cuts, with bands of 2 standard errors" if banded else "Cuts"
    axes.set(xlabel="frequency ω", ylabel="power P(k, ω)", title=title)
    axes.legend()


def spectrum_figure(result: Result, point: int) -> Figure:
    spectra = spectra_of(result, point)
    count = len(spectra) + 1 + result.has_trajectory(point)
    rows, columns = (2, 2) if count == 4 else (1, count)
    figure = style.new_figure(5.2 * columns, 3.8 * rows + 0.3)
    panels = list(figure.subplots(rows, columns).flat)
    draw_maps(panels[: len(spectra)], result, spectra)
    draw_cuts(panels[len(spectra)], result, point)
    if result.has_trajectory(point):
        draw_trajectory(panels[-1], result, point)
    figure.suptitle(result.title(point))
    return figure


def draw_temporal(axes: Axes, result: Result, point: int) -> None:
    """The spectrum in time of A in one cell, a third of the way along each axis."""
    times, cell = result["time"], len(result["x"]) // 3
    if not result.has_trajectory(point) or len(times) < 4:
        raise PlotError(f"point {point} has no stored trajectory of four samples or more")
    place = (cell,) * result.dimensions
    series = np.array([result.densities(point, t)[(*place, 0)] for t in range(len(times))])
    window = np.sin(np.pi * np.arange(len(times)) / len(times)) ** 2
    amplitudes = np.fft.rfft((series - series.mean()) * window)
    power = (times[1] - times[0]) * np.abs(amplitudes) ** 2 / np.sum(window**2)
    axes.semilogy(result["omega"][1:], np.maximum(power[1:], 1e-30), color=style.colour(0), lw=0.9)
    axes.set(xlabel="frequency ω", ylabel="power of A's density in one cell")


def temporal_figure(result: Result, point: int) -> Figure:
    if "trajectory" not in result:
        raise PlotError("the file has no stored trajectory")
    figure = style.new_figure(6.5, 4.2)
    draw_temporal(figure.subplots(), result, point)
    figure.suptitle(result.title(point))
    return figure

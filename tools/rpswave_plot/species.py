"""The spectrum of a user's model: a row of panels for each species."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from . import style
from .cuts import Cuts, finish_cuts
from .maps import draw_maps, named_maps
from .result import Result


def strongest_bin(cuts: Cuts) -> tuple[int, int]:
    """By the theory if there is one. Removing the mean disturbs two bins at k = 0."""
    spectrum = cuts.spectra()[0].copy()
    spectrum[0, : 2 if spectrum.size > 2 else 0] = -np.inf
    shell, frequency = np.unravel_index(np.argmax(spectrum), spectrum.shape)
    # Those two bins then stand for a line at rest.
    return int(shell), 0 if shell == 0 and frequency == 2 else int(frequency)


def draw_along_k(axes: Axes, cuts: Cuts, result: Result, frequency: int) -> None:
    first = 1 if frequency < 2 and cuts.count else 0
    k = result["k"][first:]
    for name, theory in cuts.theories.items():
        line = style.THEORY_LINES[name]
        axes.plot(k, theory[first:, frequency], line, color=style.ink(), linewidth=0.9)
    if cuts.count:
        bars = 2 * cuts.error[first:, frequency] if cuts.noisy and cuts.count > 1 else None
        power = cuts.power[first:, frequency]
        axes.errorbar(k, power, bars, fmt="o", color=style.SERIES[0], ms=2.6, lw=0.7)
    axes.set(xlabel="wavenumber k", title=f"At ω = {cuts.omega[frequency]:.3g}")
    axes.set_xlim(left=0)
    axes.set_ylim(bottom=0)


def draw_along_omega(axes: Axes, cuts: Cuts, result: Result, shell: int) -> None:
    cuts.draw(axes, shell, range(cuts.shown()), style.SERIES[0], "simulated" if cuts.count else "")
    finish_cuts(axes, list(cuts.theories))
    axes.set_title(f"At k = {result['k'][shell]:.3g}")


def plot_species_spectra(result: Result, point: int) -> list[Axes]:
    """Theory and simulation in (k, ω), and the cuts along both axes through the strongest bin."""
    all_cuts = [Cuts(result, point, species) for species in range(len(result.species))]
    has_waves = len(result["k"]) > 1
    maps = len(named_maps(all_cuts[0], result, point)) * has_waves
    columns = maps + 1 + has_waves
    figure = style.new_figure(3.3 * columns + 1.2, 2.7 * len(all_cuts) + 0.6)
    rows = figure.subplots(len(all_cuts), columns, squeeze=False)
    for name, cuts, row in zip(result.species, all_cuts, rows):
        shell, frequency = strongest_bin(cuts)
        if has_waves:
            draw_maps(list(row[:maps]), result, named_maps(cuts, result, point), cuts.shown(), "")
            draw_along_k(row[-1], cuts, result, frequency)
        draw_along_omega(row[maps], cuts, result, shell)
        row[maps].set_ylabel(f"power of {name}")
        for axes in row:
            axes.set_title(f"{name}: {axes.get_title()[0].lower()}{axes.get_title()[1:]}")
    style.add_legend(rows[0][maps], "best")
    figure.suptitle(result.title(point), wrap=True)
    style.add_warnings(figure, result.warnings)
    return list(rows.flat)

"""The spectra of species that differ: a row of panels for each."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes

from . import layout, style
from .cuts import Cuts, finish_cuts
from .maps import draw_maps, named_maps
from .result import Result, as_label


def strongest_bin(cuts: Cuts) -> tuple[int, int]:
    """By the theory if there is one. Removing the mean disturbs two bins at k = 0."""
    spectrum = cuts.spectra()[0].copy()
    spectrum[0, : 2 if spectrum.size > 2 else 0] = -np.inf
    shell, frequency = np.unravel_index(np.argmax(spectrum), spectrum.shape)
    # Those two bins then stand for a line at rest.
    return int(shell), 0 if shell == 0 and frequency == 2 else int(frequency)


def has_ratio(cuts: Cuts) -> bool:
    """Whether the cut through the strongest bin has a theory to divide the simulation by."""
    return bool(cuts.reference) and cuts.theories[cuts.reference][strongest_bin(cuts)] > 0


def draw_along_k(axes: Axes, cuts: Cuts, result: Result, frequency: int, colour: str) -> None:
    first = 1 if frequency < 2 and cuts.count else 0
    k = result["k"][first:]
    for name, theory in cuts.theories.items():
        line = style.THEORY_LINES[name]
        axes.plot(k, theory[first:, frequency], line, color=colour, linewidth=0.9)
    if cuts.count:
        bars = 2 * cuts.error[first:, frequency] if cuts.has_bars else None
        power = cuts.power[first:, frequency]
        axes.errorbar(k, power, bars, fmt="o", color=colour, ms=2.6 * style.shrinking(), lw=0.7)
    axes.set(xlabel="wavenumber k", title=f"At ω = {cuts.omega[frequency]:.3g}")
    axes.set_xlim(left=-0.03 * k[-1])


def small_figure(result: Result, names: list[str], all_cuts: list[Cuts]) -> list[Axes]:
    """Every species in the same two cuts, through the first one's strongest bin."""
    count = 1 + (len(result["k"]) > 1)
    shape = (count, 1) if layout.is_upright() else (1, count)
    canvas, band = layout.figure_with_legend(8, 4)
    panels = layout.add_panels(canvas, *shape, [])[0]
    shell, frequency = strongest_bin(all_cuts[0])
    shown = range(max(cuts.shown() for cuts in all_cuts))
    for name, cuts, colour in zip(names, all_cuts, style.colours(len(all_cuts))):
        cuts.draw(panels[0], shell, shown, colour, as_label(name))
        for axes in panels[1:]:
            draw_along_k(axes, cuts, result, frequency, colour)
    finish_cuts(panels[0], list(all_cuts[0].theories))
    panels[0].set_title(f"At k = {result['k'][shell]:.3g}")
    for axes in panels[1:]:
        axes.set_ylim(bottom=0)
    layout.add_legend_below(band, panels)
    return panels


def plot_species_spectra(result: Result, point: int, names: list[str]) -> list[Axes]:
    """Theory and simulation in (k, ω), and the cuts along both axes through the strongest bin."""
    all_cuts = [Cuts(result, point, result.species.index(name)) for name in names]
    has_waves = len(result["k"]) > 1
    maps = len(named_maps(all_cuts[0], result)) * has_waves
    columns, rows = maps + 1 + has_waves, len(all_cuts)
    if not layout.has_room(columns, rows):
        return small_figure(result, names, all_cuts)
    compared = [n * columns + maps for n, cuts in enumerate(all_cuts) if has_ratio(cuts)]
    figure = style.new_figure(3.4 * columns + 1.2, (3.2 if compared else 2.7) * rows + 0.6)
    panels, strips = layout.add_panels(figure, rows, columns, compared)
    for first, name, cuts in zip(range(0, len(panels), columns), names, all_cuts):
        row, strip = panels[first : first + columns], strips.get(first + maps)
        if not cuts.has_power():
            for axes in row:
                layout.explain(axes, f"{name} has no power, as it never changes")
            continue
        shell, frequency = strongest_bin(cuts)
        if has_waves:
            draw_maps(row[:maps], result, named_maps(cuts, result), cuts.shown(), "")
            draw_along_k(row[-1], cuts, result, frequency, style.SERIES[0])
            row[-1].set(ylabel=f"power of {name}", ylim=(0, None))
        label = "simulated" if cuts.count else ""
        cuts.draw(row[maps], shell, range(cuts.shown()), style.SERIES[0], label, strip)
        finish_cuts(row[maps], list(cuts.theories))
        row[maps].set(ylabel=f"power of {name}", title=f"At k = {result['k'][shell]:.3g}")
        if strip:
            layout.hand_axis_down(row[maps], strip)
        for axes in row:
            axes.set_title(f"{name}: {axes.get_title()[0].lower()}{axes.get_title()[1:]}")
    style.add_legend(next(axes for axes in panels[maps::columns] if axes.axison), "best")
    return panels
